//! What became of each page of a crawl.

use std::collections::BTreeMap;
use std::fmt;

use crate::error::{Error, ErrorKind, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Saved,
    /// An earlier crawl has it.
    Kept,
    Unwritten,
    /// It was, when an earlier crawl looked.
    KnownUnwritten,
    NoText,
    Disallowed,
    Failed,
}

#[derive(Debug, Default)]
pub struct Summary {
    counts: BTreeMap<Outcome, u64>,
    /// Why the crawl ended early, if it did.
    pub stopped: Option<Error>,
}

impl Summary {
    /// Counts a page. One bad page is only logged, but a disk that cannot be written ends the crawl.
    pub(super) fn record(&mut self, result: Result<Outcome>) -> Result<()> {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(error) if matches!(error.kind(), ErrorKind::Io(_)) => return Err(error),
            Err(error) => {
                tracing::warn!("{error}");
                Outcome::Failed
            }
        };
        *self.counts.entry(outcome).or_default() += 1;
        Ok(())
    }

    pub fn count(&self, outcome: Outcome) -> u64 {
        self.counts.get(&outcome).copied().unwrap_or(0)
    }

    pub fn total(&self) -> u64 {
        self.counts.values().sum()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} saved", self.count(Outcome::Saved))?;
        for (outcome, count) in &self.counts {
            let words = match outcome {
                Outcome::Saved => continue,
                Outcome::Kept => "already there",
                Outcome::Unwritten => "unwritten (404)",
                Outcome::KnownUnwritten => "unwritten last time (--refresh looks again)",
                Outcome::NoText => "without text",
                Outcome::Disallowed => "disallowed by robots.txt",
                Outcome::Failed => "failed",
            };
            write!(f, ", {count} {words}")?;
        }
        Ok(())
    }
}
