//! The counts of documents, by column.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::parallel;
use scp_engine::analysis::{Analyzer, Scratch, TermId, TermTable};
use scp_engine::tfidf::{CountRow, TermCount};

use super::counting::TEXTS_PER_TASK;
use super::vocabulary::check_width;
use super::{TextAnalyzer, Vocabulary};

/// A row for each document, sorted by column.
#[derive(Default)]
pub struct CountRows {
    pub(super) rows: Vec<CountRow>,
    /// Each row's length before terms were dropped from it; empty if none were.
    lengths: Vec<Length>,
}

#[derive(Clone, Copy)]
pub(super) struct Length {
    pub terms: u64,
    pub distinct: usize,
}

impl Length {
    fn new(row: &CountRow) -> Self {
        Self { terms: row.iter().map(|entry| u64::from(entry.count)).sum(), distinct: row.len() }
    }
}

impl CountRows {
    pub(super) fn new(rows: Vec<CountRow>) -> Self {
        Self { rows, lengths: Vec::new() }
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The number of counts in all rows.
    pub fn stored(&self) -> usize {
        self.rows.iter().map(CountRow::len).sum()
    }

    pub(super) fn length(&self, row: usize) -> Length {
        self.lengths.get(row).copied().unwrap_or_else(|| Length::new(&self.rows[row]))
    }

    /// Adds a row for each text, with the terms that `vocabulary` has. It uses all threads.
    pub fn add_texts<T: AsRef<str> + Sync>(
        &mut self,
        TextAnalyzer { analyzer, .. }: &TextAnalyzer,
        vocabulary: &Vocabulary,
        texts: &[T],
        context: &Context,
    ) -> Result<()> {
        let table = vocabulary.table()?;
        let tasks = texts.chunks(TEXTS_PER_TASK).map(Ok);
        let (_, batches) = parallel::map_with_state(tasks, Scratch::default, |scratch, texts| {
            context.check()?;
            look_up(analyzer, table, texts, scratch)
        })?;
        for (_, rows) in batches {
            self.rows.extend(rows);
        }
        Ok(())
    }

    /// Adds texts on this thread alone.
    pub fn add_few_texts<T: AsRef<str>>(
        &mut self,
        analyzer: &TextAnalyzer,
        vocabulary: &Vocabulary,
        texts: &[T],
    ) -> Result<()> {
        let table = vocabulary.table()?;
        let rows =
            analyzer.with_scratch(|scratch| look_up(&analyzer.analyzer, table, texts, scratch))?;
        self.rows.extend(rows);
        Ok(())
    }

    /// Adds rows whose terms have their columns already. `ends` says where each row's end.
    pub fn add_columns(&mut self, mut columns: Vec<TermId>, ends: &[usize]) -> Result<()> {
        check_width(columns.iter().max().map_or(0, |&last| last as usize + 1))?;
        let mut start = 0;
        for &end in ends {
            self.rows.push(tally(&mut columns[start..end]));
            start = end;
        }
        Ok(())
    }

    /// For each of `width` columns, how many rows have it.
    pub fn document_frequencies(&self, width: usize) -> Vec<u32> {
        let count = |rows: &[CountRow]| {
            let mut frequencies = vec![0; width];
            for row in rows {
                for column in row.terms() {
                    frequencies[column as usize] += 1;
                }
            }
            frequencies
        };
        let (first, second) = self.rows.split_at(self.rows.len() / 2);
        let (mut frequencies, more) = rayon::join(|| count(first), || count(second));
        for (sum, count) in frequencies.iter_mut().zip(more) {
            *sum += count;
        }
        frequencies
    }

    /// For each of `width` columns, the sum of its counts.
    pub fn totals(&self, width: usize) -> Vec<i64> {
        let mut totals = vec![0; width];
        for row in &self.rows {
            for entry in row.iter() {
                totals[entry.term as usize] += i64::from(entry.count);
            }
        }
        totals
    }

    /// Moves each column to its place in `places`, or drops it if that is negative.
    pub fn move_columns(&mut self, places: &[i32]) {
        if self.lengths.is_empty() {
            self.lengths = self.rows.par_iter().map(Length::new).collect();
        }
        let keeps_order = places.iter().filter(|&&place| place >= 0).is_sorted();
        self.rows.par_iter_mut().for_each_init(Vec::new, |kept, row| {
            for TermCount { term, count } in row.iter() {
                if let Ok(term) = TermId::try_from(places[term as usize]) {
                    kept.push(TermCount { term, count });
                }
            }
            if !keeps_order {
                kept.sort_unstable_by_key(|entry| entry.term);
            }
            *row = kept.drain(..).collect();
        });
    }

    /// Changes rows that are numbered by `from` to the columns of `to`.
    pub fn translate(&mut self, from: &Vocabulary, to: &Vocabulary) -> Result<()> {
        let table = to.table()?;
        let place = |term| table.get(term).map_or(-1, |column| column as i32);
        self.move_columns(&from.terms().map(place).collect::<Vec<_>>());
        Ok(())
    }
}

fn look_up<T: AsRef<str>>(
    analyzer: &Analyzer,
    table: &TermTable,
    texts: &[T],
    scratch: &mut Scratch,
) -> Result<Vec<CountRow>> {
    let mut rows = Vec::with_capacity(texts.len());
    let mut columns = Vec::new();
    for text in texts {
        columns.clear();
        analyzer.analyze(text.as_ref(), scratch, |text, spans| {
            columns.extend(spans.iter().filter_map(|&span| table.find(text, span)));
        })?;
        rows.push(tally(&mut columns));
    }
    Ok(rows)
}

/// Sorting needs no buffer of the vocabulary's size, which one short text could not pay for.
fn tally(columns: &mut [TermId]) -> CountRow {
    columns.sort_unstable();
    let runs = columns.chunk_by(|a, b| a == b);
    runs.map(|run| TermCount { term: run[0], count: run.len() as u32 }).collect()
}
