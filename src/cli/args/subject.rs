//! Which documents a question is about.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use clap::Args;

use super::DataArgs;
use crate::corpus::{CorpusReader, Document, Layout, Record};
use crate::error::Result;
use crate::wiki::{find_row, is_articles, pages_outside_dataset};

/// Some documents, each with its row.
type Batch = Result<Vec<(usize, Document)>>;

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct SubjectArgs {
    /// Documents of the corpus, such as scp-682, SCP-682 or 682
    #[arg(value_name = "ID")]
    pub ids: Vec<String>,

    /// Every document of the corpus
    #[arg(long)]
    pub all: bool,

    /// A document that is not in the corpus, in any format; - is standard input
    #[arg(long, value_name = "FILE")]
    pub file: Option<PathBuf>,
}

impl SubjectArgs {
    /// The rows that are asked for. A `--file` is expected as the last of `records`.
    pub fn rows(&self, records: &[Record], data: &Path) -> Result<Vec<usize>> {
        if self.ids.is_empty() {
            return Ok((if self.all { 0 } else { records.len() - 1 }..records.len()).collect());
        }
        self.ids
            .iter()
            .map(|typed| {
                find_row(records.iter().map(|it| (&*it.id, it.url.as_deref())), typed, data)
            })
            .collect()
    }

    /// The `--file`, if that is the subject.
    pub fn draft(&self, layout: &Layout, data: &DataArgs) -> Result<Option<Document>> {
        self.file.as_ref().map(|file| data.draft(layout, file)).transpose()
    }

    /// What is asked for but is not in the corpus: the `--file`, or pages that a dataset leaves out.
    pub fn additions(&self, layout: &Layout, data: &DataArgs) -> Result<Vec<Document>> {
        match self.draft(layout, data)? {
            Some(draft) => Ok(vec![draft]),
            None => pages_outside_dataset(&self.ids, &data.path, layout),
        }
    }

    /// The documents with the ids, if it is certain which they are. It reads no further than the last.
    pub fn find_early(&self, corpus: CorpusReader) -> Result<Option<Vec<Document>>> {
        // Elsewhere a later document may have the very id that was typed, and that would go first.
        let is_certain = is_articles(corpus.layout());
        let profile = corpus.layout().profile;
        let wanted: Vec<_> = self
            .ids
            .iter()
            .map(|typed| (typed, profile.canonical_id(typed).filter(|_| is_certain)))
            .collect();
        let mut found = vec![None; wanted.len()];
        for batch in corpus.batches() {
            for document in batch? {
                let id = &document.record.id;
                for ((typed, canonical), found) in wanted.iter().zip(&mut found) {
                    if found.is_none()
                        && !id.is_empty()
                        && (*typed == id || canonical.as_ref() == Some(id))
                    {
                        *found = Some(document.clone());
                    }
                }
            }
            if found.iter().all(Option::is_some) {
                break;
            }
        }
        let mut found: Option<Vec<Document>> = found.into_iter().collect();
        // One that is asked for twice must not be there twice.
        let mut seen = HashSet::new();
        found.iter_mut().for_each(|found| found.retain(|it| seen.insert(it.record.id.clone())));
        Ok(found)
    }

    /// The documents in `rows`, in that order. A whole corpus is never in memory at once.
    pub fn documents<'a>(
        &self,
        corpus: CorpusReader,
        rows: &'a [usize],
    ) -> Box<dyn Iterator<Item = Batch> + 'a> {
        let mut numbers = 0..;
        let batches = corpus.batches().map(move |batch| {
            Ok(batch?
                .into_iter()
                .zip(&mut numbers)
                .map(|(document, row)| (row, document))
                .collect::<Vec<_>>())
        });
        if self.all {
            return Box::new(batches);
        }
        let gather = || {
            let mut found = HashMap::new();
            for batch in batches {
                found.extend(batch?.into_iter().filter(|(row, _)| rows.contains(row)));
                if rows.iter().all(|row| found.contains_key(row)) {
                    break;
                }
            }
            Ok(rows.iter().filter_map(|row| Some((*row, found.get(row)?.clone()))).collect())
        };
        Box::new(std::iter::once_with(gather))
    }
}
