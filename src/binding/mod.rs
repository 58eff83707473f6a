//! What the Python module in `python/` needs of the engine.
//!
//! This is no part of the stable API: any release may change it.
//!
//! Python makes the decisions in which it must follow scikit-learn to the letter, such as which
//! terms are kept. So the steps of a fit are separate here: count, select, weigh.

mod analyzer;
mod corpus;
mod counting;
mod csr;
mod rows;
mod saved;
mod vocabulary;
mod weighting;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

pub use analyzer::TextAnalyzer;
pub use corpus::{Source, answer, build_index, complete, corpus_of, keyphrases, read_corpus};
pub use counting::Counting;
pub use csr::{Csr, Indices, ValueType, Values};
pub use rows::CountRows;
pub use saved::SavedVectorizer;
pub use scp_base::context::{Collector, Context, Level};
pub use scp_base::message::{Backticks, Setting, Wording};
pub use vocabulary::Vocabulary;
pub use weighting::{IdfWeights, Weighting, idf};

/// Runs the command, and returns its exit code. The first of `arguments` is its name.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    let code = crate::cli::run_with_arguments(arguments);
    // Only a Rust `main` does this by itself. Commands have reported their own failed writes.
    let _ = std::io::stdout().flush();
    // An `ExitCode` does not tell its number.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1)
}

/// Settings cross the boundary as the JSON that saved files hold.
fn from_json<T: serde::de::DeserializeOwned>(json: &str) -> crate::Result<T> {
    // By way of a value, so that an error names no line and column of a text that the user never saw.
    serde_json::from_str(json)
        .and_then(serde_json::from_value)
        .map_err(|cause| crate::Error::usage(format!("invalid settings: {cause}")))
}
