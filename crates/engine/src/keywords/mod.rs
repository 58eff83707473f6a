//! What a document is about: its highest-weighted terms, or its keyphrases.

mod abbreviations;
mod acronyms;
mod chunks;
mod clean;
mod names;
mod phrases;
mod runs;
mod terms;
mod units;
mod word_class;
mod words;

pub(crate) use abbreviations::{Dot, dot_after, is_honorific};
pub(crate) use clean::{clean, clean_words};
pub use phrases::PhraseRanker;
pub use terms::{Pieces, TermRanker};
pub(crate) use word_class::WordClass;
