//! What a format needs to know from its caller.

use scp_base::cache::TextCache;
use scp_base::context::Context;
use scp_base::corpus::Markup;
use scp_base::error::Result;
use scp_base::files::Decoding;

use super::{Columns, FileText, InputFormat, Ocr};

/// The user's settings for reading files.
#[derive(Debug, Clone, Default)]
pub struct FileOptions {
    /// `None` to tell it by the file's name and content.
    pub format: Option<&'static InputFormat>,
    pub decoding: Decoding,
    /// `None` is as good as [`Markup::Auto`], but yields to what a model was trained with.
    pub markup: Option<Markup>,
    pub ocr: Option<Ocr>,
    /// Whether a table's first row is data.
    pub no_header: bool,
    /// Which of several tables, sheets or lists in one file.
    pub table: Option<String>,
}

impl FileOptions {
    pub fn markup(&self) -> Markup {
        self.markup.unwrap_or(Markup::Auto)
    }
}

/// The questions that a format may ask. Every default suits a caller that knows nothing special.
pub trait Hooks {
    /// Whether the user named a text field, and so expects a table.
    fn expects_table(&self) -> bool {
        false
    }

    /// Fails unless a table with these fields is of use. This is how a header is found.
    fn check_fields(&self, _fields: &[String], _columns: Columns) -> Result<()> {
        Ok(())
    }

    /// What the caller reads in an HTML page from a site that the caller knows.
    fn page_text(&self, _html: &str) -> Result<Option<FileText>> {
        Ok(None)
    }

    /// The prose of a text in a markup that the caller knows. `ending` is its file's, or empty.
    fn source_text(&self, _source: &str, _ending: &str) -> Option<FileText> {
        None
    }

    /// The SQL that reads a database with these tables, if the caller knows it. The first that fits is used.
    fn database_queries(&self, _tables: &[String]) -> &'static [&'static str] {
        &[]
    }
}

impl Hooks for () {}

pub struct Request<'a> {
    pub settings: &'a FileOptions,
    pub hooks: &'a dyn Hooks,
    pub cache: Option<&'a TextCache>,
    pub context: &'a Context,
}
