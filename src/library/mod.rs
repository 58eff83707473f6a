//! The public types. They wrap the engine, so that it can change while they stay.

mod analyzer;
mod corpus;
mod index;
mod keyphrases;
mod model;
mod vectorizer;

pub use analyzer::{Analyzer, Token};
pub use corpus::{Corpus, Document, ReadOptions};
pub use index::{Answer, Hit, Index, Query};
pub use keyphrases::KeyphraseExtractor;
pub use model::{Evaluation, Model, TrainOptions};
pub use vectorizer::Vectorizer;

#[cfg(test)]
mod vectorizer_tests;
