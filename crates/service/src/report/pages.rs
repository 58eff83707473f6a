//! A corpus that the report can ask many questions.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Record, Scan};
use scp_base::error::Result;
use scp_read::corpus::can_reopen;

use crate::Corpus;
use crate::selection::documents_in;

/// A corpus with more text than this stays in its files.
const MAX_HELD_BYTES: usize = 256 << 20;
/// How many characters a sample of such a corpus has, roughly.
const SAMPLE_LENGTH: usize = 128 << 20;

pub struct Pages {
    pub layout: Layout,
    pub records: Vec<Record>,
    pub corpus: Corpus,
    /// Empty if the corpus stays in its files. A sample always has them.
    pub documents: Arc<[Document]>,
    pub is_sample: bool,
}

impl Pages {
    /// `stream` is the first pass over `source`.
    pub fn read(source: &Corpus, stream: DocumentStream, context: &Context) -> Result<Self> {
        let layout = stream.layout().clone();
        let limit = if source.path().is_some_and(can_reopen) { MAX_HELD_BYTES } else { usize::MAX };
        let bytes = AtomicUsize::new(0);
        let hold = |(): &mut (), mut document: Document| {
            let record = std::mem::take(&mut document.record);
            let length = document.texts.iter().map(String::len).sum();
            let fits = bytes.fetch_add(length, Ordering::Relaxed) < limit;
            Ok((fits.then(|| Box::new(document)), record))
        };
        let Scan { records, results, .. } = stream.scan_documents(context, || (), hold)?;
        let whole = |(record, (_, held)): (&Record, (_, Option<Box<Document>>))| {
            Some(Document { record: record.clone(), ..*held? })
        };
        let held = records.iter().zip(results).map(whole).collect::<Option<Vec<_>>>();
        let documents: Arc<[_]> = held.unwrap_or_default().into();
        let corpus = if documents.is_empty() {
            source.clone()
        } else {
            Corpus::from_documents(layout.clone(), Arc::clone(&documents))
        };
        Ok(Self { layout, records, corpus, documents, is_sample: false })
    }

    /// Documents at even steps, if all of them are too many to hold and to analyze quickly.
    pub fn sample(&self, context: &Context) -> Result<Option<Self>> {
        if !self.documents.is_empty() {
            return Ok(None);
        }
        let length: usize = self.records.iter().flat_map(|record| &record.lengths).sum();
        let rows = (0..self.records.len()).step_by(length.div_ceil(SAMPLE_LENGTH).max(2)).collect();
        let stream = self.corpus.open(&context.quiet())?;
        let documents: Arc<[_]> = documents_in(stream, rows, &self.records)?.into();
        let records = documents.iter().map(|document| document.record.clone()).collect();
        let corpus = Corpus::from_documents(self.layout.clone(), Arc::clone(&documents));
        Ok(Some(Self { layout: self.layout.clone(), records, corpus, documents, is_sample: true }))
    }
}
