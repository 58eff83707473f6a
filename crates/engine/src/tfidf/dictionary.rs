//! The terms of a corpus with their rarity, for phrases and search.

use std::sync::Arc;

use scp_base::error::Result;

use super::counts::Counts;
use super::options::{Idf, Options};
use super::vocabulary;
use crate::analysis::{TermId, Terms};

/// All counted terms, under their ids in the [`Counts`], with their rarity.
pub struct TermDictionary {
    pub terms: Arc<Terms>,
    /// Zero for a term that the options leave out.
    pub frequencies: Vec<u32>,
    pub documents: usize,
    pub idf: Idf,
}

impl TermDictionary {
    /// A corpus without any term is no error here: it just has no phrases and no hits.
    pub fn fit(options: &Options, counts: &Counts) -> Result<Self> {
        let rows: Vec<_> = (0..counts.rows.len()).collect();
        let frequencies = counts.document_frequencies(&rows);
        Self::limited(options, Arc::clone(&counts.terms), rows.len(), frequencies, || {
            counts.totals(&rows)
        })
    }

    /// The same for sorted `terms`, of which only the document frequencies and the totals are known.
    pub fn limited(
        options: &Options,
        terms: Arc<Terms>,
        documents: usize,
        counted: Vec<u32>,
        totals: impl FnOnce() -> Vec<u64>,
    ) -> Result<Self> {
        let kept = match &options.vocabulary {
            Some(fixed) => fixed.iter().filter_map(|term| terms.find_sorted(term)).collect(),
            None if counted.is_empty() => Vec::new(),
            None => vocabulary::select(options, documents, &counted, totals)?,
        };
        let mut frequencies = vec![0; counted.len()];
        for term in kept {
            frequencies[term as usize] = counted[term as usize];
        }
        Ok(Self { terms, frequencies, documents, idf: options.idf })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.frequencies.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn term(&self, term: TermId) -> &str {
        self.terms.get(term)
    }

    /// How many documents have `term`.
    #[inline]
    pub fn frequency(&self, term: TermId) -> u32 {
        self.frequencies.get(term as usize).copied().unwrap_or(0)
    }

    pub fn idf(&self, term: TermId) -> f64 {
        if self.frequency(term) == 0 {
            0.0
        } else {
            self.idf.weight(self.documents, self.frequency(term))
        }
    }

    pub fn find(&self, term: &str) -> Option<TermId> {
        self.terms.find_sorted(term).filter(|&term| self.frequency(term) > 0)
    }

    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.terms.first_from(prefix).is_some_and(|term| self.term(term).starts_with(prefix))
    }
}
