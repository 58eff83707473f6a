//! Flags that several commands share, and the parsers of their values.

mod data;
mod values;
mod vectorizer;

pub use data::{DataArgs, DecodingArgs, FormatArgs, ReadArgs, SplitArgs, SubjectArgs};
pub use values::{choice, class_source, positive, seconds};
pub use vectorizer::VectorizerArgs;
