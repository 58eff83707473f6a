//! A folder, an archive or a table as a stream of documents.
//!
//! | The corpus is | Files |
//! |---|---|
//! | Any | `open` picks one of the next three, and `preparation` filters what it gives |
//! | One table | `table` reads a row by the `schema`; `column_sample` and `columns` type its other cells |
//! | A table in parts | `parts`, with `part_names` and `dataset_card` |
//! | Documents in a folder or an archive | `walker`, with `file_reader` for each file and `table_file` for a table among them |

mod column_sample;
mod columns;
mod dataset_card;
mod dates;
mod exclusions;
mod file_ids;
mod file_reader;
mod folder;
mod numbers;
mod open;
mod options;
mod part_names;
mod parts;
mod preparation;
mod ratings;
mod recognizer;
mod row_fields;
mod schema;
mod table;
mod table_file;
mod unread;
mod walker;

pub use exclusions::Exclusions;
pub use open::{can_reopen, open, open_many, open_passes, open_text};
pub use options::{Keep, ProfileChoice, ReadOptions};
pub use recognizer::{Dataset, NoRecognizer, Recognizer, Source};
pub use schema::FieldNames;

#[cfg(test)]
mod tests;
