//! Bytes to records or documents. To add a format, write a file here and list it in [`FORMATS`].

mod archive;
mod csv;
mod detect;
mod docx;
mod epub;
mod extract;
mod fasttext;
mod front_matter;
mod headers;
mod html;
mod image;
mod json;
mod markdown;
mod markup;
mod mime;
mod notebook;
mod ocr;
mod ods;
mod odt;
mod package;
mod parquet;
#[cfg(feature = "pdf")]
mod pdf;
mod request;
#[cfg(feature = "tables")]
mod rows;
mod rtf;
mod sqlite;
mod table;
mod tar;
mod text;
mod times;
mod unsupported;
mod workbook;
mod worker;
mod xlsx;
mod xml;
mod zip;

use std::path::Path;

pub use archive::{Archive, Member};
pub use csv::{CSV, TSV};
pub use detect::{Content, Identified, open_text};
pub use front_matter::settings as front_matter_settings;
pub use html::read as read_page;
pub use json::JSON;
pub use markup::{prose_of_field, without_addresses};
pub use ocr::Ocr;
pub use request::{FileOptions, Hooks, Request};
use scp_base::context::Context;
use scp_base::corpus::{MarkedText, Markup, Metadata, Row, Structure, no_documents};
use scp_base::error::{Error, Result};
use scp_base::files::{ChunkReader, Input, without_codec_ending};
use scp_base::message;
use serde::{Deserialize, Serialize};
pub use table::{Columns, RowBatch, RowBatches, Table, number};
pub use worker::THREAD_NAME as READER_THREAD;

/// Of two whose signatures fit a file, the earlier wins.
pub static FORMATS: [&InputFormat; 22] = [
    &text::TEXT,
    &html::HTML,
    &markdown::MARKDOWN,
    &notebook::NOTEBOOK,
    &PDF,
    &docx::DOCX,
    &docx::PPTX,
    &odt::ODT,
    &epub::EPUB,
    &rtf::RTF,
    &image::IMAGE,
    &csv::CSV,
    &TSV,
    &JSON,
    &json::JSON_LINES,
    &fasttext::FASTTEXT,
    &xlsx::XLSX,
    &ods::ODS,
    &parquet::PARQUET,
    &sqlite::SQLITE,
    &zip::ZIP,
    &tar::TAR,
];

static PDF: InputFormat = InputFormat {
    name: "pdf",
    endings: &["pdf"],
    signature: Signature::Start(|head| head.trim_ascii_start().starts_with(b"%PDF-")),
    #[cfg(feature = "pdf")]
    reader: Reader::Document(pdf::read),
    #[cfg(not(feature = "pdf"))]
    reader: Reader::Document(|_, _| Err(Error::missing_feature("pdf"))),
};

pub struct InputFormat {
    pub name: &'static str,
    /// The endings of the format's files, in lower case.
    endings: &'static [&'static str],
    signature: Signature,
    reader: Reader,
}

/// How a format is known by its content.
enum Signature {
    /// The format is text, so the file's name decides.
    None,
    /// The format is known by its first few hundred bytes.
    Start(fn(&[u8]) -> bool),
    /// A ZIP file with certain parts.
    Package(fn(&package::Package) -> bool),
}

enum Reader {
    /// One document in text, perhaps with markup.
    Text(fn(String, &Request<'_>) -> Result<FileText>),
    /// One document whose text must be extracted. This runs under guard, and its result is cached.
    Document(fn(Vec<u8>, Option<Ocr>) -> Result<FileText>),
    Table(fn(ChunkReader, &Request<'_>) -> Result<Table>),
    BinaryTable(fn(Input, &Request<'_>) -> Result<Table>),
    /// A table if it is the corpus, and one document otherwise.
    Workbook(fn(Vec<u8>) -> Result<Vec<workbook::Sheet>>),
    Archive(archive::Walk),
}

/// What is read from a file that is one document.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct FileText {
    pub text: String,
    pub structure: Structure,
    pub metadata: Metadata,
    /// What the user should know about it, such as pages that could not be read.
    pub notes: Vec<String>,
}

impl From<String> for FileText {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl From<MarkedText> for FileText {
    fn from(marked: MarkedText) -> Self {
        Self::default().with_text(marked)
    }
}

impl FileText {
    #[must_use]
    pub fn with_text(self, MarkedText { text, structure }: MarkedText) -> Self {
        Self { text, structure, ..self }
    }

    /// Adds the text of `part`, with its structure and its notes.
    fn append(&mut self, mut part: Self) {
        self.structure.append(part.structure.without_lines(), self.text.len());
        self.text += &part.text;
        self.notes.append(&mut part.notes);
    }
}

impl InputFormat {
    pub fn named(name: &str) -> Result<&'static Self> {
        let is_meant = |format: &&Self| format.name == name;
        FORMATS.into_iter().find(is_meant).ok_or_else(|| {
            let names = FORMATS.map(|format| format.name).join(", ");
            Error::usage(message!(
                "`input_format` is one of {}, not {}",
                names,
                format!("{name:?}")
            ))
        })
    }

    pub fn from_file_name(path: &Path) -> Option<&'static Self> {
        let ending = ending(path);
        FORMATS.into_iter().find(|format| format.endings.contains(&&*ending))
    }

    /// Whether it is always a table, which a workbook is not.
    pub fn is_table(&self) -> bool {
        matches!(self.reader, Reader::Table(_) | Reader::BinaryTable(_))
    }

    pub fn is_workbook(&self) -> bool {
        matches!(self.reader, Reader::Workbook(_))
    }

    pub fn is_archive(&self) -> bool {
        matches!(self.reader, Reader::Archive(_))
    }

    pub fn is_binary(&self) -> bool {
        !matches!(self.reader, Reader::Text(_) | Reader::Table(_))
    }
}

impl PartialEq for InputFormat {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for InputFormat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// The file's ending in lower case, before any `.gz` or the like.
pub fn ending(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    without_codec_ending(&name).rsplit_once('.').map_or("", |(_, ending)| ending).to_owned()
}

/// Whether a file of this name is one document that has text of its own.
pub fn is_document_name(name: &str) -> bool {
    InputFormat::from_file_name(Path::new(name)).is_some_and(|format| {
        matches!(format.reader, Reader::Text(_) | Reader::Document(_)) && *format != image::IMAGE
    })
}

/// Reads one document with the default settings. Its content and `name` tell its format.
pub fn read_document(bytes: Vec<u8>, name: &str, context: &Context) -> Result<FileText> {
    let settings = FileOptions::default();
    let request = Request { settings: &settings, hooks: &(), cache: None, context };
    Identified::detect(Input::from_bytes(bytes, Path::new(name))?, &settings)?
        .read_document(&request)
}

/// Stands for the reader of a table in a build that lacks it.
#[cfg(not(feature = "tables"))]
fn without_tables(input: Input, _: &Request<'_>) -> Result<Table> {
    Err(Error::missing_feature("tables").at(input.path().display()))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::data(format!("the file is damaged or cut off: {cause}"))
        .with_hint("save or download it again")
}

fn has_password() -> Error {
    Error::data("the file is protected by a password").with_hint("save a copy without the password")
}
