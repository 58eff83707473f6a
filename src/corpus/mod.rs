//! Any corpus as documents with text fields, and the profile that says what is special about it.

mod archive;
mod document;
mod file_ids;
mod file_reader;
mod folder;
mod layout;
mod lookup;
mod mask;
mod numbers;
mod options;
mod passes;
mod profile;
mod ratings;
mod reader;
mod schema;
mod skipped_files;
mod table;
mod values;

pub use document::{Document, Record, fingerprint, rating_number, repeated_ids};
pub use layout::{Layout, LengthColumn};
pub use lookup::find_row;
pub use mask::Mask;
pub use options::ReadOptions;
pub use profile::{Dataset, FieldView, ModelDesign, Plain, Profile, Recognizer, Source};
pub use reader::{CorpusReader, Scan};
pub use schema::FieldNames;
pub use values::split_list;

#[cfg(test)]
mod tests;
