//! From words as they are written to a corpus's terms, for phrases, queries and snippets.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::counts::Counts;
use super::fitted::Fitted;
use super::options::{Idf, Options};
use crate::analysis::{Analyzer, Scratch, TermId, TermTable, Terms};
use crate::error::Result;

/// All counted terms, under their ids in the [`Counts`], with their rarity.
#[derive(Serialize, Deserialize)]
pub struct WeightedTerms {
    terms: Arc<Terms>,
    /// Zero for a term that the options leave out.
    frequencies: Vec<u32>,
    documents: usize,
    idf: Idf,
}

impl WeightedTerms {
    /// A corpus without any term is no error here: it just has no phrases and no hits.
    pub fn fit(options: &Options, counts: &Counts) -> Result<Self> {
        let rows: Vec<_> = (0..counts.rows.len()).collect();
        let frequencies = match counts.terms.len() {
            0 => Vec::new(),
            _ => Fitted::new(options, counts, &rows)
                .map(|(fitted, columns)| fitted.frequencies_by_term(&columns))?,
        };
        Ok(Self {
            terms: Arc::clone(&counts.terms),
            frequencies,
            documents: rows.len(),
            idf: options.idf,
        })
    }

    pub fn len(&self) -> usize {
        self.frequencies.len()
    }

    pub fn term(&self, term: TermId) -> &str {
        self.terms.get(term)
    }

    /// How many documents have `term`.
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

    /// Appends the known terms of `text`, in order.
    pub fn find_in(
        &self,
        text: &str,
        analyzer: &Analyzer,
        scratch: &mut Scratch,
        found: &mut Vec<TermId>,
    ) -> Result<()> {
        analyzer.analyze(text, scratch, |text, spans| {
            found.extend(
                spans
                    .iter()
                    .filter_map(|span| self.terms.find_sorted(span.of(text)))
                    .filter(|&term| self.frequency(term) > 0),
            );
        })
    }
}

/// Remembers the terms of each word, so that it is analyzed once.
#[derive(Default)]
pub struct KnownWords {
    pub scratch: Scratch,
    words: TermTable,
    terms: Vec<TermId>,
    ends: Vec<usize>,
}

impl KnownWords {
    /// The word's number, counting up as words are first seen, and its terms.
    pub fn look_up(
        &mut self,
        word: &str,
        analyzer: &Analyzer,
        known: &WeightedTerms,
    ) -> Result<(usize, &[TermId])> {
        let number = self.words.insert(word) as usize;
        if number == self.ends.len() {
            let analyzed = known.find_in(word, analyzer, &mut self.scratch, &mut self.terms);
            self.ends.push(self.terms.len());
            analyzed?;
        }
        Ok((
            number,
            &self.terms
                [number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]],
        ))
    }
}
