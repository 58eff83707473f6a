//! Opens any corpus as a stream of documents.

use std::path::Path;
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{
    Batch, Batches, DocumentStream, Layout, Origin, Record, SkippedFiles, repeated_ids,
};
use scp_base::error::Result;
use scp_base::files::{Input, TextReader, WatchedFile};
use scp_base::warn;

use super::file_ids::FileIds;
use super::file_reader::FileReader;
use super::table::TableReader;
use super::{ReadOptions, archive, folder, walker};
use crate::formats::{self, Content, Identified, InputFormat};

/// How many documents are looked at to recognize a corpus, unless they are larger than this.
const MIN_SAMPLE: usize = 16;
const MAX_SAMPLE_BYTES: usize = 1 << 20;

/// Opens a folder, a file, or standard input for `-`. Its warnings go to `context` as it is read.
pub fn open(named: &Path, options: &ReadOptions, context: &Context) -> Result<DocumentStream> {
    options.recognizer.check_settings(context);
    let path = options.locate(named)?;
    let mut files = Files::new(&path, options, context);
    if path.is_dir() {
        let batches = folder::open(&path, &files.reader)?;
        return files.into_stream(batches);
    }
    if let Some(dataset) = folder::dataset_in(named, options) {
        folder::skip_beside(&dataset, named, &files.reader.skipped)?;
    }
    if can_reopen(&path) {
        files.watched = WatchedFile::open(&path);
    }
    let input = Input::open(&path)?;
    let name = input.path().to_owned();
    let identified = Identified::detect(input, &options.settings)?;
    files.is_reopened = identified.format.is_some_and(InputFormat::is_binary);
    // A database gives one state by itself, and closing the file later would release its lock.
    if identified.format.is_some_and(|format| format.name == "sqlite") {
        files.watched = None;
    }
    let content = identified.open(&files.reader.request())?;
    files.open_content(&name, content)
}

/// Reads one text, in the format of `options` or else in the one that it seems to have.
pub fn open_text(
    reader: TextReader,
    options: &ReadOptions,
    context: &Context,
) -> Result<DocumentStream> {
    let path = reader.path().to_owned();
    let files = Files::new(&path, options, context);
    let format = options.settings.format.or_else(|| InputFormat::from_file_name(&path));
    let content = formats::open_text(reader, format, &files.reader.request())?;
    files.open_content(&path, content)
}

/// The same corpus for each of `N` passes. Only the first gives warnings, and only a pipe is held
/// in memory.
pub fn open_passes<const N: usize>(
    path: &Path,
    options: &ReadOptions,
    context: &Context,
) -> Result<[DocumentStream; N]> {
    let first = open(path, options, context)?;
    if N > 1 && !can_reopen(path) {
        let layout = first.layout().clone();
        let documents = first.documents(context)?;
        let copy = |_| DocumentStream::from_documents(layout.clone(), documents.clone());
        return Ok(std::array::from_fn(copy));
    }
    let mut streams = vec![first];
    while streams.len() < N {
        streams.push(open(path, options, &context.quiet())?);
    }
    Ok(DocumentStream::into_passes(std::array::from_fn(|_| streams.remove(0))))
}

/// False for standard input and other pipes.
pub fn can_reopen(path: &Path) -> bool {
    path != Path::new("-") && !path.starts_with("/dev") && (path.is_file() || path.is_dir())
}

/// What a stream is read from.
struct Files {
    name: String,
    reader: Arc<FileReader>,
    /// The rows' reader, if the corpus is a table.
    table: Option<Arc<TableReader>>,
    /// The corpus, if it is one file.
    watched: Option<WatchedFile>,
    /// Whether the file's format opens it more than once, and so would meet a file that took its place.
    is_reopened: bool,
}

impl Files {
    fn new(path: &Path, options: &ReadOptions, context: &Context) -> Self {
        Self {
            name: path.display().to_string(),
            reader: Arc::new(FileReader::new(path, options, context)),
            table: None,
            watched: None,
            is_reopened: false,
        }
    }

