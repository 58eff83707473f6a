//! The documents that pass a filter, without a query.

use scp_base::corpus::Metadata;
use scp_base::error::Result;
use scp_engine::search::Snippet;
use serde::Serialize;

use super::Collection;
use crate::search::{Facets, Filter, SearchRequest, Sort};

/// How many characters of its opening a listed document shows.
const OPENING: usize = 200;

#[derive(Serialize)]
pub struct Listing<'a> {
    hits: Vec<Listed<'a>>,
    facets: Facets,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

/// A hit without a score.
#[derive(Serialize)]
struct Listed<'a> {
    id: &'a str,
    #[serde(flatten)]
    metadata: Metadata,
    #[serde(flatten)]
    snippet: Snippet,
}

impl Collection {
    /// In the order of the corpus, or by rating.
    pub fn list(&self, request: &SearchRequest) -> Result<Listing<'_>> {
        let index = self.searcher.index();
        let documents = index.documents();
        let matching = |filter: &Filter| Ok(index.row_filter(filter)?.rows().collect::<Vec<_>>());
        let mut rows = matching(&request.filter)?;
        if request.sort == Sort::Rating {
            let rating = |row: usize| documents[row].metadata.rating.unwrap_or(f64::NEG_INFINITY);
            rows.sort_by(|&a, &b| rating(b).total_cmp(&rating(a)));
        }
        let mut hits = Vec::new();
        for &row in rows.iter().take(request.top) {
            let text = index.text(row)?;
            let snippet =
                Snippet { text: opening(index.body(row, &text), OPENING), ..Snippet::default() };
            hits.push(Listed { id: &documents[row].id, metadata: index.metadata(row)?, snippet });
        }
        let facets = Facets::count(index, &rows, &request.filter, matching)?;
        let notes = index.row_filter(&request.filter)?.note().into_iter().collect();
        Ok(Listing { hits, facets, notes })
    }
}

/// The start of `text` on one line, cut between words where it has any.
pub(crate) fn opening(text: &str, characters: usize) -> String {
    let text = text.trim();
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let Some((end, _)) = text.char_indices().nth(characters) else { return one_line(text) };
    let end = text[..end].rfind(char::is_whitespace).filter(|&at| at > end / 2).unwrap_or(end);
    one_line(&text[..end]) + "…"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opening_is_cut_between_words_or_else_between_characters() {
        assert_eq!(opening(" a\n b ", OPENING), "a b");
        assert!(opening(&"kettle ".repeat(99), OPENING).ends_with(" kettle…"));
        assert_eq!(opening(&"水".repeat(999), OPENING), "水".repeat(OPENING) + "…");
    }
}
