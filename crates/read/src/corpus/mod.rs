//! A folder, an archive or a table as a stream of documents.

mod archive;
mod file_ids;
mod file_reader;
mod folder;
mod numbers;
mod open;
mod options;
mod ratings;
mod recognizer;
mod schema;
mod table;
mod walker;

pub use open::{can_reopen, open, open_passes, open_text};
pub use options::{ProfileChoice, ReadOptions};
pub use recognizer::{Dataset, NoRecognizer, Recognizer, Source};
pub use schema::FieldNames;

#[cfg(test)]
mod tests;
