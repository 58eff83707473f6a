//! The last step of a search: puts the candidates in order, cuts the list, and makes snippets.

use rayon::prelude::*;
use scp_base::corpus::Metadata;
use scp_base::error::Result;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::index::StoredDocument;
use super::query::Sort;
use super::searcher::{Candidates, Search};
use super::snippet::Snippet;
use super::top_rows::top_rows;

pub struct Hit {
    pub id: String,
    pub score: f64,
    pub metadata: Metadata,
    pub snippet: Snippet,
}

impl Serialize for Hit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.id)?;
        map.serialize_entry("score", &self.score)?;
        self.metadata.serialize_around(&mut map, |map| self.snippet.serialize_into(map))?;
        map.end()
    }
}

pub struct Answer {
    pub hits: Vec<Hit>,
    /// The query as it was searched, if a typo was corrected.
    pub corrected: Option<String>,
    /// Other things that were not done as they were typed.
    pub notes: Vec<String>,
    /// Whether nothing was searched, for want of a word to look for. A note says so.
    pub is_unsearchable: bool,
    /// The row of every document that matches, among the best or not, if the query lists them.
    pub rows: Vec<usize>,
}

impl Answer {
    pub(super) fn unsearchable(mut notes: Vec<String>, reason: &str) -> Self {
        notes.push(reason.into());
        Self { hits: Vec::new(), corrected: None, notes, is_unsearchable: true, rows: Vec::new() }
    }
}

pub fn present(search: &Search<'_>, candidates: &Candidates<'_>) -> Result<Answer> {
    let Candidates { scores, similarities, .. } = candidates;
    let hit = |(row, score): (usize, f64)| {
        let snippet = match similarities {
            _ if !search.query.options.makes_snippets => Snippet::default(),
            Some(similarities) => similarities.snippet(search, row)?,
            None => search.highlighter(row).snippet(row, None)?,
        };
        let StoredDocument { id, metadata, .. } = &search.index.documents()[row];
        let is_in_full = search.query.options.makes_snippets;
        let metadata = if is_in_full { search.index.metadata(row)? } else { metadata.clone() };
        Ok(Hit { id: id.clone(), score, metadata, snippet })
    };
    let ranked = ranked(search, scores);
    // Only an encoder takes long enough over a snippet to pay for the threads.
    let hits = if similarities.is_some() {
        ranked.into_par_iter().map(hit).collect::<Result<_>>()?
    } else {
        ranked.into_iter().map(hit).collect::<Result<_>>()?
    };
    let mut rows = Vec::new();
    if search.query.lists_rows {
        rows.extend((0..scores.len()).filter(|&row| scores[row] > 0.0));
    }
    Ok(Answer {
        hits,
        corrected: search.parsed.corrected.clone(),
        notes: search.parsed.notes.clone(),
        is_unsearchable: false,
        rows,
    })
}

/// The rows and scores of the hits, in the query's order. A document that it names comes first.
fn ranked(search: &Search<'_>, scores: &[f64]) -> Vec<(usize, f64)> {
    if search.query.sort == Sort::Relevance {
        return top_rows(scores, search.query.top);
    }
    let mut hits = top_rows(scores, usize::MAX);
    let rating = |&(row, _): &(usize, f64)| {
        search.index.documents()[row].metadata.rating.unwrap_or(f64::NEG_INFINITY)
    };
    hits.sort_by(|a, b| rating(b).total_cmp(&rating(a)));
    hits.sort_by_key(|&(row, _)| search.parsed.named_rows.iter().all(|named| named.row != row));
    hits.truncate(search.query.top);
    hits
}
