//! Counts the outcome of each page of a crawl.

use std::collections::BTreeMap;

use scp_base::context::Context;
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::message::Notice;
use scp_base::{detail, warn};

/// Further failures are only details.
pub(super) const FAILURES_SHOWN: u64 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Saved,
    /// Saved, but some of its parts are missing.
    Incomplete,
    /// An earlier crawl has it.
    Kept,
    NotFound,
    /// An earlier crawl did not find it, so it was not requested.
    NotFoundEarlier,
    NoText,
    /// Its text is in the file of another address.
    Duplicate,
    /// The page asks not to be indexed.
    NoIndex,
    /// It is empty until its scripts have run.
    NeedsScripts,
    /// Neither a page nor a document.
    NotText,
    /// A document whose text cannot be extracted.
    Unreadable,
    /// It redirects out of the crawl's bounds.
    Elsewhere,
    /// A record that lists a page without holding it.
    NoContent,
    Disallowed,
    /// The user has a file with its name.
    Blocked,
    Failed,
}

#[derive(Debug, Default)]
pub struct Summary {
    counts: BTreeMap<Outcome, u64>,
    /// Whether there are details about pages that no other line names.
    pub has_details: bool,
    /// What the user should know besides the counts.
    pub notes: Vec<Notice>,
    /// Why the crawl ended early, if it did.
    pub stopped: Option<Error>,
}

impl Summary {
    /// Counts a page. One bad page is only a warning, but a disk that cannot be written ends the crawl.
    pub fn record(&mut self, result: Result<Outcome>, context: &Context) -> Result<()> {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(error) if matches!(error.kind(), ErrorKind::Io(_)) => return Err(error),
            Err(error) => {
                if self.count(Outcome::Failed) < FAILURES_SHOWN {
                    warn!(context, error.notice().fact.clone());
                } else {
                    detail!(context, error.notice().fact.clone());
                    self.has_details = true;
                }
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
