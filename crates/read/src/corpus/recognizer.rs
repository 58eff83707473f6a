//! How a reader learns that a corpus is of a known kind.

use std::collections::HashMap;
use std::fmt::Debug;
use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::corpus::{Date, Document, Layout, Metadata};
use scp_base::error::Result;

use crate::formats::FileText;

/// Knows one kind of corpus when it sees it.
pub trait Recognizer: Debug + Sync {
    /// Warns of the user's settings for this kind of corpus that cannot be applied.
    fn check_settings(&self, _context: &Context) {}

    /// Fields that are read as the texts of any table that has them all.
    fn text_fields(&self) -> &'static [&'static str] {
        &[]
    }

    /// The layout, if the corpus is of this kind. `columns` are all of a table's fields, and
    /// `texts` those that `sample`, its first documents, was read from. With `is_certain`, the user
    /// has said that it is of this kind.
    fn layout(
        &self,
        _texts: &[String],
        _columns: &[String],
        _sample: &[Document],
        _is_certain: bool,
    ) -> Option<Layout> {
        None
    }

    /// What an HTML page holds, if it is from a site that this knows.
    fn page_text(&self, _html: &str) -> Result<Option<FileText>> {
        Ok(None)
    }

    /// The prose of a text in a markup that this knows. `ending` is its file's, or empty.
    fn source_text(&self, _source: &str, _ending: &str) -> Option<FileText> {
        None
    }

    /// Whether a table with these fields is known to hold prose, so that no markup is looked for.
    fn holds_prose(&self, _columns: &[String]) -> bool {
        false
    }

    /// The SQL that reads a database with these tables, if it is of this kind.
    fn database_queries(&self, _tables: &[String]) -> &'static [&'static str] {
        &[]
    }

    /// Where the files of `folder` came from, by their paths.
    fn sources_in(&self, _folder: &Path, _context: &Context) -> HashMap<PathBuf, Source> {
        HashMap::new()
    }

    /// The dates and other fields that `table` has no columns for, by its documents' ids.
    fn supplement(&self, _table: &Path, _context: &Context) -> HashMap<String, Metadata> {
        HashMap::new()
    }

    /// The table in `folder` that may stand for the whole folder.
    fn dataset_in(&self, _folder: &Path) -> Option<Dataset> {
        None
    }

    /// May warn that these files would be better read in another way.
    fn check_folder(&self, _folder: &Path, _files: &[PathBuf], _context: &Context) {}
}

/// What a file of plain text cannot say about itself.
pub struct Source {
    pub title: Option<String>,
    pub url: Option<String>,
    pub date: Option<Date>,
}

pub struct Dataset {
    pub table: PathBuf,
    /// A table that also has the documents which are left out of `table`.
    pub complete: Option<PathBuf>,
    /// The files that are written together with it, itself included.
    pub files: Vec<PathBuf>,
    /// Whether the folder is known to have been written for it.
    pub is_certain: bool,
}

/// Recognizes no corpus.
#[derive(Debug)]
pub struct NoRecognizer;

impl Recognizer for NoRecognizer {}
