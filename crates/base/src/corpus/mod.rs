//! A corpus as a stream of documents, what is known about each, and the profile that says what is
//! special about them.

mod authors;
mod cleaning;
mod condition;
mod date;
mod date_parser;
mod document;
mod field;
mod layout;
mod lookup;
mod mask;
mod meta;
mod metadata;
mod passes;
pub mod paths;
mod place;
mod profile;
mod sieve;
mod skipped_files;
mod stream;
mod structure;
mod structure_json;
mod survey;
pub mod values;

pub use authors::split_authors;
pub use cleaning::{Cleaning, Clutter};
pub use condition::Condition;
pub use date::Date;
pub use date_parser::{DateOrder, ParsedDate};
pub use document::{Document, Record, SourceRow, fingerprint, repeated_ids};
pub use field::{Aliases, Field, ValueCounts};
pub use layout::{Layout, LengthColumn, Markup};
pub use lookup::find_row;
pub use mask::Mask;
pub use meta::{Meta, Row, same_name};
pub use metadata::{Metadata, rating_number};
pub use place::{Place, Places, heading_text};
pub use profile::{FieldView, LengthFeature, ModelDesign, PLAIN, Profile, Rules};
pub use sieve::{Sieve, Sifted};
pub use skipped_files::{Skipped, SkippedFile, SkippedFiles};
pub use stream::{Batch, Batches, DocumentStream, Origin, Scan, filter_map_batches, no_documents};
pub use structure::{LineCursor, Mark, MarkedText, Part, Structure};
pub use structure_json::{Kind, Span};
pub use survey::{FieldSummary, FieldType, Survey, Tally, ValueCount};
pub use values::split_list;
