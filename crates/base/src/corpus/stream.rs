//! The documents of a corpus as they are read, a batch at a time, on all threads.

use std::sync::Arc;

use rayon::prelude::*;

use super::cleaning::Removed;
use super::passes::Passes;
use super::{Cleaning, Document, Layout, Record, SkippedFiles};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::files::changed_while_read;
use crate::inform;
use crate::parallel::{self, ByWorker};

const MAX_EXCERPTS: usize = 64;
const EXCERPT_BYTES: usize = 320;
const DOCUMENTS_PER_BATCH: usize = 16;

/// Parsing that is left for whichever thread takes it.
pub type Batch = Box<dyn FnOnce() -> Result<Vec<Document>> + Send>;
pub type Batches = Box<dyn Iterator<Item = Result<Batch>> + Send>;

/// The files behind a stream.
pub trait Origin: Send {
    /// Whether what was read so far may be of more than one state of the files.
    fn has_changed(&self) -> bool;

    /// Whether another file has taken the place of the one that was opened.
    fn is_replaced(&self) -> bool;

    /// The files that are not read. The list fills up as the stream is read.
    fn skipped(&self) -> SkippedFiles;

    /// Reports what was passed over, and fails on what shows only once all rows are read.
    fn finish(&self, records: &[Record]) -> Result<()>;
}

/// A corpus that has been opened but not yet read. It can be read once.
pub struct DocumentStream {
    name: String,
    layout: Layout,
    batches: Batches,
    /// A little of each of its first documents.
    excerpts: Vec<String>,
    /// `None` for documents in memory.
    origin: Option<Box<dyn Origin>>,
    /// Shared with the other passes, if the corpus is read more than once.
    passes: Option<Passes>,
    /// How much its cleaning has left out so far, and who is told of that at the end.
    removed: Option<(Arc<Removed>, Context)>,
}

/// What [`DocumentStream::scan`] returns.
pub struct Scan<S, T> {
    pub records: Vec<Record>,
    /// The state that each thread ended with.
    pub states: Vec<S>,
    /// The result of the work on each document.
    pub results: Vec<ByWorker<T>>,
}

impl DocumentStream {
    /// The `first` documents have been read already, and `rest` has the others.
    pub fn new(
        name: String,
        layout: Layout,
        first: Vec<Document>,
        rest: Batches,
        origin: Box<dyn Origin>,
    ) -> Self {
        let stream = Self::from_documents(layout, first);
        Self { name, batches: Box::new(stream.batches.chain(rest)), origin: Some(origin), ..stream }
    }

    pub fn from_documents(layout: Layout, documents: Vec<Document>) -> Self {
        Self {
            name: "the input".into(),
            layout,
            excerpts: excerpts(&documents),
            batches: into_batches(documents, |document| document),
            origin: None,
            passes: None,
            removed: None,
        }
    }

    /// `count` documents that are made when they are read.
    pub fn from_fn(
        layout: Layout,
        count: usize,
        document: impl Fn(usize) -> Document + Clone + Send + 'static,
    ) -> Self {
        let first: Vec<_> = (0..count.min(MAX_EXCERPTS)).map(&document).collect();
        let batches = into_batches((0..count).collect(), document);
        Self { batches, ..Self::from_documents(layout, first) }
    }

    /// Makes passes of streams over one corpus. A pass that finds other documents than the rest fails.
    pub fn into_passes(streams: Vec<Self>) -> Vec<Self> {
        let passes = (streams.len() > 1).then(Passes::default);
        streams.into_iter().map(|stream| Self { passes: passes.clone(), ..stream }).collect()
    }

    /// This corpus with more documents at its end.
    #[must_use]
    pub fn followed_by(mut self, documents: Vec<Document>) -> Self {
        self.batches = Box::new(self.batches.chain(into_batches(documents, |document| document)));
        self
    }

    /// This corpus without its clutter. One that is cleaned already stays as it is.
    #[must_use]
    pub fn cleaned(mut self, cleaning: &Cleaning, context: &Context) -> Self {
        if cleaning.is_empty() || !self.layout.cleaning.is_empty() {
            return self;
        }
        let removed = Arc::<Removed>::default();
        self.removed = Some((Arc::clone(&removed), context.clone()));
        self.layout.cleaning = cleaning.clone();
        let cleaning = cleaning.clone();
        let clean = move |document| Some(cleaning.apply_counting(document, &removed));
        self.batches = filter_map_batches(self.batches, Arc::new(clean));
        self
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The files that are not read. The list fills up as the stream is read.
    pub fn skipped(&self) -> SkippedFiles {
        self.origin.as_ref().map(|origin| origin.skipped()).unwrap_or_default()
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
        let wanted = fitted.fields.join(" and ");
        let found = self.layout.fields.join(" and ");
        let message = format!("the {what} was fitted on {wanted}, but {} has {found}", self.name);
        Err(Error::data(message).with_hint("name the matching fields with `text_field`"))
    }

    /// Fails if its file is no longer the one that was opened. Call it after reading the files
    /// beside it, to be sure that they were written with it.
    pub fn expect_same_file(&self) -> Result<()> {
        self.expect(self.origin.as_ref().is_none_or(|origin| !origin.is_replaced()))
    }

    fn expect_unchanged(&self) -> Result<()> {
        self.expect(self.origin.as_ref().is_none_or(|origin| !origin.has_changed()))
    }

    fn expect_agreement(&self, agree: impl FnOnce(&Passes) -> bool) -> Result<()> {
        self.expect(self.passes.as_ref().is_none_or(agree))
    }

    fn expect(&self, is_unchanged: bool) -> Result<()> {
        if is_unchanged { Ok(()) } else { Err(changed_while_read(&self.name)) }
    }

    /// Applies `work` to each document on all threads. Only the records and the results are kept.
    ///
    /// An id that the corpus lacks is still empty in the record that `work` gets.
    pub fn scan<S: Send, T: Send>(
        self,
        context: &Context,
        new_state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, &Record, Vec<String>) -> Result<T> + Sync,
    ) -> Result<Scan<S, T>> {
        self.scan_documents(context, new_state, |state, Document { record, texts, .. }| {
            Ok((work(state, &record, texts)?, record))
        })
    }

