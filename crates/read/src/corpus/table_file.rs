//! A table among the documents of a folder or an archive.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{Batches, Document, SkippedFiles};
use scp_base::error::{Error, Result};
use scp_base::message::{Message, Notice};

use super::file_reader::{FileReader, Found};
use super::table::TableReader;
use crate::formats::{CSV, Content, Identified, TSV};

/// A table without a field of text is one document up to this size. A larger one is data.
const MAX_DOCUMENT_BYTES: u64 = 16 << 20;

/// Gives the rows as documents, some at a time. A row that cannot be read ends the table.
pub struct TableFile {
    path: PathBuf,
    table: Arc<TableReader>,
    /// `None` once the table has ended.
    batches: Option<Batches>,
    count: usize,
    skipped: SkippedFiles,
    /// Its warnings become notes on the file.
    context: Context,
}

/// Opens a table for its rows. CSV without a field of text is one document, a row a line.
pub fn open(path: &Path, file: Identified, reader: &FileReader) -> Result<Found> {
    let context = Context::new(Arc::new(reader.skipped.clone()));
    let may_be_document = file.format.is_some_and(|format| *format == CSV || *format == TSV);
    let (file, copy) = if may_be_document {
        file.with_copy().map(|(file, copy)| (file, Some(copy)))?
    } else {
        (file, None)
    };
    let opened = match file.open(&reader.options.request(None, &context)) {
        Ok(Content::Table(table)) => TableReader::open(path, table, &reader.options, &context),
        Ok(_) => Err(Error::data(format!("{} is not a table", path.display()))),
        Err(error) => Err(error),
    };
    match (opened, copy) {
        (Ok((table, batches)), _) => Ok(Found::Table(TableFile {
            path: path.to_owned(),
            table,
            batches: Some(batches),
            count: 0,
            skipped: reader.skipped.clone(),
            context,
        })),
        (Err(error), Some(copy))
            if error.notice().suggests("text_field")
                && reader.options.fields.text.is_empty()
                && copy.length() <= MAX_DOCUMENT_BYTES =>
        {
            let file = Identified::detect(copy.input(path)?, &reader.options.settings)?;
            let file_text = file.read_document(&reader.request())?;
            let fact = format!("{} has no field of text, so it is one document", path.display());
            reader
                .skipped
                .add_note(Notice::new(fact).or_hint("`text_field` makes a document of each row"));
            Ok(Found::Document(file_text))
        }
        (Err(error), _) => Err(error),
    }
}

impl Iterator for TableFile {
    type Item = Vec<Document>;

    fn next(&mut self) -> Option<Vec<Document>> {
        let outcome = loop {
            match self.batches.as_mut()?.next().map(|batch| batch?()) {
                Some(Ok(documents)) if documents.is_empty() => {}
                Some(Ok(documents)) => {
                    self.count += documents.len();
                    return Some(documents);
                }
                Some(Err(error)) => break Err(error),
                None => {
                    break self.table.finish(
                        &self.path.display().to_string(),
                        &self.skipped,
                        &self.context,
                    );
                }
            }
        };
        self.batches = None;
        match outcome {
            Ok(()) => {}
            Err(error) if self.count == 0 => self.skipped.add_failure(&self.path, &error),
            Err(error) => {
                let Notice { fact, hints } = error.notice().clone();
                let outcome =
                    Message::from(format!("; only its first {} rows are read", self.count));
                self.skipped.add_note(Notice { fact: fact.then(outcome), hints });
            }
        }
        None
    }
}
