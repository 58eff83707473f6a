//! Reading and writing datasets.

mod dataset;
mod document;
mod folder;
mod json;
mod lookup;
mod parquet;
mod process;
mod reader;
mod schema;
mod skipped;
mod table;

pub use dataset::DatasetFormat;
pub use document::{Document, Layout, Record};
pub use lookup::find_row;
pub use process::Process;
pub use reader::{Corpus, ReadOptions};
pub use schema::FieldNames;
pub use skipped::Skipped;

#[cfg(test)]
mod tests;
