//! Reads the files of a folder or an archive. One that fails is skipped.

use std::path::Path;

use scp_base::cache::TextCache;
use scp_base::context::Context;
use scp_base::corpus::{Date, Metadata, SkippedFiles};
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::files::Input;

use super::ReadOptions;
use super::dates::settle_file_date;
use super::table_file::{self, TableFile};
use crate::formats::{Archive, Content, FileText, Identified, InputFormat, Request, ending};

/// Shared by the threads that read one corpus.
pub struct FileReader {
    pub options: ReadOptions,
    pub skipped: SkippedFiles,
    pub context: Context,
    cache: Option<TextCache>,
}

pub enum Found {
    Document(FileText),
    Table(TableFile),
    Archive(Archive),
}

impl FileReader {
    pub fn new(corpus: &Path, options: &ReadOptions, context: &Context) -> Self {
        Self {
            options: options.clone(),
            skipped: SkippedFiles::default(),
            context: context.clone(),
            cache: options.cache_for(corpus, context),
        }
    }

    pub fn request(&self) -> Request<'_> {
        self.options.request(self.cache.as_ref(), &self.context)
    }

    /// `None` for a file that is skipped. `path` names it.
    pub fn read(&self, path: &Path, input: Result<Input>) -> Option<Found> {
        input.and_then(|input| self.try_read(path, input)).unwrap_or_else(|error| {
            self.skipped.add_failure(path, &error);
            None
        })
    }

    fn try_read(&self, path: &Path, input: Input) -> Result<Option<Found>> {
        let may_be_report = input.head().starts_with(b"<!DOCTYPE html>\n");
        let input = if may_be_report {
            let bytes = input.into_bytes()?;
            if scp_base::files::is_report(&bytes) {
                self.skip_output(path);
                return Ok(None);
            }
            Input::from_bytes(bytes, path)?
        } else {
            input
        };
        let file = Identified::detect(input, &self.options.settings)?;
        if file.format.is_some_and(InputFormat::is_table) {
            return table_file::open(path, file, self).map(Some);
        }
        if !file.format.is_some_and(InputFormat::is_archive) {
            let file_text = file.read_document(&self.request())?;
            self.skipped.note(path, &file_text.notes);
            return Ok(Some(Found::Document(file_text)));
        }
        // Programs and data sets of many kinds are ZIP files too.
        let is_named_so = ending(path).is_empty() || InputFormat::from_file_name(path).is_some();
        match is_named_so.then(|| file.open(&self.request())).transpose()? {
            Some(Content::Archive(archive)) => Ok(Some(Found::Archive(archive))),
            _ => Err(Error::new(ErrorKind::NotText, format!("{} is not text", path.display()))),
        }
    }

    /// Gives the file at `path` its date, and notes one that cannot be read.
    pub fn settle_date(&self, path: &Path, metadata: &mut Metadata, modified: Option<Date>) {
        if self.options.reads_fields()
            && let Some(notice) = settle_file_date(metadata, &self.options.fields, modified)
        {
            self.skipped.add_note(notice.at(path.display()));
        }
    }

    /// Otherwise a second run would read what the first one wrote into the folder.
    pub fn skip_output(&self, path: &Path) {
        let message = format!("{} is the output of an earlier run", path.display());
        self.skipped.add(path, "earlier output", message);
    }
}
