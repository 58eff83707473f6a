//! Opens any corpus as a stream of documents.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{
    Batches, Cleaning, Date, Document, DocumentStream, Layout, Origin, Record, SkippedFiles,
    repeated_ids,
};
use scp_base::error::{Error, Result};
use scp_base::files::{Input, TextReader, WatchedFile};
use scp_base::{message, warn};

use super::file_ids::FileIds;
use super::file_reader::FileReader;
use super::parts::Parts;
use super::preparation::{Preparation, numbered};
use super::table::TableReader;
use super::{Keep, ReadOptions, folder, walker};
use crate::formats::{self, Content, Identified, InputFormat};

/// How many documents are looked at to recognize a corpus, unless they are larger than this.
const MIN_SAMPLE: usize = 16;
const MAX_SAMPLE_BYTES: usize = 1 << 20;

/// Opens a folder, a file, or standard input for `-`. Its warnings go to `context` as it is read.
pub fn open(path: &Path, options: &ReadOptions, context: &Context) -> Result<DocumentStream> {
    open_passes(path, options, context).map(|[stream]| stream)
}

/// The same corpus for each of `N` passes. Only the first gives warnings, and only a pipe is held
/// in memory.
pub fn open_passes<const N: usize>(
    path: &Path,
    options: &ReadOptions,
    context: &Context,
) -> Result<[DocumentStream; N]> {
    let mut streams = open_many(N, path, options, context)?.into_iter();
    Ok(std::array::from_fn(|_| streams.next().expect("there are so many")))
}

/// [`open_passes`] for a job whose number of passes depends on its request.
pub fn open_many(
    count: usize,
    path: &Path,
    options: &ReadOptions,
    context: &Context,
) -> Result<Vec<DocumentStream>> {
    let quiet = context.quiet();
    let mut first = open_uncleaned(path, options, context)?;
    let mut held = None;
    if !can_reopen(path) && (count > 1 || Cleaning::needs_pass(&options.drops)) {
        let (layout, documents) = held.insert((first.layout().clone(), first.documents(context)?));
        first = DocumentStream::from_documents(layout.clone(), documents.clone());
    }
    let reopen = |options: &ReadOptions| match &held {
        Some((layout, documents)) => {
            Ok(DocumentStream::from_documents(layout.clone(), documents.clone()))
        }
        None => open_uncleaned(path, options, &quiet),
    };
    // What is boilerplate does not depend on the filter, just as in a search of one index.
    let whole =
        || reopen(&ReadOptions { filter: Vec::new(), keep: Keep::Texts, ..options.clone() });
    let cleaning = Cleaning::learn(&options.drops, whole, context)?;
    let mut streams = vec![first.cleaned(&cleaning, context)];
    while streams.len() < count {
        streams.push(reopen(options)?.cleaned(&cleaning, &quiet));
    }
    Ok(DocumentStream::into_passes(streams))
}

