//! What is searched for, and how.

use super::{Embeddings, Filter};

pub const MAX_QUERY_BYTES: usize = 1 << 20;

#[derive(Debug, Clone)]
pub enum Subject {
    Text(String),
    /// What is like the document in this row.
    Like(usize),
    /// What is like a text from outside the corpus. Its first bytes say what it is about.
    Draft {
        text: String,
        subject_end: usize,
    },
}

#[derive(Clone, Copy)]
pub enum Method<'a> {
    Bm25,
    Tfidf,
    Semantic(&'a Embeddings),
    Hybrid(&'a Embeddings),
}

/// The order of the hits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// The best match first.
    #[default]
    Relevance,
    /// The highest rating first, and documents without one last.
    Rating,
}

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub subject: &'a Subject,
    pub method: Method<'a>,
    pub filter: &'a Filter,
    pub top: usize,
    pub sort: Sort,
    pub options: QueryOptions,
    /// Whether the answer has the rows of all documents that match.
    pub lists_rows: bool,
}

/// How the words of a query are read, and how much is said of each hit.
#[derive(Debug, Clone, Copy)]
pub struct QueryOptions {
    /// Whether quotes, signs, `*`, `AND`, `OR` and `NOT` are operators.
    pub has_operators: bool,
    pub corrects_typos: bool,
    /// Whether the last word is a prefix, as in a query that is still being typed.
    pub completes_last_word: bool,
    /// Whether the query's function words are dropped, unless it has no others.
    pub drops_function_words: bool,
    /// Without snippets, hits also lack their date and `meta`.
    pub makes_snippets: bool,
}

/// The default suits a query as people type it.
impl Default for QueryOptions {
    fn default() -> Self {
        Self {
            has_operators: true,
            corrects_typos: true,
            completes_last_word: false,
            drops_function_words: true,
            makes_snippets: true,
        }
    }
}

impl<'a> Query<'a> {
    pub fn new(subject: &'a Subject, filter: &'a Filter, top: usize) -> Self {
        Self {
            subject,
            method: Method::Bm25,
            filter,
            top,
            sort: Sort::Relevance,
            options: QueryOptions::default(),
            lists_rows: false,
        }
    }
}
