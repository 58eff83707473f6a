//! Opens any corpus, and streams its documents through the threads.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::file_ids::FileIds;
use super::file_reader::{FileReader, document_of_file};
use super::passes::Passes;
use super::skipped_files::SkippedFiles;
use super::table::TableReader;
use super::{Document, Layout, ReadOptions, Record, archive, folder, repeated_ids};
use crate::error::{Error, Result};
use crate::files::{Input, TextReader, WatchedFile, changed_while_read};
use crate::formats::{self, Content, Identified, InputFormat, Table, no_documents};
use crate::parallel::{self, ByWorker};
use crate::progress::Progress;

/// How many documents are looked at to recognize a corpus, unless they are larger than this.
const MIN_SAMPLE: usize = 16;
const MAX_SAMPLE_BYTES: usize = 1 << 20;
const MAX_EXCERPTS: usize = 64;
const EXCERPT_BYTES: usize = 320;

/// Parsing that is left for whichever thread takes it.
pub(super) type Batch = Box<dyn FnOnce() -> Result<Vec<Document>> + Send>;
pub(super) type Batches = Box<dyn Iterator<Item = Result<Batch>> + Send>;

/// A corpus that has been opened but not yet read.
pub struct CorpusReader {
    name: String,
    layout: Layout,
    batches: Batches,
    /// Its documents were read before, and have had their warnings.
    is_copy: bool,
    skipped: SkippedFiles,
    /// Has the last word on a table, once all rows are read.
    table: Option<Arc<TableReader>>,
    /// A little of each of its first documents.
    excerpts: Vec<String>,
    /// The file that it is read from, if it is one file.
    file: Option<Box<WatchedFile>>,
    /// Whether the file's reader opens it more than once, and so would meet a file that took its place.
    reopens_file: bool,
    /// Shared with the other passes, if the corpus is read more than once.
    passes: Option<Passes>,
}

/// What [`CorpusReader::scan`] returns.
pub struct Scan<S, T> {
    pub records: Vec<Record>,
    /// Each thread's state.
    pub states: Vec<S>,
    /// Each document's result.
    pub results: Vec<ByWorker<T>>,
}

impl CorpusReader {
    /// Opens a folder, a file, or standard input for `-`.
    pub fn open(named: &Path, options: &ReadOptions) -> Result<Self> {
        let path = options.locate(named)?;
        let files = Arc::new(FileReader::new(&path, options));
        let corpus = if path.is_dir() {
            Self::of_files(&path, folder::open(&path, &files)?, options)?
        } else {
            if let Some(dataset) = folder::dataset_in(named, options) {
                folder::skip_beside(&dataset, named, &files.skipped)?;
            }
            Self::of_file(&path, &files)?
        };
        Ok(Self { skipped: files.skipped.clone(), ..corpus })
    }

    fn of_file(path: &Path, files: &Arc<FileReader>) -> Result<Self> {
        let mut file =
            if Self::can_reopen(path) { WatchedFile::open(path).map(Box::new) } else { None };
        let input = Input::open(path)?;
        let name = input.path().to_owned();
        let identified = Identified::of(input, &files.options.settings)?;
        let format = identified.format;
        // A database gives one state by itself, and closing the file later would release its lock.
        if format.is_some_and(|format| format.name == "sqlite") {
            file = None;
        }
        let corpus = Self::of_content(&name, identified.open(&files.request())?, files)?;
        Ok(Self { file, reopens_file: format.is_some_and(InputFormat::is_binary), ..corpus })
    }

    /// False for standard input and other pipes.
    pub fn can_reopen(path: &Path) -> bool {
        path != Path::new("-") && !path.starts_with("/dev") && (path.is_file() || path.is_dir())
    }

    /// The same corpus twice, for work that needs two passes.
    pub fn open_twice(path: &Path, options: &ReadOptions) -> Result<[Self; 2]> {
        Self::open_times(path, options)
    }

