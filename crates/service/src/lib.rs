//! One typed request and one typed answer for each job.
//!
//! The command, the server, the Rust library and the Python module parse their input into these
//! requests and print the answers. They share all that lies between, so they cannot disagree.
//!
//! | Job | Request | Answer |
//! |---|---|---|
//! | [`search`] | [`search::SearchRequest`], put to a [`search::Searcher`] | [`search::SearchAnswer`] |
//! | [`keywords`] | [`keywords::KeywordsRequest`] | [`keywords::DocumentKeywords`] for each document |
//! | [`show`] | [`show::ShowRequest`] | Each document |
//! | [`stats`] | [`stats::StatsRequest`] | [`stats::StatsAnswer`] |
//! | [`tfidf`] | [`tfidf::TfidfRequest`] | [`tfidf::TfidfAnswer`], and a folder |
//! | [`train`] | [`train::TrainRequest`] | A model |
//! | [`predict`] | [`predict::PredictRequest`] | [`predict::Predicted`] for each document, or a table from `output` |
//! | `explore` | One for each of `concordance`, `terms`, `compare`, `topics`, `duplicates`, `summarize`, `generate` and `links` | Rows, and for some a `chart` |
//! | `report` | `report::ReportRequest` | A file |
//!
//! A [`collection::Collection`] keeps a corpus in memory, to answer many such requests quickly.

#[cfg(feature = "explore")]
pub mod chart;
pub mod collection;
mod corpus;
#[cfg(feature = "explore")]
pub mod explore;
pub mod keywords;
#[cfg(feature = "output")]
pub mod output;
mod overrides;
pub mod predict;
#[cfg(feature = "report")]
pub mod report;
pub mod saved;
pub mod search;
mod selection;
pub mod show;
pub mod stats;
pub mod tfidf;
pub mod train;
pub mod word_lists;

pub use corpus::{Corpus, Draft};
pub use overrides::{Overrides, Preset, warn_of_language};
pub use selection::{Answers, Selection};