    /// The same for `work` that takes all of a document, and gives the record back.
    pub fn scan_documents<S: Send, T: Send>(
        mut self,
        context: &Context,
        new_state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, Document) -> Result<(T, Record)> + Sync,
    ) -> Result<Scan<S, T>> {
        context.begin("reading", None);
        let scanned = parallel::map_with_state(&mut self.batches, new_state, |state, batch| {
            context.check()?;
            let documents = batch()?;
            context.advance(documents.len() as u64);
            documents.into_iter().map(|document| work(state, document)).collect::<Result<Vec<_>>>()
        });
        // A file that is being written looks damaged, so this cause goes first.
        self.expect_unchanged()?;
        let (states, batches) = scanned?;
        let count = batches.iter().map(|(_, batch)| batch.len()).sum();
        let mut records = Vec::with_capacity(count);
        let mut results = Vec::with_capacity(count);
        for (worker, batch) in batches {
            for (result, record) in batch {
                records.push(record);
                results.push((worker, result));
            }
        }
        self.finish(&mut records)?;
        Ok(Scan { records, states, results })
    }

    fn finish(&self, records: &mut [Record]) -> Result<()> {
        self.expect_agreement(|passes| {
            passes.agree(0, records.iter()) && passes.agree_on_end(records.len())
        })?;
        for (row, record) in records.iter_mut().enumerate() {
            if record.id.is_empty() {
                record.id = (row + 1).to_string();
            }
        }
        if let Some(origin) = &self.origin {
            origin.finish(records)?;
        }
        if let Some((removed, context)) = &self.removed {
            inform!(context, "{}: {}", self.name, self.layout.cleaning.describe(removed));
        }
        if records.is_empty() { Err(no_documents(&self.name)) } else { Ok(()) }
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
            self.expect_agreement(|passes| passes.agree_on_end(first_row))?;
            return Ok(None);
        }
        let parsed: Result<Vec<_>> = batches.into_par_iter().map(|batch| batch?()).collect();
        self.expect_unchanged()?;
        let wanted = row_count.map_or(usize::MAX, |count| count - first_row);
        let documents: Vec<_> = parsed?.into_iter().flatten().take(wanted).collect();
        let records = documents.iter().map(|document| &document.record);
        self.expect_agreement(|passes| passes.agree(first_row, records))?;
        Ok(Some(documents))
    }

    /// All records, without their texts.
    pub fn records(self, context: &Context) -> Result<Vec<Record>> {
        Ok(self.scan(context, || (), |(), _, _| Ok(()))?.records)
    }

    /// All documents, in memory.
    pub fn documents(self, context: &Context) -> Result<Vec<Document>> {
        let Scan { records, results, .. } = self.scan_documents(
            context,
            || (),
            |(), mut document| {
                let record = std::mem::take(&mut document.record);
                Ok((document, record))
            },
        )?;
        let rows = records.into_iter().zip(results);
        Ok(rows.map(|(record, (_, document))| Document { record, ..document }).collect())
    }
}

/// Changes or drops each document, on the thread that parses it.
pub fn filter_map_batches(
    batches: Batches,
    change: Arc<dyn Fn(Document) -> Option<Document> + Send + Sync>,
) -> Batches {
    Box::new(batches.map(move |batch| {
        let batch = batch?;
        let change = Arc::clone(&change);
        Ok(Box::new(move || Ok(batch()?.into_iter().filter_map(&*change).collect())) as Batch)
    }))
}

pub fn no_documents(name: impl std::fmt::Display) -> Error {
    Error::data(format!("{name} has no documents")).with_hint("check that this is the right path")
}

/// The middle of each document's longest text.
fn excerpts(documents: &[Document]) -> Vec<String> {
    let excerpt = |document: &Document| {
        let text = document.texts.iter().max_by_key(|text| text.len())?;
        let start = text.len().saturating_sub(EXCERPT_BYTES) / 2;
        let end = text.floor_char_boundary(start + EXCERPT_BYTES);
        Some(text[text.floor_char_boundary(start)..end].to_owned())
    };
    documents.iter().take(MAX_EXCERPTS).filter_map(excerpt).collect()
}

fn into_batches<T: Send + 'static>(
    items: Vec<T>,
    document: impl Fn(T) -> Document + Clone + Send + 'static,
) -> Batches {
    let mut items = items.into_iter();
    Box::new(std::iter::from_fn(move || {
        let some: Vec<_> = items.by_ref().take(DOCUMENTS_PER_BATCH).collect();
        if some.is_empty() {
            return None;
        }
        let document = document.clone();
        let batch: Batch = Box::new(move || Ok(some.into_iter().map(document).collect()));
        Some(Ok(batch))
    }))
}
