//! Which documents a question is about, and the answers as they come.

use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Record};
use scp_base::error::Result;

use crate::{Corpus, Draft};

pub enum Selection {
    /// Documents of the corpus, by their ids in any spelling or by their addresses.
    Ids(Vec<String>),
    All,
    Draft(Box<Draft>),
    /// Each document of another corpus.
    Outside(Box<Corpus>),
}

/// One answer for each selected document, a batch at a time, so that they are never all in memory.
pub struct Answers<'a, T> {
    /// How many there will be.
    pub count: usize,
    pub batches: Box<dyn Iterator<Item = Result<Vec<T>>> + 'a>,
}

impl<'a, T: Send + 'a> Answers<'a, T> {
    pub fn into_vec(self) -> Result<Vec<T>> {
        let mut all = Vec::with_capacity(self.count);
        for batch in self.batches {
            all.append(&mut batch?);
        }
        Ok(all)
    }

    /// Turns each answer into another, on all threads.
    pub(crate) fn map<U: Send>(
        self,
        context: &Context,
        work: impl Fn(T) -> Result<U> + Sync + 'a,
    ) -> Answers<'a, U> {
        let context = context.clone();
        let batches = self.batches.map(move |batch| {
            batch?.into_par_iter().map(|item| context.check().and_then(|()| work(item))).collect()
        });
        Answers { count: self.count, batches: Box::new(batches) }
    }
}

/// A selected document with its row in the corpus.
pub(crate) type Selected = (usize, Document);

impl Selection {
    /// What is asked for but is not in the corpus, in the corpus's `layout`: a draft, another
    /// corpus, or pages that a dataset leaves out. A job reads them after the corpus.
    pub(crate) fn additions(
        &self,
        corpus: &Corpus,
        layout: &Layout,
        context: &Context,
    ) -> Result<Vec<Document>> {
        match (self, corpus.path()) {
            (Self::Draft(draft), _) => Ok(vec![draft.document(layout, context)?]),
            (Self::Outside(other), _) => {
                let stream = other.open(context)?;
                let own_layout = stream.layout().clone();
                let documents = stream.documents(context)?.into_iter();
                let adopt = |document| layout.cleaning.apply(layout.adopt(document, &own_layout));
                Ok(documents.map(adopt).collect())
            }
            (Self::Ids(ids), Some(path)) => {
                let pages = scp_wiki::pages_outside_dataset(ids, path, layout, context)?;
                Ok(pages.into_iter().map(|page| layout.cleaning.apply(page)).collect())
            }
            _ => Ok(Vec::new()),
        }
    }

    /// The rows that are asked for. The last `added` of the `records` are the additions.
    pub(crate) fn rows(
        &self,
        records: &[Record],
        added: usize,
        layout: &Layout,
        data: Option<&Path>,
        context: &Context,
    ) -> Result<Vec<usize>> {
        match self {
            Self::All => Ok((0..records.len()).collect()),
            Self::Draft(_) | Self::Outside(_) => {
                Ok((records.len() - added..records.len()).collect())
            }
            Self::Ids(ids) => {
                let names = records.iter().map(Record::names);
                let find = |id: &String| {
                    scp_wiki::find_row(names.clone(), id, layout.profile, data, context)
                };
                ids.iter().map(find).collect()
            }
        }
    }

    /// Reads the documents in `rows` from a later pass, in that order. The first pass, which gave
    /// the `records`, has numbered the rows that lack an id.
    pub(crate) fn documents<'a>(
        &self,
        stream: DocumentStream,
        rows: Vec<usize>,
        records: impl AsRef<[Record]> + 'a,
    ) -> Answers<'a, Selected> {
        let count = rows.len();
        let batches = numbered(stream, records);
        if matches!(self, Self::All) {
            return Answers { count, batches: Box::new(batches) };
        }
        Answers { count, batches: Box::new(std::iter::once_with(move || gather(batches, &rows))) }
    }
}

/// The documents in `rows`, in that order, from a later pass than that which gave the `records`.
#[cfg(feature = "explore")]
pub(crate) fn documents_in(
    stream: DocumentStream,
    rows: Vec<usize>,
    records: &[Record],
) -> Result<Vec<Document>> {
    let selected = gather(numbered(stream, records), &rows)?;
    Ok(selected.into_iter().map(|(_, document)| document).collect())
}

/// Each document with its row, and with the id that the first pass gave it if it has none.
fn numbered(
    stream: DocumentStream,
    records: impl AsRef<[Record]>,
) -> impl Iterator<Item = Result<Vec<Selected>>> {
    let mut next_rows = 0..;
    stream.batches().map(move |batch| {
        let number = |(mut document, row): (Document, usize)| {
            if document.record.id.is_empty() {
                document.record.id.clone_from(&records.as_ref()[row].id);
            }
            (row, document)
        };
        Ok(batch?.into_iter().zip(&mut next_rows).map(number).collect())
    })
}

/// Reads no further than the last of `rows`.
fn gather(
    mut batches: impl Iterator<Item = Result<Vec<Selected>>>,
    rows: &[usize],
) -> Result<Vec<Selected>> {
    let mut found: HashMap<_, _> = rows.iter().map(|&row| (row, None)).collect();
    let mut missing = found.len();
    while missing > 0
        && let Some(batch) = batches.next()
    {
        for (row, document) in batch? {
            if let Some(place) = found.get_mut(&row) {
                *place = Some(document);
                missing -= 1;
            }
        }
    }
    Ok(rows.iter().filter_map(|row| Some((*row, found[row].clone()?))).collect())
}
