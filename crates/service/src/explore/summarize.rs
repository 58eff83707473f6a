//! The most telling sentences of documents.

use scp_base::context::Context;
use scp_base::corpus::Record;
use scp_base::error::Result;
use scp_engine::explore::Summarizer;
use scp_read::corpus::Keep;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::stem_options;
use crate::{Answers, Corpus, Overrides, Selection};

pub struct SummarizeRequest {
    /// Tells which words are rare.
    pub corpus: Corpus,
    pub selection: Selection,
    /// How many for each document.
    pub sentences: usize,
    pub overrides: Overrides,
}

pub struct Summary {
    pub record: Record,
    /// As they are written, and in their order.
    pub sentences: Vec<String>,
}

impl SummarizeRequest {
    /// The answers borrow what was fitted, so they are handed to `take`.
    pub fn run<T>(
        &self,
        context: &Context,
        take: impl FnOnce(Answers<'_, Summary>) -> Result<T>,
    ) -> Result<T> {
        let options = stem_options(&self.overrides, context)?;
        let corpus = self.corpus.complete().keeping(Keep::Texts);
        let [counted, read] = corpus.open_passes(context)?;
        let layout = counted.layout().clone();
        // The corpus has every page already.
        let added = match self.selection {
            Selection::Ids(_) => Vec::new(),
            _ => self.selection.additions(&corpus, &layout, context)?,
        };
        let (summarizer, records) =
            Summarizer::fit(&options, counted.followed_by(added.clone()), context)?;
        let rows = self.selection.rows(&records, added.len(), &layout, corpus.path(), context)?;
        let documents = self.selection.documents(read.followed_by(added), rows, &records);
        take(documents.map(context, |(_, document)| {
            let sentences = summarizer.summarize(&document, self.sentences)?;
            Ok(Summary { record: document.record, sentences })
        }))
    }
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.record.id)?;
        map.serialize_entry("sentences", &self.sentences)?;
        map.end()
    }
}
