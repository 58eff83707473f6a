//! How many of the matching documents have each label, tag and author.

use std::cmp::Reverse;
use std::collections::HashMap;

use serde::Serialize;

use super::app::App;
use crate::corpus::Record;
use crate::error::Result;
use crate::search::Filter;

/// How many values of a facet are listed, beside those that are chosen.
const VALUES: usize = 12;

#[derive(Serialize)]
pub struct Facets<'a> {
    /// How many documents match.
    total: usize,
    label: Vec<Count<'a>>,
    tag: Vec<Count<'a>>,
    author: Vec<Count<'a>>,
}

#[derive(Serialize)]
struct Count<'a> {
    value: &'a str,
    count: usize,
}

impl App {
    /// `rows` are what matches with `filter`, and `matching` gives the same for another filter.
    pub(super) fn facets(
        &self,
        rows: &[usize],
        filter: &Filter,
        matching: impl Fn(&Filter) -> Result<Vec<usize>>,
    ) -> Result<Facets<'_>> {
        // One more label or author widens a search, so each is counted without its own filter.
        let rows_with = |wider: Filter, chosen: &[String]| {
            if chosen.is_empty() { Ok(rows.to_vec()) } else { matching(&wider) }
        };
        let any_label = rows_with(Filter { labels: Vec::new(), ..filter.clone() }, &filter.labels)?;
        let any_author =
            rows_with(Filter { authors: Vec::new(), ..filter.clone() }, &filter.authors)?;
        let is_content = |tag: &str| self.layout.profile.is_content_tag(tag);
        Ok(Facets {
            total: rows.len(),
            label: self.count(&any_label, |it| it.label.as_slice(), &filter.labels, |_| true),
            tag: self.count(rows, |it| &it.tags, &filter.tags, is_content),
            author: self.count(&any_author, |it| &it.authors, &filter.authors, |_| true),
        })
    }

    /// The chosen values and the most frequent others, by falling count.
    fn count(
        &self,
        rows: &[usize],
        values: fn(&Record) -> &[String],
        chosen: &[String],
        is_listed: impl Fn(&str) -> bool,
    ) -> Vec<Count<'_>> {
        let mut counts = HashMap::<&str, usize>::new();
        for &row in rows {
            for value in values(&self.documents[row].record) {
                *counts.entry(value).or_default() += 1;
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable_by_key(|&(value, count)| (Reverse(count), value));
        let mut listed = Vec::new();
        for (value, count) in counts {
            let is_chosen = chosen.iter().any(|it| it.eq_ignore_ascii_case(value));
            if is_chosen || listed.len() < VALUES && is_listed(value) {
                listed.push(Count { value, count });
            }
        }
        listed
    }
}