    /// Only a pipe is held in memory, and only the first pass gives warnings. A pass that finds
    /// other documents than the rest did fails.
    pub fn open_times<const N: usize>(path: &Path, options: &ReadOptions) -> Result<[Self; N]> {
        let mut passes = vec![Self::open(path, options)?];
        if !Self::can_reopen(path) {
            let first = passes.remove(0);
            let (layout, documents) = (first.layout.clone(), first.documents(&())?);
            return Ok(std::array::from_fn(|_| Self::of(layout.clone(), documents.clone())));
        }
        while passes.len() < N {
            let silence = tracing::subscriber::NoSubscriber::new();
            let again = tracing::subscriber::with_default(silence, || Self::open(path, options))?;
            passes.push(Self { is_copy: true, skipped: SkippedFiles::default(), ..again });
        }
        let shared = Passes::default();
        Ok(std::array::from_fn(|_| Self { passes: Some(shared.clone()), ..passes.remove(0) }))
    }

    /// Reads one text, in the format of `options` or else in the one that it seems to have.
    pub fn from_text(reader: TextReader, options: &ReadOptions) -> Result<Self> {
        let path = reader.path().to_owned();
        let files = Arc::new(FileReader::new(&path, options));
        let format = options.settings.format.or_else(|| InputFormat::of_file(&path));
        Self::of_content(&path, formats::open_text(reader, format, &files.request())?, &files)
    }

    fn of_content(path: &Path, content: Content, files: &Arc<FileReader>) -> Result<Self> {
        let options = &files.options;
        match content {
            Content::Table(table) => Self::of_table(path, table, options),
            Content::Archive(found) if archive::holds_tables(&found, options) => {
                let mut name = path.to_owned();
                if let [only] = &found.names[..] {
                    name.push(only);
                }
                let content =
                    archive::tables(found, files).inspect_err(|_| files.skipped.warn())?;
                Self::of_content(&name, content, files)
            }
            Content::Archive(found) => {
                options.fields.warn_if_named("an archive of documents");
                Self::of_files(path, archive::documents(found, files), options)
            }
            Content::Document(article) => {
                files.skipped.note(path, &article.notes);
                let name = Path::new(path.file_name().unwrap_or_default());
                let document = document_of_file(name, &FileIds::default(), article);
                Self::of_files(path, in_memory(vec![document]), options)
            }
        }
    }

    fn of_files(path: &Path, batches: Batches, options: &ReadOptions) -> Result<Self> {
        Self::recognize(path, Layout::single_text(), &[], batches, options)
    }

    fn of_table(path: &Path, table: Table, options: &ReadOptions) -> Result<Self> {
        let (table, batches) = TableReader::open(path, table, options)?;
        let corpus = Self::recognize(path, table.layout(), table.fields(), batches, options)?;
        Ok(Self { table: Some(table), ..corpus })
    }

    /// Reads the first documents, to see whether the corpus is of a known kind.
    fn recognize(
        path: &Path,
        plain: Layout,
        columns: &[String],
        mut batches: Batches,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut sample = Vec::new();
        while sample.len() < MIN_SAMPLE
            && let Some(batch) = batches.next()
        {
            sample.append(&mut batch?()?);
            if sample.iter().flat_map(|document| &document.texts).map(String::len).sum::<usize>()
                > MAX_SAMPLE_BYTES
            {
                break;
            }
        }
        let recognized = options.recognizer.layout(&plain.fields, columns, &sample);
        let Layout { fields, profile, .. } = recognized.unwrap_or_else(|| plain.clone());
        let layout = Layout { fields, profile, markup: options.settings.markup(), ..plain };
        let corpus = Self::of(layout, sample);
        Ok(Self {
            name: path.display().to_string(),
            batches: Box::new(corpus.batches.chain(batches)),
            is_copy: false,
            ..corpus
        })
    }

    /// Documents that are in memory already.
    pub fn of(layout: Layout, documents: Vec<Document>) -> Self {
        Self {
            name: "the input".into(),
            layout,
            batches: Box::new(std::iter::empty()),
            is_copy: true,
            excerpts: excerpts(&documents),
            skipped: SkippedFiles::default(),
            table: None,
            file: None,
            reopens_file: false,
            passes: None,
        }
        .followed_by(documents)
    }

    /// `count` documents that are made when they are read.
    pub fn from_fn(
        layout: Layout,
        count: usize,
        document: impl Fn(usize) -> Document + Clone + Send + 'static,
    ) -> Self {
        let excerpts = excerpts(&(0..count.min(MAX_EXCERPTS)).map(&document).collect::<Vec<_>>());
        let batches = batches_of((0..count).collect(), move |row| Ok(Some(document(row))));
        Self { batches, excerpts, ..Self::of(layout, Vec::new()) }
    }

