//! Flags that several commands share, and the parsers of their values.

mod chart;
mod data;
mod filter;
mod selection;
mod values;
mod vectorizer;
mod words;

pub use chart::ChartArgs;
pub use data::{CorpusArgs, DataArgs, DecodingArgs, FileArgs, FormatArgs, ReadArgs, SplitArgs};
pub use selection::SelectionArgs;
pub use values::{choice, class_source, ngram_range, positive, seconds};
pub use vectorizer::VectorizerArgs;
pub use words::WordArgs;
