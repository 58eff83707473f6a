//! Holds all passes over a corpus to the same documents, since their results are paired by row.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex};

use xxhash_rust::xxh3::Xxh3Default;

use super::{Metadata, Record};

/// What the passes over one corpus have read so far. They may run in any order, and stop early.
#[derive(Clone, Default)]
pub struct Passes(Arc<Mutex<Seen>>);

#[derive(Default)]
struct Seen {
    /// The digest of each row.
    digests: Vec<u64>,
    /// Whether some pass has reached the end.
    is_complete: bool,
}

impl Passes {
    /// The number of rows, once some pass has reached the end.
    pub fn row_count(&self) -> Option<usize> {
        let seen = self.0.lock().unwrap();
        seen.is_complete.then_some(seen.digests.len())
    }

    /// Whether `records`, from `first_row` on, are what the other passes found there.
    pub fn agree<'a>(&self, first_row: usize, records: impl Iterator<Item = &'a Record>) -> bool {
        let mut seen = self.0.lock().unwrap();
        for (row, record) in (first_row..).zip(records) {
            match seen.digests.get(row) {
                Some(&earlier) if earlier == digest(record) => {}
                None if !seen.is_complete => seen.digests.push(digest(record)),
                _ => return false,
            }
        }
        true
    }

    /// Whether a pass that ends after `count` rows has seen all that the others saw.
    pub fn agree_on_end(&self, count: usize) -> bool {
        let mut seen = self.0.lock().unwrap();
        seen.is_complete = true;
        seen.digests.len() == count
    }
}

fn digest(record: &Record) -> u64 {
    let Record { id, metadata, links, checksum, .. } = record;
    let Metadata { title, label, url, authors, rating, tags, .. } = metadata;
    let mut hasher = Xxh3Default::new();
    (id, label, title, url, authors, rating.map(f64::to_bits), tags, links, checksum)
        .hash(&mut hasher);
    hasher.finish()
}