fn open_uncleaned(
    named: &Path,
    options: &ReadOptions,
    context: &Context,
) -> Result<DocumentStream> {
    options.recognizer.check_settings(context);
    let path = options.locate(named)?;
    let mut files = Files::new(&path, options, context);
    if path.is_dir() {
        let found = folder::files_in(&path, &files.reader)?;
        if let Some(parts) = Parts::in_folder(&path, &found, &files.reader) {
            return files.open_parts(parts);
        }
        let batches = walker::folder(&path, found, &files.reader);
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
    if !options.exclusions.is_empty() && !matches!(content, Content::Archive(_)) {
        warn!(context, message!("`exclude` and `gitignore` have no effect on a single file"); "`where` leaves out rows");
    }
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

/// False for standard input and other pipes.
pub fn can_reopen(path: &Path) -> bool {
    path != Path::new("-") && !path.starts_with("/dev") && (path.is_file() || path.is_dir())
}

/// What a stream is read from.
struct Files {
    path: PathBuf,
    name: String,
    reader: Arc<FileReader>,
    /// The rows' reader, if the corpus is a table.
    table: Option<Arc<TableReader>>,
    /// `None` if the job reads no fields.
    preparation: Option<Arc<Preparation>>,
    /// The corpus, if it is one file.
    watched: Option<WatchedFile>,
    /// Whether the file's format opens it more than once, and so would meet a file that took its place.
    is_reopened: bool,
}

impl Files {
    fn new(path: &Path, options: &ReadOptions, context: &Context) -> Self {
        Self {
            path: path.to_owned(),
            name: path.display().to_string(),
            reader: Arc::new(FileReader::new(path, options, context)),
            table: None,
            preparation: None,
            watched: None,
            is_reopened: false,
        }
    }

    fn open_parts(self, parts: Parts) -> Result<DocumentStream> {
        let name = parts.name();
        let FileReader { skipped, context, .. } = &*self.reader;
        let content = parts.open(&self.reader).inspect_err(|_| skipped.list().warn(context))?;
        self.open_content(&name, content)
    }

    fn open_content(mut self, path: &Path, content: Content) -> Result<DocumentStream> {
        self.name = path.display().to_string();
        let FileReader { options, skipped, context, .. } = &*self.reader;
        let batches = match content {
            Content::Table(table) => {
                let (table, batches) = TableReader::open(path, table, options, context)?;
                table.check_date_field().map_err(|error| error.at(&self.name))?;
                self.table = Some(table);
                if options.filter.is_empty() { batches } else { numbered(batches) }
            }
            Content::Archive(mut archive) => {
                let top = walker::common_folder(&archive.names);
                options.exclusions.apply(&mut archive, &top, context)?;
                if let Some(parts) = Parts::in_archive(&archive, &self.reader) {
                    return self.open_parts(parts);
                }
                walker::archive(archive, &top, &self.reader)
            }
            Content::Document(mut file_text) => {
                skipped.note(path, &file_text.notes);
                let modified = can_reopen(&self.path).then(|| Date::modified(&self.path)).flatten();
                self.reader.settle_date(path, &mut file_text.metadata, modified);
                let name = Path::new(path.file_name().unwrap_or_default());
                walker::ready(Ok(vec![FileIds::default().document(name, file_text)]))
            }
        };
        self.into_stream(batches)
    }

    /// Reads the first documents, to see whether the corpus is of a known kind.
    fn into_stream(mut self, batches: Batches) -> Result<DocumentStream> {
        let mut batches: Batches = Box::new(batches.fuse());
        let mut sample = Vec::new();
        fill_sample(&mut sample, &mut batches, &self.reader.context)?;
        let options = &self.reader.options;
        let (plain, columns) = match &self.table {
            Some(table) => (table.layout(), table.fields()),
            None => (Layout::single_text(), &[][..]),
        };
        let layout = Layout {
            markup: options.settings.markup(),
            ..options.recognize(plain, columns, &sample)
        };
        if options.reads_fields() {
            let context = &self.reader.context;
            let supplement = match &self.table {
                Some(_) if can_reopen(&self.path) => {
                    options.recognizer.supplement(&self.path, context)
                }
                _ => HashMap::new(),
            };
            let preparation = Preparation::new(options, &layout, supplement);
            sample =
                sample.into_iter().filter_map(|document| preparation.prepare(document)).collect();
            batches = preparation.apply(batches);
            // The language is told by the documents that pass.
            fill_sample(&mut sample, &mut batches, context)?;
            self.preparation = Some(preparation);
        }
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

fn fill_sample(sample: &mut Vec<Document>, batches: &mut Batches, context: &Context) -> Result<()> {
    let bytes = |sample: &[Document]| {
        sample.iter().flat_map(|document| &document.texts).map(String::len).sum::<usize>()
    };
    while sample.len() < MIN_SAMPLE
        && bytes(sample) <= MAX_SAMPLE_BYTES
        && let Some(batch) = batches.next()
    {
        context.check()?;
        sample.append(&mut batch?()?);
    }
    Ok(())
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
            table.finish(&self.name, &self.reader.skipped, context)?;
        }
        if !context.is_quiet() {
            self.warn_of_records(records);
        }
        let skipped = self.reader.skipped.list();
        skipped.warn(context);
        skipped.summarize(&self.name, context);
        let Some(preparation) = &self.preparation else { return Ok(()) };
        preparation.finish(&self.name, context)?;
        match &self.reader.options.fields.date {
            Some(field) if records.iter().all(|record| record.metadata.date.is_none()) => {
                let fact = message!(
                    "{}: no document has a date in the field {} of `date_field`",
                    self.name,
                    format!("{field:?}")
                );
                Err(Error::data(fact).with_hint("`scp stats` lists the fields"))
            }
            _ => Ok(()),
        }
    }
}
