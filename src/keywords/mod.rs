//! What a document is about: its weightiest terms, or its keyphrases.

mod chunks;
mod phrases;
mod terms;
mod word_class;

pub use phrases::PhraseRanker;
pub use terms::TermRanker;

use serde::Serialize;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Keyword {
    pub term: String,
    pub score: f64,
}

impl Keyword {
    /// The terms alone, between commas.
    pub fn listed(keywords: &[Self]) -> String {
        keywords.iter().map(|keyword| &*keyword.term).collect::<Vec<_>>().join(", ")
    }
}