    /// This corpus with more documents at its end.
    pub fn followed_by(mut self, documents: Vec<Document>) -> Self {
        self.batches = Box::new(self.batches.chain(in_memory(documents)));
        self
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The files that are not read. It fills up as the corpus is read.
    pub fn skipped(&self) -> SkippedFiles {
        self.skipped.clone()
    }

    /// Enough of its text to tell its language.
    pub fn excerpts(&self) -> &[String] {
        &self.excerpts
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Fails unless this corpus has the texts that `what`, such as a model, was fitted on.
    pub fn expect_layout(&self, fitted: &Layout, what: &str) -> Result<()> {
        if fitted.fields.len() == self.layout.fields.len() {
            return Ok(());
        }
        let [wanted, found] = [fitted, &self.layout].map(|layout| layout.fields.join(" and "));
        Err(Error::data(format!(
            "the {what} was fitted on {wanted}, but {} has {found}",
            self.name
        ))
        .with_hint("name the matching fields with `text_field`"))
    }

    /// Fails if its file is no longer the one that was opened. Call it after reading the files
    /// beside it, to be sure that they were written with it.
    pub fn expect_same_file(&self) -> Result<()> {
        self.expect(!self.file.as_ref().is_some_and(|file| file.is_replaced()))
    }

    /// Fails if what was read so far may be of more than one state of its file.
    fn expect_unchanged(&self) -> Result<()> {
        self.expect(!self.file.as_ref().is_some_and(|file| file.is_rewritten()))?;
        if self.reopens_file { self.expect_same_file() } else { Ok(()) }
    }

    fn expect(&self, is_unchanged: bool) -> Result<()> {
        if is_unchanged { Ok(()) } else { Err(changed_while_read(&self.name)) }
    }

    /// Applies `work` to each document on all threads. Only the records and the results are kept.
    pub fn scan<S: Send, T: Send>(
        self,
        progress: &dyn Progress,
        new_state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, Vec<String>) -> Result<T> + Sync,
    ) -> Result<Scan<S, T>> {
        self.scan_with_records(progress, new_state, |state, _, texts| work(state, texts))
    }

    /// The same for work that needs the record too. An id that the corpus lacks is still empty there.
    pub fn scan_with_records<S: Send, T: Send>(
        mut self,
        progress: &dyn Progress,
        new_state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, &Record, Vec<String>) -> Result<T> + Sync,
    ) -> Result<Scan<S, T>> {
        progress.begin("reading", None);
        let scanned = parallel::map_with_state(&mut self.batches, new_state, |state, batch| {
            let documents = batch()?;
            progress.advance(documents.len() as u64);
            let results = documents
                .into_iter()
                .map(|Document { record, texts }| Ok((work(state, &record, texts)?, record)));
            results.collect::<Result<Vec<_>>>()
        });
        // A file that is being written looks damaged, so this cause goes first.
        self.expect_unchanged()?;
        let (states, batches) = scanned?;
        let count = batches.iter().map(|(_, batch)| batch.len()).sum();
        if let Some(passes) = &self.passes {
            let records = batches.iter().flat_map(|(_, batch)| batch).map(|(_, record)| record);
            self.expect(passes.agree(0, records) && passes.agree_on_end(count))?;
        }
        let mut scan =
            Scan { records: Vec::with_capacity(count), states, results: Vec::with_capacity(count) };
        for (worker, batch) in batches {
            for (result, mut record) in batch {
                if record.id.is_empty() {
                    record.id = (scan.records.len() + 1).to_string();
                }
                scan.records.push(record);
                scan.results.push((worker, result));
            }
        }
        if let Some(table) = &self.table {
            table.finish(&self.name, self.is_copy)?;
        }
        if !self.is_copy {
            warn_of_records(&self.name, &scan.records);
        }
        self.skipped.warn();
        if let Some(summary) = self.skipped.summary(&self.name) {
            tracing::warn!("{summary}");
        }
        if count == 0 { Err(no_documents(&self.name)) } else { Ok(scan) }
    }

