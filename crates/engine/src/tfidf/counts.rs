//! Term counts for every document: all that is kept of a corpus's text.
//!
//! Everything is counted in one pass. Which rows are fitted and which terms are kept is decided
//! afterwards, so the text is never needed twice.

use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Layout, Record};
use scp_base::error::Result;
use scp_base::parallel;

use super::count_row::CountRow;
use super::counter::Counter;
use super::merge::merge;
use crate::analysis::{Analyzer, Language, Spellings, Terms};

/// The counts of one text field.
pub struct Counts {
    /// Sorted.
    pub terms: Arc<Terms>,
    /// Each row is sorted by term.
    pub rows: Vec<CountRow>,
}

impl Counts {
    /// Also returns the language that each text was analyzed in.
    pub fn from_texts<T: AsRef<str> + Sync>(
        analyzer: &Analyzer,
        texts: &[T],
    ) -> Result<(Self, Vec<Option<Language>>)> {
        let count = |counter: &mut Counter, texts: &[T]| -> Result<Vec<_>> {
            let count = |text: &T| {
                let language = analyzer.language_of(text.as_ref());
                Ok((counter.count(analyzer, language, text.as_ref())?, language))
            };
            texts.iter().map(count).collect()
        };
        let (counters, batches) =
            parallel::map_with_state(texts.chunks(16).map(Ok), Counter::default, count)?;
        let rows = batches.into_iter().flat_map(|(worker, rows)| {
            rows.into_iter().map(move |(row, language)| ((worker, row), language))
        });
        let (rows, languages) = rows.unzip();
        Ok((Self::merged(counters, rows, &mut Spellings::default())?, languages))
    }

    pub fn merged(
        counters: Vec<Counter>,
        rows: Vec<(usize, CountRow)>,
        spellings: &mut Spellings,
    ) -> Result<Self> {
        let mut vocabularies = Vec::new();
        for (terms, its_spellings) in counters.into_iter().map(Counter::finish) {
            vocabularies.push(terms);
            spellings.append(its_spellings);
        }
        let (terms, rows) = merge(vocabularies, rows)?;
        Ok(Self { terms: Arc::new(terms), rows })
    }

    /// By term, how many of `rows` have it.
    pub fn document_frequencies(&self, rows: &[usize]) -> Vec<u32> {
        let count = |rows: &[usize]| {
            let mut frequencies = vec![0; self.terms.len()];
            for &row in rows {
                for term in self.rows[row].terms() {
                    frequencies[term as usize] += 1;
                }
            }
            frequencies
        };
        let (first, second) = rows.split_at(rows.len() / 2);
        let (mut frequencies, more) = rayon::join(|| count(first), || count(second));
        frequencies.iter_mut().zip(more).for_each(|(sum, count)| *sum += count);
        frequencies
    }

    /// By term, how often it occurs in `rows`.
    pub fn totals(&self, rows: &[usize]) -> Vec<u64> {
        let mut totals = vec![0; self.terms.len()];
        for entry in rows.iter().flat_map(|&row| self.rows[row].iter()) {
            totals[entry.term as usize] += u64::from(entry.count);
        }
        totals
    }

    /// How many terms row `row` has, repeats included.
    pub fn length(&self, row: usize) -> u64 {
        self.rows[row].iter().map(|entry| u64::from(entry.count)).sum()
    }
}

/// The counts of each text field of a corpus.
pub struct CorpusCounts {
    pub layout: Layout,
    pub records: Vec<Record>,
    pub fields: Vec<Counts>,
    pub spellings: Spellings,
}

impl CorpusCounts {
    /// Counts the texts that `view` makes of each document, each with its own analyzer.
    pub fn count_views(
        corpus: DocumentStream,
        analyzers: &[Analyzer],
        context: &Context,
        view: impl Fn(Vec<String>) -> Vec<String> + Sync,
    ) -> Result<Self> {
        let layout = corpus.layout().clone();
        let new_counters = || analyzers.iter().map(|_| Counter::default()).collect::<Vec<_>>();
        let mut scan = corpus.scan(context, new_counters, |counters, _, texts| {
            let fields = counters.iter_mut().zip(analyzers).zip(view(texts));
            fields
                .map(|((counter, analyzer), text)| {
                    counter.count(analyzer, analyzer.language_of(&text), &text)
                })
                .collect::<Result<Vec<_>>>()
        })?;
        context.begin("sorting terms", None);
        let mut spellings = Spellings::default();
        let field = |field: usize| {
            let counters =
                scan.states.iter_mut().map(|counters| std::mem::take(&mut counters[field]));
            let rows = scan
                .results
                .iter_mut()
                .map(|(worker, rows)| (*worker, std::mem::take(&mut rows[field])));
            Counts::merged(counters.collect(), rows.collect(), &mut spellings)
        };
        let fields = (0..analyzers.len()).map(field).collect::<Result<_>>()?;
        Ok(Self { layout, records: scan.records, fields, spellings })
    }

    pub fn all_rows(&self) -> Vec<usize> {
        (0..self.records.len()).collect()
    }
}
