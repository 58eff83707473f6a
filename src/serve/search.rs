//! Lists of documents: those that match a query, or all that pass a filter.

use serde::Serialize;
use serde_json::{Value, json};

use super::app::App;
use super::error::ApiError;
use super::facets::Facets;
use super::params::Params;
use crate::corpus::rating_number;
use crate::error::Result;
use crate::search::{Answer, Filter, Query, Sort, Subject};

/// How many characters of its opening a listed document shows.
const OPENING: usize = 200;

#[derive(Serialize)]
pub struct SearchResponse<'a> {
    query: String,
    #[serde(flatten)]
    answer: Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    facets: Option<Facets<'a>>,
}

impl App {
    pub(super) fn search(&self, params: &Params) -> Result<SearchResponse<'_>, ApiError> {
        let (name, subject) = match (&params.text, &params.like) {
            (Some(text), None) => (text.clone(), Subject::Text(text.clone())),
            (None, Some(id)) => {
                let row = self.row(id)?;
                (self.documents[row].record.id.clone(), Subject::Like(row))
            }
            (None, None) => {
                return Err(ApiError::bad_request("the query is empty; give q or like"));
            }
            (Some(_), Some(_)) => return Err(ApiError::bad_request("give q or like, not both")),
        };
        let query = self.query(&subject, params)?;
        let mut rows = Vec::new();
        let mut answer = self.index.search_with_rows(&query, |row| rows.push(row))?;
        let ignored = params.ignored.iter();
        answer.notes.extend(ignored.map(|name| format!("there is no parameter {name:?}")));
        if rows.is_empty() && !self.index.documents().iter().any(|it| params.filter.accepts(it)) {
            answer.notes.push("no document passes the filters, whatever the query".into());
        }
        let matching = |filter: &Filter| {
            let mut rows = Vec::new();
            let wider = Query { filter, makes_snippets: false, ..query };
            self.index.search_with_rows(&wider, |row| rows.push(row))?;
            Ok(rows)
        };
        let facets = params.counts_facets.then(|| self.facets(&rows, &params.filter, matching));
        Ok(SearchResponse { query: name, answer, facets: facets.transpose()? })
    }

    pub(super) fn query<'a>(
        &'a self,
        subject: &'a Subject,
        params: &'a Params,
    ) -> Result<Query<'a>> {
        Ok(Query {
            method: self.methods.get(params.method)?,
            sort: params.sort,
            has_operators: true,
            corrects_typos: params.corrects_typos,
            completes_last_word: params.completes_last_word,
            ..Query::new(subject, &params.filter, params.top)
        })
    }

    /// Without a query: in the order of the corpus, or by rating.
    pub(super) fn browse(&self, params: &Params) -> Result<Value> {
        let stored = self.index.documents();
        let matching = |filter: &Filter| -> Result<Vec<usize>> {
            Ok((0..stored.len()).filter(|&row| filter.accepts(&stored[row])).collect())
        };
        let mut rows = matching(&params.filter)?;
        let facets = self.facets(&rows, &params.filter, matching)?;
        if params.sort == Sort::Rating {
            let rating = |row: usize| stored[row].rating.unwrap_or(f64::NEG_INFINITY);
            rows.sort_by(|&a, &b| rating(b).total_cmp(&rating(a)));
        }
        let mut hits = Vec::new();
        for &row in rows.iter().take(params.top) {
            let (document, text) = (&stored[row], self.index.text(row)?);
            hits.push(json!({
                "id": document.id,
                "title": document.title,
                "label": document.label,
                "snippet": opening(self.index.body(row, &text)),
                "highlights": [],
                "url": document.url,
                "authors": document.authors,
                "rating": rating_number(document.rating),
                "tags": document.tags,
            }));
        }
        Ok(json!({"hits": hits, "facets": facets}))
    }
}

/// The start of `text` on one line, cut between words where it has any.
fn opening(text: &str) -> String {
    let text = text.trim();
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let Some((end, _)) = text.char_indices().nth(OPENING) else { return one_line(text) };
    let end = text[..end].rfind(char::is_whitespace).filter(|&at| at > end / 2).unwrap_or(end);
    one_line(&text[..end]) + "…"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opening_is_cut_between_words_or_else_between_characters() {
        assert_eq!(opening(" a\n b "), "a b");
        assert!(opening(&"kettle ".repeat(99)).ends_with(" kettle…"));
        assert_eq!(opening(&"水".repeat(999)), "水".repeat(OPENING) + "…");
    }
}
