//! Groups of exact and near copies in a corpus, and the matches of its documents in another.

use std::collections::HashSet;

use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Record};
use scp_base::error::{Error, Result};
use scp_base::files::parquet::{Column, ValueType};
use scp_base::{inform, message};
use scp_engine::analysis::LanguageChoice;
pub use scp_engine::duplicates::DEFAULT_THRESHOLD;
use scp_engine::duplicates::{Shingle, TermSets, Wanted, find_matches, group_copies};
use scp_read::corpus::Keep;
use serde::Serialize;
use serde_json::json;

use super::{Passes, Preview, Tabular};
use crate::output::TableFile;
use crate::{Corpus, Selection};

/// So many documents of a group or of a row's matches get a preview.
const PREVIEWS: usize = 4;

pub struct DuplicatesRequest<'a> {
    pub corpus: Corpus,
    /// The least similarity of two copies, above 0 and up to 1.
    pub threshold: f64,
    pub language: LanguageChoice,
    /// Gets the corpus, with the id of the document that each is a copy of.
    pub output: Option<&'a TableFile>,
    /// How many of the first rows get previews.
    pub previewed: usize,
}

pub struct Duplicates {
    /// The largest first.
    pub groups: Vec<CopyGroup>,
    pub documents: usize,
}

#[derive(Serialize)]
pub struct CopyGroup {
    /// In the order of the corpus. The first is the one to keep.
    pub ids: Vec<String>,
    /// Each of its distinct texts is at least this similar to some other.
    pub similarity: f64,
    /// Whether all have the very same text.
    pub is_exact: bool,
    #[serde(skip)]
    pub previews: Vec<Preview>,
}

pub struct Matches {
    /// One for each document.
    pub rows: Vec<MatchRow>,
}

#[derive(Serialize)]
pub struct MatchRow {
    pub id: String,
    /// The best first.
    pub matches: Vec<Match>,
    /// Those of the document and then of its first matches, if it has any.
    #[serde(skip)]
    pub previews: Vec<Preview>,
}

#[derive(Serialize)]
pub struct Match {
    pub id: String,
    pub similarity: f64,
}

impl DuplicatesRequest<'_> {
    pub fn run(&self, context: &Context) -> Result<Duplicates> {
        let mut passes = self.open(context)?;
        let corpus = passes.take();
        let layout = corpus.layout().clone();
        let is_short = Shingle::for_matching(corpus.excerpts()) == Shingle::Characters;
        let (sets, records) = TermSets::read(corpus, &[], Shingle::Words, self.language, context)?;
        let found = group_copies(&sets, self.threshold, context)?;
        drop(sets);
        let shown =
            found.iter().take(self.previewed).flat_map(|group| group.rows.iter().take(PREVIEWS));
        let shown = if self.previewed > 0 {
            passes.gather(shown.copied().collect(), &records)?
        } else {
            Vec::new()
        };
        let mut previews = shown.iter().map(|document| preview(document, &layout));
        let groups = found.iter().map(|group| CopyGroup {
            ids: group.rows.iter().map(|&row| records[row].id.clone()).collect(),
            similarity: group.similarity,
            is_exact: group
                .rows
                .iter()
                .all(|&row| records[row].checksum == records[group.rows[0]].checksum),
            previews: previews.by_ref().take(group.rows.len().min(PREVIEWS)).collect(),
        });
        let groups: Vec<_> = groups.collect();
        let mut originals = vec![None; records.len()];
        for group in &found {
            group.rows[1..]
                .iter()
                .for_each(|&row| originals[row] = Some(&*records[group.rows[0]].id));
        }
        if is_short && groups.iter().any(|group| !group.is_exact) {
            inform!(context, "in texts as short as these, one word can change the meaning; read some groups before you drop their rows"; "`threshold=0.9` is stricter");
        }
        if let Some(file) = self.output {
            let added = vec![Column::new("duplicate_of", ValueType::Text)];
            file.write_all(
                [passes.take(), passes.take()],
                added,
                |row| vec![json!(originals[row])],
                context,
            )?;
        }
        Ok(Duplicates { groups, documents: records.len() })
    }

    /// With `top`, the best so many matches of each document, whatever the threshold.
    pub fn against(
        &self,
        other: &Corpus,
        top: Option<usize>,
        context: &Context,
    ) -> Result<Matches> {
        let mut passes = self.open(context)?;
        let corpus = passes.take();
        let layout = corpus.layout().clone();
        let others = Selection::Outside(other.complete().into()).additions(
            &self.corpus,
            &layout,
            context,
        )?;
        let other_previews = |row: usize| preview(&others[row], &layout);
        let shingle = Shingle::for_matching(corpus.excerpts());
        let (sets, records) = TermSets::read(corpus, &others, shingle, self.language, context)?;
        let count = records.len();
        let wanted = top.map_or(Wanted::Above(self.threshold), Wanted::Best);
        let found = find_matches(&sets, count, wanted, context)?;
        let row = |(record, found): (&Record, &Vec<scp_engine::duplicates::Match>)| {
            let matches = found.iter().map(|found| Match {
                id: others[found.row - count].record.id.clone(),
                similarity: found.similarity,
            });
            MatchRow { id: record.id.clone(), matches: matches.collect(), previews: Vec::new() }
        };
        let mut rows: Vec<_> = records.iter().zip(&found).map(row).collect();
        if self.previewed > 0 {
            let shown: Vec<_> =
                (0..count).filter(|&row| !found[row].is_empty()).take(self.previewed).collect();
            for (&row, document) in shown.iter().zip(passes.gather(shown.clone(), &records)?) {
                let matches = found[row]
                    .iter()
                    .take(top.unwrap_or(PREVIEWS))
                    .map(|found| other_previews(found.row - count));
                rows[row].previews =
                    [preview(&document, &layout)].into_iter().chain(matches).collect();
            }
        }
        if let Some(file) = self.output {
            let added = vec![
                Column::new("duplicate_of", ValueType::Text),
                Column::new("similarity", ValueType::Float),
            ];
            let cells = |row: usize| {
                let best = rows[row].matches.first();
                vec![json!(best.map(|best| &best.id)), json!(best.map(|best| best.similarity))]
            };
            file.write_all([passes.take(), passes.take()], added, cells, context)?;
        }
        Ok(Matches { rows })
    }

    fn open(&self, context: &Context) -> Result<Passes> {
        if !(self.threshold > 0.0 && self.threshold <= 1.0) {
            return Err(Error::usage(message!(
                "`threshold` must be above 0 and at most 1, not {}",
                self.threshold
            )));
        }
        Passes::open(
            &self.corpus,
            1 + usize::from(self.previewed > 0),
            Keep::Texts,
            self.output,
            context,
        )
    }
}

