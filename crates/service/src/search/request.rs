//! What a search asks for, and what it gets.

use scp_engine::search::{Filter, Hit, QueryOptions, Sort};
use serde::Serialize;

use super::{Facets, Method};

#[derive(Debug, Clone)]
pub enum Subject {
    /// A query as it was typed.
    Words(String),
    /// What is like the document with this id, in any spelling, or with this address.
    Like(String),
    /// What is like this text from outside the corpus.
    Draft(String),
}

/// How to search. One request may serve for many subjects.
#[derive(Debug, Clone)]
pub struct SearchRequest {
    pub method: Method,
    pub filter: Filter,
    pub top: usize,
    pub sort: Sort,
    pub options: QueryOptions,
    pub counts_facets: bool,
}

/// The ten best hits for a query as people type it.
impl Default for SearchRequest {
    fn default() -> Self {
        Self {
            method: Method::Bm25,
            filter: Filter::default(),
            top: 10,
            sort: Sort::Relevance,
            options: QueryOptions::default(),
            counts_facets: false,
        }
    }
}

#[derive(Serialize)]
pub struct SearchAnswer {
    /// The words as they were typed, or the id of the document that the hits are like.
    pub query: String,
    pub hits: Vec<Hit>,
    /// The query as it was searched, if a typo was corrected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corrected: Option<String>,
    /// Other things that were not done as they were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether nothing was searched, for want of a word to look for. A note says so.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_unsearchable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub facets: Option<Facets>,
}
