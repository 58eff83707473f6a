//! Flags that several commands share, and the parsers of their values.

mod data;
mod filter;
mod selection;
mod values;
mod vectorizer;

pub use data::{CorpusArgs, DataArgs, DecodingArgs, FileArgs, FormatArgs, ReadArgs, SplitArgs};
pub use selection::SelectionArgs;
pub use values::{choice, class_source, positive, seconds};
pub use vectorizer::VectorizerArgs;