fn preview(document: &Document, layout: &Layout) -> Preview {
    Preview::new(&document.record, &layout.joined(document.texts.clone()))
}

/// One of some copies, cut into the words that all have and those that set it apart.
#[derive(Serialize)]
struct MarkedCopy<'a> {
    id: &'a str,
    title: Option<&'a str>,
    /// Each with whether the first copy lacks it, or for the first, the second.
    words: Vec<(&'a str, bool)>,
}

impl CopyGroup {
    /// Its previews, to be shown side by side.
    fn marked(&self) -> Vec<MarkedCopy<'_>> {
        let key = |word: &str| word.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
        let keys: Vec<HashSet<_>> = self
            .previews
            .iter()
            .map(|preview| preview.text.split(' ').map(key).collect())
            .collect();
        let copies = self.previews.iter().enumerate().map(|(at, Preview { id, title, text })| {
            let other = &keys[usize::from(at == 0)];
            let is_own = |word: &str| !key(word).is_empty() && !other.contains(&key(word));
            MarkedCopy {
                id,
                title: title.as_deref(),
                words: text.split(' ').map(|word| (word, is_own(word))).collect(),
            }
        });
        copies.collect()
    }
}

impl Duplicates {
    /// The groups that have previews, for a page.
    pub fn side_by_side(&self) -> Vec<serde_json::Value> {
        let shown = self.groups.iter().take_while(|group| !group.previews.is_empty());
        let describe = |group: &CopyGroup| json!({"size": group.ids.len(), "similarity": group.similarity, "is_exact": group.is_exact, "copies": group.marked()});
        shown.map(describe).collect()
    }

    /// How many documents could go.
    pub fn copies(&self) -> usize {
        self.groups.iter().map(|group| group.ids.len() - 1).sum()
    }
}

impl Tabular for Duplicates {
    type Row = CopyGroup;

    fn rows(&self) -> &[CopyGroup] {
        &self.groups
    }

    fn header(&self) -> Vec<&'static str> {
        vec!["id", "duplicate_of", "similarity"]
    }

    fn lines(&self, group: &CopyGroup) -> Vec<Vec<String>> {
        let line = |(at, id): (usize, &String)| {
            let original = if at == 0 { "" } else { &group.ids[0] };
            vec![id.clone(), original.into(), group.similarity.to_string()]
        };
        group.ids.iter().enumerate().map(line).collect()
    }
}

impl Tabular for Matches {
    type Row = MatchRow;

    fn rows(&self) -> &[MatchRow] {
        &self.rows
    }

    fn header(&self) -> Vec<&'static str> {
        vec!["id", "rank", "match", "similarity"]
    }

    fn lines(&self, row: &MatchRow) -> Vec<Vec<String>> {
        let line = |(rank, found): (usize, &Match)| {
            vec![row.id.clone(), rank.to_string(), found.id.clone(), found.similarity.to_string()]
        };
        (1..).zip(&row.matches).map(line).collect()
    }
}
