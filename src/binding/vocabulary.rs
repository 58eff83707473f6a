//! A list of distinct terms, with a hash table that is built when it is first needed.

use std::sync::{Arc, OnceLock};

use scp_base::error::{Error, Result};
use scp_engine::analysis::{TermId, TermTable, Terms};
use scp_engine::tfidf::{MAX_TERMS, sorted_union};

/// The term of each column.
pub struct Vocabulary {
    pub(super) terms: Arc<Terms>,
    table: OnceLock<TermTable>,
}

impl Vocabulary {
    pub(super) fn new(terms: Arc<Terms>) -> Self {
        Self { terms, table: OnceLock::new() }
    }

    /// `terms` must be distinct.
    pub fn from_terms<'a>(terms: impl Iterator<Item = &'a str>) -> Self {
        Self::new(Arc::new(terms.collect()))
    }

    /// From the terms end to end, and the byte at which each ends.
    pub fn from_parts(text: String, ends: Vec<usize>) -> Result<Self> {
        let terms = Terms::from_parts(text, ends);
        Ok(Self::new(Arc::new(terms.ok_or_else(|| Error::data("the vocabulary is corrupt"))?)))
    }

    /// What [`Vocabulary::from_parts`] takes.
    pub fn parts(&self) -> (&str, &[usize]) {
        self.terms.parts()
    }

    /// In the order of the columns.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = &str> {
        self.terms.iter()
    }

    /// The terms of these columns, which must exist.
    pub fn take(&self, columns: &[TermId]) -> Self {
        Self::from_terms(columns.iter().map(|&column| self.terms.get(column)))
    }

    /// The sorted union, and for each part the place in it of each of its terms.
    pub fn union(parts: &[Arc<Self>]) -> (Self, Vec<Vec<TermId>>) {
        let lists: Vec<_> = parts.iter().map(|part| Terms::clone(&part.terms)).collect();
        let (union, places) = sorted_union(&lists);
        (Self::new(Arc::new(union)), places)
    }

    /// Whether a look-up can start at once.
    pub fn has_table(&self) -> bool {
        self.table.get().is_some()
    }

    pub(super) fn table(&self) -> Result<&TermTable> {
        if let Some(table) = self.table.get() {
            return Ok(table);
        }
        check_width(self.terms.len())?;
        // Built outside the lock: a process that is forked meanwhile would wait for it for ever.
        let table: TermTable = self.terms.iter().collect();
        if table.terms().len() != self.terms.len() {
            return Err(Error::data("the vocabulary has a term twice"));
        }
        Ok(self.table.get_or_init(|| table))
    }
}

pub(super) fn check_width(columns: usize) -> Result<()> {
    if columns > MAX_TERMS {
        return Err(Error::data(format!("there are more than the limit of {MAX_TERMS} terms")));
    }
    Ok(())
}
