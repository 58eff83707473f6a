//! Exact and near copies, by the cosine of documents as sets of weighted terms.
//!
//! `sets` makes those, `join` groups the copies within one corpus, and `nearest` matches the
//! documents of one corpus to those of another. Both find all that comparing every pair would.

mod join;
mod nearest;
mod postings;
mod sets;
#[cfg(test)]
mod tests;

pub use join::{Group, group_copies};
pub use nearest::{Match, Wanted, find_matches};
pub use sets::{Shingle, TermSets};

/// Records of one thing from different sources lie above this, and texts on one subject below it.
pub const DEFAULT_THRESHOLD: f64 = 0.75;
