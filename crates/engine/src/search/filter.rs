//! Which documents may be hits, whatever the query.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use scp_base::corpus::{Condition, Field, Metadata, Sieve, Tally, same_name};
use scp_base::error::Result;

use super::index::Index;

/// For so many sets of conditions, an index remembers which rows pass.
const REMEMBERED: usize = 8;

/// A hit has one of the labels and one of the authors, if any are given, and all of the tags. It
/// passes all of the conditions. Letter case does not count.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub labels: Vec<String>,
    pub tags: Vec<String>,
    pub authors: Vec<String>,
    pub min_rating: Option<f64>,
    pub conditions: Vec<Condition>,
}

/// A filter that is ready to be asked about the rows of one index.
pub struct RowFilter<'a> {
    index: &'a Index,
    filter: &'a Filter,
    /// `None` if there are no conditions.
    sifted: Option<Arc<SiftedRows>>,
}

/// Testing conditions reads every document's fields, so this is done once for many queries.
struct SiftedRows {
    conditions: Vec<Condition>,
    passes: Vec<bool>,
    explanation: Option<String>,
}

/// The latest first.
#[derive(Default)]
pub struct SiftCache(Mutex<VecDeque<Arc<SiftedRows>>>);

impl Filter {
    #[inline]
    fn has_shortcuts(&self) -> bool {
        !self.labels.is_empty()
            || !self.tags.is_empty()
            || !self.authors.is_empty()
            || self.min_rating.is_some()
    }

    /// Tests all but the conditions.
    fn accepts(&self, document: &Metadata) -> bool {
        let has =
            |own: &[String], wanted: &String| own.iter().any(|value| same_name(value, wanted));
        let has_any = |own: &[String], wanted: &[String]| {
            wanted.is_empty() || wanted.iter().any(|value| has(own, value))
        };
        has_any(document.label.as_slice(), &self.labels)
            && has_any(&document.authors, &self.authors)
            && self.tags.iter().all(|tag| has(&document.tags, tag))
            && self
                .min_rating
                .is_none_or(|least| document.rating.is_some_and(|rating| rating >= least))
    }
}

impl Index {
    /// Fails if a condition names a field that no document has.
    pub fn row_filter<'a>(&'a self, filter: &'a Filter) -> Result<RowFilter<'a>> {
        let sifted =
            (!filter.conditions.is_empty()).then(|| self.sift(&filter.conditions)).transpose()?;
        Ok(RowFilter { index: self, filter, sifted })
    }

    fn sift(&self, conditions: &[Condition]) -> Result<Arc<SiftedRows>> {
        let cache = || self.sift_cache.0.lock().unwrap();
        if let Some(known) = cache().iter().find(|known| known.conditions == conditions) {
            return Ok(Arc::clone(known));
        }
        let sieve = Sieve::new(conditions, &self.contents.aliases);
        let mut passes = Vec::with_capacity(self.documents().len());
        self.for_each_metadata(&|name| sieve.reads(name), &mut |id, metadata| {
            passes.push(sieve.keeps(id, metadata))
        })?;
        let explanation = sieve.finish()?.explanation;
        let sifted = Arc::new(SiftedRows { conditions: conditions.to_vec(), passes, explanation });
        let mut cache = cache();
        cache.push_front(Arc::clone(&sifted));
        cache.truncate(REMEMBERED);
        Ok(sifted)
    }
}

impl RowFilter<'_> {
    #[inline]
    pub fn accepts_all(&self) -> bool {
        self.sifted.is_none() && !self.filter.has_shortcuts()
    }

    #[inline]
    pub fn accepts(&self, row: usize) -> bool {
        self.sifted.as_ref().is_none_or(|sifted| sifted.passes[row])
            && self.filter.accepts(&self.index.documents()[row].metadata)
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.index.documents().len()).filter(|&row| self.accepts(row))
    }

    /// What the user should know about the filter: what values there are if no document passes,
    /// or else what it leaves out for want of a date.
    pub fn note(&self) -> Option<String> {
        let explanation = self.sifted.as_ref().and_then(|sifted| sifted.explanation.clone());
        if self.rows().next().is_some() {
            return explanation;
        }
        let Filter { labels, tags, authors, min_rating, .. } = self.filter;
        let fields = [
            ("label", !labels.is_empty()),
            ("tag", !tags.is_empty()),
            ("author", !authors.is_empty()),
            ("rating", min_rating.is_some()),
        ];
        let values = fields.into_iter().filter(|&(_, is_used)| is_used).map(|(name, _)| {
            let field = Field::new(name);
            let mut tally = Tally::default();
            for document in self.index.documents() {
                tally.add(field.values(&document.id, &document.metadata), false);
            }
            tally.summary(name).to_string()
        });
        let values: Vec<_> = values.chain(explanation).collect();
        Some(format!("no document passes the filters, whatever the query: {}", values.join("; ")))
    }
}
