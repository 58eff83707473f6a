//! Reading and writing datasets.

mod dataset;
mod dialect;
mod document;
mod draft;
mod folder;
mod json;
mod labels;
mod lookup;
mod parquet;
mod process;
mod reader;
mod schema;
mod skipped;
mod table;

pub use dataset::DatasetFormat;
pub use document::{Document, Layout, Record};
pub use labels::{label_order, rows_by_label};
pub use lookup::find_row;
pub use process::Process;
pub use reader::{Corpus, ReadOptions};
pub use schema::FieldNames;
pub use skipped::Skipped;

#[cfg(test)]
mod tests;
