//! How many of the matching documents have each label, tag and author.

use scp_base::corpus::{ValueCounts, same_name};
use scp_base::error::Result;
use scp_engine::search::{Filter, Index};
use serde::Serialize;

/// How many values of a facet are listed, beside those that are chosen.
const VALUES: usize = 12;

#[derive(Serialize)]
pub struct Facets {
    /// How many documents match.
    total: usize,
    label: Vec<Count>,
    tag: Vec<Count>,
    author: Vec<Count>,
}

#[derive(Serialize)]
struct Count {
    value: String,
    count: usize,
}

impl Facets {
    /// `rows` are what matches with `filter`, and `matching` gives the same for another filter.
    pub(crate) fn count(
        index: &Index,
        rows: &[usize],
        filter: &Filter,
        matching: impl Fn(&Filter) -> Result<Vec<usize>>,
    ) -> Result<Self> {
        // One more label or author widens a search, so each is counted without its own filter.
        let rows_with = |wider: Filter, chosen: &[String]| {
            if chosen.is_empty() { Ok(rows.to_vec()) } else { matching(&wider) }
        };
        let any_label = rows_with(Filter { labels: Vec::new(), ..filter.clone() }, &filter.labels)?;
        let any_author =
            rows_with(Filter { authors: Vec::new(), ..filter.clone() }, &filter.authors)?;
        let metadata = |row: &usize| &index.documents()[*row].metadata;
        let labels = any_label.iter().flat_map(|row| &metadata(row).label);
        let tags = rows.iter().flat_map(|row| &metadata(row).tags);
        let authors = any_author.iter().flat_map(|row| &metadata(row).authors);
        Ok(Self {
            total: rows.len(),
            label: commonest(labels, &filter.labels, |_| true),
            tag: commonest(tags, &filter.tags, |tag| index.profile().is_content_tag(tag)),
            author: commonest(authors, &filter.authors, |_| true),
        })
    }
}

/// The chosen values and the most frequent others, by falling count.
fn commonest<'a>(
    values: impl Iterator<Item = &'a String>,
    chosen: &[String],
    is_listed: impl Fn(&str) -> bool,
) -> Vec<Count> {
    let mut listed = Vec::new();
    for (value, count) in ValueCounts::from_iter(values).commonest() {
        let is_chosen = chosen.iter().any(|name| same_name(name, &value));
        if is_chosen || listed.len() < VALUES && is_listed(&value) {
            listed.push(Count { value, count });
        }
    }
    listed
}