    /// The documents in order, some hundreds at a time. Ids that the corpus lacks stay empty.
    pub fn batches(mut self) -> impl Iterator<Item = Result<Vec<Document>>> {
        let mut next_row = Some(0);
        std::iter::from_fn(move || {
            let first_row = next_row.take()?;
            let batch = self.next_documents(first_row).transpose()?;
            next_row = batch.as_ref().ok().map(|documents| first_row + documents.len());
            Some(batch)
        })
    }

    fn next_documents(&mut self, first_row: usize) -> Result<Option<Vec<Document>>> {
        // A log that has grown since the first pass ends where it did then.
        let row_count = self.passes.as_ref().and_then(Passes::row_count);
        if row_count == Some(first_row) {
            return Ok(None);
        }
        let batches: Vec<_> =
            self.batches.by_ref().take(8 * rayon::current_num_threads()).collect();
        if batches.is_empty() {
            self.expect_unchanged()?;
            self.expect(self.passes.as_ref().is_none_or(|passes| passes.agree_on_end(first_row)))?;
            return Ok(None);
        }
        let parsed: Result<Vec<_>> = batches.into_par_iter().map(|batch| batch?()).collect();
        self.expect_unchanged()?;
        let wanted = row_count.map_or(usize::MAX, |count| count - first_row);
        let documents: Vec<_> = parsed?.into_iter().flatten().take(wanted).collect();
        let records = documents.iter().map(|document| &document.record);
        self.expect(self.passes.as_ref().is_none_or(|passes| passes.agree(first_row, records)))?;
        Ok(Some(documents))
    }

    /// All records, without their texts.
    pub fn records(self, progress: &dyn Progress) -> Result<Vec<Record>> {
        Ok(self.scan(progress, || (), |(), _| Ok(()))?.records)
    }

    /// The same for a table that is only consulted, so that it gives no warnings.
    pub fn records_quietly(self) -> Result<Vec<Record>> {
        Self { is_copy: true, ..self }.records(&())
    }

    /// All documents, in memory.
    pub fn documents(self, progress: &dyn Progress) -> Result<Vec<Document>> {
        let Scan { records, results, .. } = self.scan(progress, || (), |(), texts| Ok(texts))?;
        Ok(records
            .into_iter()
            .zip(results)
            .map(|(record, (_, texts))| Document { record, texts })
            .collect())
    }
}

/// The middle of each document's longest text.
fn excerpts(documents: &[Document]) -> Vec<String> {
    let excerpt = |document: &Document| {
        let text = document.texts.iter().max_by_key(|text| text.len())?;
        let start = text.len().saturating_sub(EXCERPT_BYTES) / 2;
        Some(
            text[text.floor_char_boundary(start)..text.floor_char_boundary(start + EXCERPT_BYTES)]
                .to_owned(),
        )
    };
    documents.iter().take(MAX_EXCERPTS).filter_map(excerpt).collect()
}

fn warn_of_records(name: &str, records: &[Record]) {
    let mut empty =
        records.iter().filter(|record| record.lengths.iter().all(|&length| length == 0));
    if let Some(first) = empty.next() {
        let (count, total) = (empty.count() + 1, records.len());
        tracing::warn!(
            "{name}: no text in {count} of {total} documents, such as {}; they are kept",
            first.id
        );
    }
    if let repeated @ [first, ..] = &repeated_ids(records.iter().map(|record| &*record.id))[..] {
        let count = repeated.len();
        tracing::warn!(
            "{name}: duplicate ids: {count} documents have the id of an earlier one, such as {first:?}; they are kept"
        );
    }
}

/// Batches of items that need no more reading.
fn batches_of<T: Send + 'static>(
    items: Vec<T>,
    parse: impl Fn(T) -> Result<Option<Document>> + Clone + Send + 'static,
) -> Batches {
    let mut items = items.into_iter();
    Box::new(std::iter::from_fn(move || {
        let (some, parse): (Vec<_>, _) = (items.by_ref().take(16).collect(), parse.clone());
        let is_left = !some.is_empty();
        let batch: Batch =
            Box::new(move || some.into_iter().filter_map(|item| parse(item).transpose()).collect());
        is_left.then_some(Ok(batch))
    }))
}

fn in_memory(documents: Vec<Document>) -> Batches {
    batches_of(documents, |document| Ok(Some(document)))
}
