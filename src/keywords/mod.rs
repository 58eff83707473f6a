//! What a document is about: its weightiest terms, or its keyphrases.

mod chunks;
mod phrases;
mod terms;
mod word_class;

pub use phrases::PhraseRanker;
pub use terms::TermRanker;
