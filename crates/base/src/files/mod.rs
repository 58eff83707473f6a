//! Whole-or-nothing writes, versioned files, and decoding text.

mod atomic;
mod charset;
mod chunks;
mod compression;
mod decoding;
mod folder;
mod input;
mod legacy;
mod lenient_json;
mod limit;
mod lock;
mod manifest;
mod mojibake;
mod output_file;
mod output_folder;
mod ownership;
#[cfg(feature = "parquet")]
pub mod parquet;
mod spelling;
mod spreadsheet;
mod stamp;
mod text;
mod versioned;

pub use atomic::sweep;
pub use charset::{decode_html, is_binary};
pub use chunks::{Chunk, ChunkReader, JsonMembers, json_ends};
pub use compression::without_codec_ending;
pub use decoding::{DecodeErrors, Decoding};
pub use folder::{Listing, is_hidden, is_page, visible_files};
pub use input::{Input, Seekable, Stored};
pub use limit::{Budget, MAX_TEXT_BYTES, too_much_text};
pub use manifest::recorded_files;
pub use mojibake::repair_mojibake;
pub use output_file::OutputFile;
pub use output_folder::{FileSet, OutputFolder};
pub use ownership::{
    Destination, InputFiles, first_bytes, is_report, is_unedited_report, report_seal,
};
pub use spreadsheet::{CsvWriter, cell_of, unguard_cell};
pub use stamp::{Stamp, WatchedFile, changed_while_read};
pub use text::{TextReader, decode_document, read_text};
pub use versioned::{Format, Payload, resealed};
