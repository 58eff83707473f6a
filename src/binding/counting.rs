//! Counts texts that come in batches, and learns their terms.

use std::sync::Mutex;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::parallel::{self, ByWorker};
use scp_engine::analysis::Spellings;
use scp_engine::tfidf::{CountRow, Counter, Counts};

use super::{CountRows, TextAnalyzer, Vocabulary};

/// How many texts a thread takes at a time.
pub(super) const TEXTS_PER_TASK: usize = 16;

/// The counts so far, in each thread's own numbering.
#[derive(Default)]
pub struct Counting {
    counters: Vec<Counter>,
    rows: Vec<ByWorker<CountRow>>,
}

impl Counting {
    /// Counts on all threads. Every batch must have the same analyzer.
    pub fn add<T: AsRef<str> + Sync>(
        &mut self,
        TextAnalyzer { analyzer, .. }: &TextAnalyzer,
        texts: &[T],
        context: &Context,
    ) -> Result<()> {
        let threads = rayon::current_num_threads().max(self.counters.len());
        self.counters.resize_with(threads, Counter::default);
        let free = Mutex::new(self.counters.iter_mut().enumerate());
        let take_counter = || free.lock().unwrap().next().expect("there is one for each thread");
        let tasks = texts.chunks(TEXTS_PER_TASK).map(Ok);
        let (_, batches) =
            parallel::map_with_state(tasks, take_counter, |(worker, counter), texts| {
                let mut rows = Vec::with_capacity(texts.len());
                for text in texts.iter().map(T::as_ref) {
                    context.check()?;
                    rows.push((
                        *worker,
                        counter.count(analyzer, analyzer.language_of(text), text)?,
                    ));
                }
                Ok(rows)
            })?;
        self.rows.reserve(texts.len());
        for (_, rows) in batches {
            self.rows.extend(rows);
        }
        Ok(())
    }

    /// The sorted terms, and the rows in their numbering.
    pub fn finish(self) -> Result<(Vocabulary, CountRows)> {
        let Counts { terms, rows } =
            Counts::merged(self.counters, self.rows, &mut Spellings::default())?;
        Ok((Vocabulary::new(terms), CountRows::new(rows)))
    }
}