    fn open_content(mut self, path: &Path, content: Content) -> Result<DocumentStream> {
        self.name = path.display().to_string();
        let FileReader { options, skipped, context, .. } = &*self.reader;
        let batches = match content {
            Content::Table(table) => {
                let (table, batches) = TableReader::open(path, table, options, context)?;
                self.table = Some(table);
                batches
            }
            Content::Archive(found) if archive::holds_tables(&found, options) => {
                let name = match &found.names[..] {
                    [only] => path.join(only),
                    _ => path.to_owned(),
                };
                let tables = archive::tables(found, &self.reader);
                let content = tables.inspect_err(|_| skipped.list().warn(context))?;
                return self.open_content(&name, content);
            }
            Content::Archive(found) => {
                options.fields.warn_if_named("an archive of documents", context);
                walker::archive(found, &self.reader)
            }
            Content::Document(file_text) => {
                skipped.note(path, &file_text.notes);
                let name = Path::new(path.file_name().unwrap_or_default());
                let document = FileIds::default().document(name, file_text);
                let batch: Batch = Box::new(|| Ok(vec![document]));
                Box::new(std::iter::once(Ok(batch)))
            }
        };
        self.into_stream(batches)
    }

    /// Reads the first documents, to see whether the corpus is of a known kind.
    fn into_stream(self, mut batches: Batches) -> Result<DocumentStream> {
        let mut sample = Vec::new();
        let mut bytes = 0;
        while sample.len() < MIN_SAMPLE
            && bytes <= MAX_SAMPLE_BYTES
            && let Some(batch) = batches.next()
        {
            let mut documents = batch?()?;
            let texts = documents.iter().flat_map(|document| &document.texts);
            bytes += texts.map(String::len).sum::<usize>();
            sample.append(&mut documents);
        }
        let options = &self.reader.options;
        let (plain, columns) = match &self.table {
            Some(table) => (table.layout(), table.fields()),
            None => (Layout::single_text(), &[][..]),
        };
        let layout = Layout {
            markup: options.settings.markup(),
            ..options.recognize(plain, columns, &sample)
        };
        Ok(DocumentStream::new(self.name.clone(), layout, sample, batches, Box::new(self)))
    }

    fn warn_of_records(&self, records: &[Record]) {
        let name = &self.name;
        let context = &self.reader.context;
        let is_empty = |record: &&Record| record.lengths.iter().all(|&length| length == 0);
        let mut empty = records.iter().filter(is_empty);
        if let Some(Record { id, .. }) = empty.next() {
            let count = empty.count() + 1;
            let total = records.len();
            warn!(
                context,
                "{name}: no text in {count} of {total} documents, such as {id}; they are kept"
            );
        }
        if let repeated @ [first, ..] = &repeated_ids(records.iter().map(|record| &*record.id))[..]
        {
            let count = repeated.len();
            warn!(
                context,
                "{name}: duplicate ids: {count} documents have the id of an earlier one, such as {first:?}; they are kept"
            );
        }
    }
}

impl Origin for Files {
    fn has_changed(&self) -> bool {
        self.watched.as_ref().is_some_and(WatchedFile::is_rewritten)
            || self.is_reopened && self.is_replaced()
    }

    fn is_replaced(&self) -> bool {
        self.watched.as_ref().is_some_and(WatchedFile::is_replaced)
    }

    fn skipped(&self) -> SkippedFiles {
        self.reader.skipped.clone()
    }

    fn finish(&self, records: &[Record]) -> Result<()> {
        let context = &self.reader.context;
        if let Some(table) = &self.table {
            table.finish(&self.name, context)?;
        }
        if !context.is_quiet() {
            self.warn_of_records(records);
        }
        let skipped = self.reader.skipped.list();
        skipped.warn(context);
        skipped.summarize(&self.name, context);
        Ok(())
    }
}
