//! What a document is about: its weightiest terms.

mod terms;

pub use terms::TermRanker;

use serde::Serialize;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Keyword {
    pub term: String,
    pub score: f64,
}
