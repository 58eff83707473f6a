//! Finds the lines that many documents share.

use std::collections::{HashMap, HashSet};

use xxhash_rust::xxh3::xxh3_64;

use super::{Clutter, Line};
use crate::context::Context;
use crate::corpus::{DocumentStream, Scan};
use crate::error::Result;

/// The hashes of the shared lines of `corpus`, sorted.
pub fn learn(corpus: DocumentStream, context: &Context) -> Result<Vec<u64>> {
    let Scan { records, results, .. } = corpus.scan(
        context,
        || (),
        |(), _, texts| {
            let mut hashes: Vec<_> =
                texts.iter().flat_map(|text| text.lines()).filter_map(hash).collect();
            hashes.sort_unstable();
            hashes.dedup();
            Ok(hashes)
        },
    )?;
    let mut counts = HashMap::<u64, usize>::new();
    // Copies of one document count once, and a document of one line has no frame around it.
    let mut seen = HashSet::new();
    for (record, (_, hashes)) in records.iter().zip(results) {
        if seen.insert(record.checksum) && hashes.len() > 1 {
            hashes.into_iter().for_each(|hash| *counts.entry(hash).or_default() += 1);
        }
    }
    // Ten documents are many, or one in a thousand of a large corpus, or a quarter of a small one.
    let many = (seen.len() / 4).clamp(3, 10).max(seen.len() / 1000);
    let mut shared: Vec<_> =
        counts.into_iter().filter(|&(_, count)| count >= many).map(|(hash, _)| hash).collect();
    shared.sort_unstable();
    Ok(shared)
}

/// A text that has nothing but shared lines keeps them.
pub fn mark(lines: &mut [Line<'_>], shared: &[u64]) {
    let is_shared =
        |line: &Line<'_>| hash(line.text).is_some_and(|hash| shared.binary_search(&hash).is_ok());
    let found: Vec<_> = lines.iter().map(is_shared).collect();
    if lines.iter().zip(&found).any(|(line, is_shared)| line.is_kept() && !is_shared) {
        for (line, _) in lines.iter_mut().zip(found).filter(|(_, is_shared)| *is_shared) {
            line.leave_out(Clutter::Boilerplate);
        }
    }
}

/// The same for lines that differ only in letter case and spacing. `None` for one without a letter.
fn hash(line: &str) -> Option<u64> {
    let words = || line.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
    line.contains(char::is_alphabetic).then(|| xxh3_64(words().as_bytes()))
}
