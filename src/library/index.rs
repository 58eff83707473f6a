//! Search by words.

use std::ops::Range;
use std::path::Path;

use super::Corpus;
use crate::error::{Error, Result};
use crate::search::{self, Filter, Sort, Subject};
use crate::tfidf::Options;

/// Finds documents by BM25. It owns all that it needs, and any number of threads may search it at once.
///
/// ```
/// use scp_corpus::{Corpus, Document, Index, Query};
///
/// let corpus = Corpus::new(vec![Document::new("a", "A red door."), Document::new("b", "Two kettles.")])?;
/// let hits = Index::build(&corpus)?.search(&Query::new("kettle").top(3))?;
/// assert_eq!((&*hits[0].id, &hits[0].snippet[hits[0].highlights[0].clone()]), ("b", "kettles"));
/// # Ok::<(), scp_corpus::Error>(())
/// ```
pub struct Index(pub(crate) search::Index);

/// What to look for, and among which documents.
#[derive(Debug, Clone)]
pub struct Query {
    text: String,
    kind: Kind,
    filter: Filter,
    top: usize,
    sort: Sort,
    corrects_typos: bool,
}

/// What the text of a query is.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Words,
    WithOperators,
    Id,
    Draft,
}

/// The hits, with what was made of the query.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// Best first.
    pub hits: Vec<Hit>,
    /// The query as it was searched, if a typo was corrected.
    pub corrected: Option<String>,
    /// Anything else that was not done as it was typed, or that the query has no searchable word.
    pub notes: Vec<String>,
}

/// A document that a search found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The document's.
    pub id: String,
    /// Above zero; higher is better.
    pub score: f64,
    /// The document's.
    pub title: Option<String>,
    /// The document's.
    pub label: Option<String>,
    /// The document's.
    pub url: Option<String>,
    /// The document's.
    pub authors: Vec<String>,
    /// The document's.
    pub rating: Option<f64>,
    /// The document's.
    pub tags: Vec<String>,
    /// The passage that matches best, on one line.
    pub snippet: String,
    /// The bytes of each matching word in the snippet.
    pub highlights: Vec<Range<usize>>,
}

impl Query {
    /// The ten best documents for these words.
    pub fn new(text: impl Into<String>) -> Self {
        let (filter, sort) = (Filter::default(), Sort::Relevance);
        Self { text: text.into(), kind: Kind::Words, filter, top: 10, sort, corrects_typos: false }
    }

    /// The same for a query as people type it: with `"a phrase"`, `-word`, `+word`, `pre*`, `AND`,
    /// `OR` and `NOT`, and perhaps with typos.
    pub fn parse(text: impl Into<String>) -> Self {
        Self { kind: Kind::WithOperators, corrects_typos: true, ..Self::new(text) }
    }

    /// The ten documents that are most like the one with this id.
    pub fn like(id: impl Into<String>) -> Self {
        Self { kind: Kind::Id, ..Self::new(id) }
    }

    /// The ten documents that are most like a text from outside the corpus.
    pub fn like_text(text: impl Into<String>) -> Self {
        Self { kind: Kind::Draft, ..Self::new(text) }
    }

    /// Whether a word that the corpus lacks is replaced by the nearest that it has.
    #[must_use]
    pub fn correct_typos(self, corrects_typos: bool) -> Self {
        Self { corrects_typos, ..self }
    }

    /// The order of the hits.
    #[must_use]
    pub fn sort(self, sort: Sort) -> Self {
        Self { sort, ..self }
    }

    /// Only documents by this author, or by another who is given in this way.
    #[must_use]
    pub fn author(mut self, author: impl Into<String>) -> Self {
        self.filter.authors.push(author.into());
        self
    }

    /// Only documents with at least this rating.
    #[must_use]
    pub fn min_rating(mut self, rating: f64) -> Self {
        self.filter.min_rating = Some(rating);
        self
    }

    /// At most this many hits.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Only documents with this label, or with another that is given in this way.
    #[must_use]
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.filter.labels.push(label.into());
        self
    }

    /// Only documents with this tag, and with all others that are given in this way.
    #[must_use]
    pub fn tag(mut self, tag: impl Into<String>) -> Self {
        self.filter.tags.push(tag.into());
        self
    }
}

impl Index {
    /// Indexes every word by its stem, as `scp search` does.
    pub fn build(corpus: &Corpus) -> Result<Self> {
        Self::build_with(corpus, &search::default_options())
    }

    /// Indexes the terms that `options` give.
    pub fn build_with(corpus: &Corpus, options: &Options) -> Result<Self> {
        search::Index::build(corpus.reader(), options, 0, &()).map(Self)
    }

    /// The hits, best first.
    pub fn search(&self, query: &Query) -> Result<Vec<Hit>> {
        Ok(self.answer(query)?.hits)
    }

    /// The same, with what was made of the query.
    pub fn answer(&self, query: &Query) -> Result<Answer> {
        let text = query.text.clone();
        let subject = match query.kind {
            Kind::Words | Kind::WithOperators => Subject::Text(text),
            Kind::Draft => Subject::Draft { subject_end: text.len(), text },
            Kind::Id => {
                let row = self.0.documents().iter().position(|document| document.id == text);
                Subject::Like(
                    row.ok_or_else(|| Error::usage(format!("no document has the id {text:?}")))?,
                )
            }
        };
        let hit =
            |search::Hit { id, score, title, label, snippet, url, authors, rating, tags }| Hit {
                url,
                authors,
                rating: rating.and_then(|rating| rating.as_f64()),
                tags,
                id,
                score,
                title,
                label,
                snippet: snippet.text,
                highlights: snippet.matches,
            };
        let search::Answer { hits, corrected, notes, .. } = self.0.search(&search::Query {
            sort: query.sort,
            has_operators: query.kind == Kind::WithOperators,
            corrects_typos: query.corrects_typos,
            ..search::Query::new(&subject, &query.filter, query.top)
        })?;
        Ok(Answer { hits: hits.into_iter().map(hit).collect(), corrected, notes })
    }

    /// Writes the index with a copy of the texts. Only an earlier index is replaced.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        search::Index::claim(path.as_ref())?.write_durably(|out| self.0.write(out))
    }

    /// Opens a saved index. Its texts stay on disk until a snippet needs them.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        search::Index::open(path.as_ref()).map(Self)
    }
}
