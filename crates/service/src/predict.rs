//! The labels or tags that a model gives documents.

use std::collections::HashSet;

use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Record};
use scp_base::error::Result;
use scp_engine::classify::{Model, Prediction, Target};
use scp_engine::tfidf::Keyword;
use scp_read::corpus::Keep;
use serde::{Serialize, Serializer};

use crate::{Answers, Corpus, Selection};

/// A prediction has a probability for every class, so with many classes few are made at a time.
const MAX_PREDICTIONS: usize = 1 << 18;

pub struct PredictRequest<'a> {
    pub model: &'a Model,
    /// It is read only for a selection of its own documents.
    pub corpus: Corpus,
    pub selection: Selection,
    /// How many tags. Of labels, all are given.
    pub top: usize,
}

/// What a model says about one document.
pub struct Predicted {
    pub record: Record,
    pub target: Target,
    /// Best first.
    pub predictions: Vec<Prediction>,
}

impl<'a> PredictRequest<'a> {
    pub fn run(&self, context: &Context) -> Result<Answers<'a, Predicted>> {
        let &Self { model, top, .. } = self;
        let Answers { count, batches } = self.documents(context)?;
        let batches = batches.flat_map(move |batch| predict_in_parts(model, batch, top));
        Ok(Answers { count, batches: Box::new(batches) })
    }

    fn documents(&self, context: &Context) -> Result<Answers<'static, Document>> {
        let layout = self.model.layout();
        let added = match &self.selection {
            Selection::Draft(draft) => {
                return Ok(in_one_batch(vec![draft.nonempty_document(layout, context)?]));
            }
            selection => selection.additions(&self.corpus, layout, context)?,
        };
        if matches!(self.selection, Selection::Outside(_)) {
            return Ok(in_one_batch(added));
        }
        let passes = self.corpus.keeping(Keep::Texts).preferring(layout).open_passes(context)?;
        let [mut listed, listed_again, read] =
            passes.map(|pass| pass.cleaned(&layout.cleaning, context).followed_by(added.clone()));
        listed.expect_layout(layout, "model")?;
        let corpus_layout = listed.layout().clone();
        // A filter is checked only once the whole corpus is read.
        if let Selection::Ids(ids) = &self.selection
            && !self.corpus.is_filtered()
        {
            if let Some(documents) = find_early(ids, listed)? {
                return Ok(in_one_batch(documents));
            }
            listed = listed_again;
        }
        let records = listed.records(context)?;
        let data = self.corpus.path();
        let rows = self.selection.rows(&records, added.len(), &corpus_layout, data, context)?;
        Ok(self.selection.documents(read, rows, records).map(context, |(_, document)| Ok(document)))
    }
}

/// `documents` have the model's layout.
pub fn predict(model: &Model, documents: Vec<Document>, top: usize) -> Result<Vec<Predicted>> {
    let records: Vec<_> = documents.iter().map(|document| document.record.clone()).collect();
    let rows = records.into_iter().zip(model.predict(documents, top)?);
    let target = model.target;
    Ok(rows.map(|(record, predictions)| Predicted { record, target, predictions }).collect())
}

/// The same in parts, each made when it is asked for.
pub(crate) fn predict_in_parts(
    model: &Model,
    documents: Result<Vec<Document>>,
    top: usize,
) -> impl Iterator<Item = Result<Vec<Predicted>>> {
    let step = (MAX_PREDICTIONS / model.classes.len()).max(1);
    let parts = documents
        .map_or_else(|error| vec![Err(error)], |all| into_chunks(all, step).map(Ok).collect());
    parts.into_iter().map(move |part| predict(model, part?, top))
}

fn in_one_batch(documents: Vec<Document>) -> Answers<'static, Document> {
    Answers { count: documents.len(), batches: Box::new(std::iter::once(Ok(documents))) }
}

fn into_chunks<T>(items: Vec<T>, size: usize) -> impl Iterator<Item = Vec<T>> {
    let mut items = items.into_iter().peekable();
    std::iter::from_fn(move || {
        items.peek()?;
        Some(items.by_ref().take(size).collect())
    })
}

/// The documents with the `ids`, if it is certain which they are. It reads no further than the last.
fn find_early(ids: &[String], corpus: DocumentStream) -> Result<Option<Vec<Document>>> {
    // Elsewhere a later document may have the very id that was typed, and that would go first.
    let is_certain = scp_wiki::is_articles(corpus.layout());
    let profile = corpus.layout().profile;
    let spellings = |typed: &String| {
        let canonical = if is_certain { profile.canonical_id(typed) } else { None };
        canonical.into_iter().chain([typed.clone()]).collect::<HashSet<_>>()
    };
    let wanted: Vec<_> = ids.iter().map(spellings).collect();
    let mut found = vec![None; wanted.len()];
    for batch in corpus.batches() {
        for document in batch?.iter().filter(|document| !document.record.id.is_empty()) {
            for (spellings, found) in wanted.iter().zip(&mut found) {
                if found.is_none() && spellings.contains(&document.record.id) {
                    *found = Some(document.clone());
                }
            }
        }
        if found.iter().all(Option::is_some) {
            break;
        }
    }
    Ok(found.into_iter().collect())
}

impl Predicted {
    /// False if the model knows too few of the document's words to say anything about it.
    pub fn has_evidence(&self) -> bool {
        self.predictions.iter().any(|prediction| prediction.has_evidence)
    }

    pub fn tags(&self) -> Vec<Tag<'_>> {
        self.predictions.iter().map(Tag::from).collect()
    }
}

#[derive(Serialize)]
pub struct Tag<'a> {
    tag: &'a str,
    score: f64,
    evidence: &'a [Keyword],
    is_present: bool,
}

impl<'a> From<&'a Prediction> for Tag<'a> {
    fn from(Prediction { name, score, evidence, is_present, .. }: &'a Prediction) -> Self {
        Self { tag: name, score: *score, evidence, is_present: *is_present }
    }
}

impl Serialize for Predicted {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.record.id)?;
        match (self.target, &self.predictions[..]) {
            (Target::Label, [best, ..]) => {
                map.serialize_entry("label", &best.name)?;
                map.serialize_entry("probabilities", &Probabilities(&self.predictions))?;
                map.serialize_entry("evidence", &best.evidence)?;
            }
            _ => map.serialize_entry("tags", &self.tags())?,
        }
        map.serialize_entry("has_evidence", &self.has_evidence())?;
        map.end()
    }
}

struct Probabilities<'a>(&'a [Prediction]);

impl Serialize for Probabilities<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|prediction| (&prediction.name, prediction.score)))
    }
}
