//! A fitted vocabulary, and the weighted rows that it makes of counts.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use scp_base::error::{Error, Result};

use super::counts::Counts;
use super::matrix::{Row, Rows};
use super::options::{Norm, Options, TermFrequency};
use super::vocabulary;
use crate::analysis::{TermId, TermTable, Terms};

/// Marks a counted term that adds nothing to a row.
const NO_COLUMN: u32 = u32::MAX;
const SMALL_COUNTS: u32 = 16;

/// The columns of one text field, and how many documents had each.
#[derive(Debug, Clone)]
pub struct FittedVocabulary {
    options: Options,
    documents: usize,
    terms: Arc<Terms>,
    frequencies: Vec<u32>,
    idf: OnceLock<Vec<f64>>,
}

/// For each term of some [`Counts`], its column.
pub struct Columns(Vec<u32>);

impl FittedVocabulary {
    /// Fits on `rows` of `counts` alone.
    pub fn new(options: &Options, counts: &Counts, rows: &[usize]) -> Result<(Self, Columns)> {
        let counted = counts.document_frequencies(rows);
        let mut columns = vec![NO_COLUMN; counts.terms.len()];
        let mut frequencies = Vec::new();
        let mut add_column = |term: Option<TermId>| {
            if let Some(term) = term {
                columns[term as usize] = frequencies.len() as u32;
            }
            frequencies.push(term.map_or(0, |term| counted[term as usize]));
        };
        let terms = match &options.vocabulary {
            Some(fixed) => {
                let terms = fixed.iter().map(String::as_str).collect::<TermTable>().into_terms();
                if terms.len() < fixed.len() || fixed.is_empty() || rows.is_empty() {
                    return Err(Error::usage(
                        "a fixed vocabulary needs distinct terms, and documents to fit on",
                    ));
                }
                for term in fixed {
                    add_column(counts.terms.find_sorted(term));
                }
                Arc::new(terms)
            }
            None => {
                let kept =
                    vocabulary::select(options, rows.len(), &counted, || counts.totals(rows))?;
                for &term in &kept {
                    add_column(Some(term));
                }
                if kept.len() == counts.terms.len() {
                    Arc::clone(&counts.terms)
                } else {
                    Arc::new(kept.iter().map(|&term| counts.terms.get(term)).collect())
                }
            }
        };
        Ok((Self::from_parts(options.clone(), rows.len(), terms, frequencies), Columns(columns)))
    }

    /// `frequencies` says how many of the `documents` had each term.
    pub fn from_parts(
        options: Options,
        documents: usize,
        terms: Arc<Terms>,
        frequencies: Vec<u32>,
    ) -> Self {
        Self { options, documents, terms, frequencies, idf: OnceLock::new() }
    }

    pub fn documents(&self) -> usize {
        self.documents
    }

    pub fn frequencies(&self) -> &[u32] {
        &self.frequencies
    }

    /// Whether what a file held can be used without going out of bounds.
    pub fn is_consistent(&self) -> bool {
        self.documents > 0 && self.frequencies.len() == self.terms.len()
    }

    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    pub fn idf(&self) -> &[f64] {
        self.idf
            .get_or_init(|| self.frequencies.iter().copied().map(self.idf_of_frequency()).collect())
    }

    /// Most terms are rare, so the first few logarithms serve nearly all.
    fn idf_of_frequency(&self) -> impl Fn(u32) -> f64 {
        let weight = |df| self.options.idf.weight(self.documents, df);
        let rare: Vec<_> = (0..64).map(weight).collect();
        move |df| rare.get(df as usize).copied().unwrap_or_else(|| weight(df))
    }

    pub fn columns_of(&self, counts: &Counts) -> Columns {
        let unsorted =
            self.options.vocabulary.as_ref().map(|_| self.terms.iter().collect::<TermTable>());
        let column = |term| {
            unsorted.as_ref().map_or_else(|| self.terms.find_sorted(term), |table| table.get(term))
        };
        let terms = (0..counts.terms.len() as TermId).into_par_iter();
        Columns(terms.map(|term| column(counts.terms.get(term)).unwrap_or(NO_COLUMN)).collect())
    }

    /// The rows of `counts`, weighted.
    pub fn weigh<'a>(&self, counts: &'a Counts, Columns(mut columns): Columns) -> Weighted<'a> {
        let idf = self.idf_of_frequency();
        let weights: Vec<f64> = columns
            .iter()
            .map(|&column| self.frequencies.get(column as usize).map_or(0.0, |&df| idf(df)))
            .collect();
        for (column, &weight) in columns.iter_mut().zip(&weights) {
            if weight == 0.0 {
                *column = NO_COLUMN;
            }
        }
        let Options { binary, tf, norm, .. } = self.options;
        let has_gaps = columns.contains(&NO_COLUMN);
        let is_sorted = self.options.vocabulary.is_none();
        let is_identity = columns.iter().zip(0..).all(|(&column, term)| column == term);
        let small = if tf == TermFrequency::Relative { 0..0 } else { 0..SMALL_COUNTS };
        let small_tf = small.map(|count| self.options.term_weight(count)).collect();
        Weighted {
            counts,
            columns,
            weights,
            width: self.terms.len(),
            binary,
            tf,
            norm,
            has_gaps,
            is_sorted,
            is_identity,
            small_tf,
        }
    }
}

/// The TF-IDF rows of one text field.
pub struct Weighted<'a> {
    counts: &'a Counts,
    /// Column and idf by counted term.
    columns: Vec<u32>,
    weights: Vec<f64>,
    width: usize,
    binary: bool,
    tf: TermFrequency,
    norm: Norm,
    has_gaps: bool,
    is_sorted: bool,
    /// Whether each term is its own column.
    is_identity: bool,
    /// By count; empty where the weight depends on the document too.
    small_tf: Vec<f64>,
}

impl Rows for Weighted<'_> {
    fn width(&self) -> usize {
        self.width
    }

    fn stored(&self, row: usize) -> usize {
        let entries = &self.counts.rows[row];
        if !self.has_gaps {
            return entries.len();
        }
        entries.terms().filter(|&term| self.columns[term as usize] != NO_COLUMN).count()
    }

    fn append(&self, row: usize, out: &mut Row) {
        let entries = &self.counts.rows[row];
        let start = out.values.len();
        let length = match (self.tf, self.binary) {
            (TermFrequency::Relative, false) => self.counts.length(row) as f64,
            _ => entries.len() as f64,
        };
        let most = if self.binary { 1 } else { u32::MAX };
        // Most counts are small, and a weight may take a logarithm.
        let tf = |count: u32| match self.small_tf.get(count as usize) {
            Some(&tf) => tf,
            None => self.tf.weight(count.min(most), length),
        };
        if self.is_identity {
            out.columns.extend(entries.terms());
        } else {
            out.columns.extend(entries.terms().map(|term| self.columns[term as usize]));
        }
        out.values.extend(
            entries.iter().map(|entry| tf(entry.count) * self.weights[entry.term as usize]),
        );
        if self.has_gaps {
            out.remove_column(start, NO_COLUMN);
        }
        if !self.is_sorted {
            out.sort_from(start);
        }
        self.norm.apply(&mut out.values[start..]);
    }
}
