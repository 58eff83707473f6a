//! TF-IDF with scikit-learn's numbers, keyphrases, search and classification: the engine behind
//! the `scp` command.
//!
//! | To | Use |
//! |---|---|
//! | Read a folder, a table or a dataset | [`Corpus`] |
//! | See what becomes of a text | [`Analyzer`] |
//! | Make TF-IDF features | [`Vectorizer`] |
//! | Say what a document is about | [`KeyphraseExtractor`] |
//! | Search | [`Index`] |
//! | Predict labels or tags | [`Model`] |
//!
//! The package's `examples` folder has a program for each. Work is spread over rayon's threads, and
//! warnings go to [`tracing`]. Without the default features, the command line, the crawler and
//! search by meaning are left out, and with them clap, tokio and reqwest.

// Much of the engine is reached only by the command line, and a little only by a database.
#![cfg_attr(not(all(feature = "cli", feature = "tables")), allow(dead_code, unused_imports))]

// In the order in which data flows. A module imports only from the groups above it, as
// `tests/architecture.rs` checks.
mod error;

mod parallel;
mod progress;

mod files;

mod cache;
mod html;

mod formats;

mod corpus;

#[cfg(feature = "cli")]
mod net;

mod analysis;

mod tfidf;

#[cfg(feature = "semantic")]
mod encoder;

mod classify;
mod keywords;
mod search;
mod stats;

mod wiki;

#[cfg(feature = "cli")]
mod json;
mod saved;

mod library;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod serve;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "binding")]
#[doc(hidden)]
pub mod binding;

#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(all(test, feature = "cli", not(fuzzing)))]
mod fuzzing;

pub use analysis::{
    AnalyzerOptions, Language, LanguageChoice, NgramRange, Normalize, StopWords, StripAccents, Unit,
};
pub use classify::{ClassWeight, Prediction, Target};
#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use error::{Error, ErrorKind, Result};
pub use formats::Markup;
pub use library::{
    Analyzer, Answer, Corpus, Document, Evaluation, Hit, Index, KeyphraseExtractor, Model, Query,
    ReadOptions, Token, TrainOptions, Vectorizer,
};
pub use search::Sort;
pub use tfidf::{DocumentFrequency, Idf, Keyword, Matrix, Norm, Options, TermFrequency};

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(682), failure_persistence: None, ..Config::default() }
}
