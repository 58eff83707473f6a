//! A corpus as a stream of documents, and the profile that says what is special about it.

mod authors;
mod document;
mod layout;
mod lookup;
mod mask;
mod metadata;
mod passes;
mod profile;
mod skipped_files;
mod stream;
pub mod values;

pub use authors::split_authors;
pub use document::{Document, Record, fingerprint, repeated_ids};
pub use layout::{Layout, LengthColumn, Markup};
pub use lookup::find_row;
pub use mask::Mask;
pub use metadata::{Metadata, rating_number};
pub use profile::{FieldView, LengthFeature, ModelDesign, PLAIN, Profile, Rules};
pub use skipped_files::{Skipped, SkippedFile, SkippedFiles};
pub use stream::{Batch, Batches, DocumentStream, Origin, Scan, no_documents};
pub use values::split_list;
