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
//! warnings go to [`tracing`](https://docs.rs/tracing). Without the default features, the command line, the crawler and
//! search by meaning are left out, and with them clap, tokio and reqwest.

#![warn(missing_docs)]

// These are the front ends. Each parses its input, calls `scp_service`, and gives its answer.
#[cfg(feature = "cli")]
mod cli;
mod library;
#[cfg(feature = "cli")]
mod serve;

#[cfg(feature = "binding")]
#[doc(hidden)]
pub mod binding;

#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(all(test, feature = "cli", not(fuzzing)))]
mod fuzzing;

#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use library::{
    Analyzer, Answer, Corpus, Document, Evaluation, Hit, Index, KeyphraseExtractor, Model, Query,
    ReadOptions, Token, TrainOptions, Vectorizer,
};
pub use scp_base::corpus::{Clutter, DateOrder, Markup};
pub use scp_base::error::{Error, ErrorKind, Result};
pub use scp_engine::analysis::{
    AnalyzerOptions, Language, LanguageChoice, NgramRange, Normalize, StopWords, StripAccents, Unit,
};
pub use scp_engine::classify::{ClassWeight, Prediction, Target};
pub use scp_engine::tfidf::{
    DocumentFrequency, Idf, Keyword, Matrix, Norm, Options, TermFrequency,
};
pub use scp_read::corpus::ProfileChoice;
pub use scp_service::search::{Method, Sort};
/// The type of the values in `meta`.
pub use serde_json::Value;

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(682), failure_persistence: None, ..Config::default() }
}
