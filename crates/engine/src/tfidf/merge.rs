//! Joins the threads' vocabularies into one sorted list, and renumbers their rows by it.
//!
//! The result is the same however the documents were shared out.

use rayon::prelude::*;
use scp_base::error::Result;

use super::count_row::{CountRow, MAX_TERMS};
use super::counter::too_many_terms;
use super::row_sorter::RowSorter;
use crate::analysis::{TermId, Terms};

const PREFIX_BYTES: usize = 19;

/// `rows` come with the index of the vocabulary that numbers their terms.
pub fn merge(
    vocabularies: Vec<Terms>,
    rows: Vec<(usize, CountRow)>,
) -> Result<(Terms, Vec<CountRow>)> {
    let (terms, renumbered) = sorted_union(&vocabularies);
    drop(vocabularies);
    if terms.len() > MAX_TERMS {
        return Err(too_many_terms());
    }
    let sorted = rows.into_par_iter().map_init(RowSorter::default, |sorter, (worker, mut row)| {
        row.renumber(&renumbered[worker], terms.len(), sorter);
        row
    });
    let sorted = sorted.collect();
    Ok((terms, sorted))
}

/// The union, and for each vocabulary the place in it of each of its terms.
pub fn sorted_union(vocabularies: &[Terms]) -> (Terms, Vec<Vec<TermId>>) {
    let mut firsts = vec![0];
    firsts.extend(vocabularies.iter().scan(0, |total, terms| {
        *total += terms.len();
        Some(*total)
    }));
    let term_at = |index: usize| {
        let vocabulary = firsts.partition_point(|&first| first <= index) - 1;
        vocabularies[vocabulary].get((index - firsts[vocabulary]) as TermId)
    };
    let total = firsts[vocabularies.len()];
    let mut keys: Vec<_> =
        (0..total).into_par_iter().map(|index| SortKey::new(term_at(index), index)).collect();
    // One wide comparison settles nearly all pairs, and has no branch.
    let wide = |key: &SortKey| u128::from(key.0[0]) << 64 | u128::from(key.0[1]);
    keys.par_sort_unstable_by(|a, b| wide(a).cmp(&wide(b)).then(a.0[2].cmp(&b.0[2])));
    let ties = keys
        .par_chunk_by_mut(|a, b| a.start() == b.start())
        .filter(|tied| tied.len() > 1 && !tied[0].is_whole());
    ties.for_each(|tied| tied.sort_by_cached_key(|key| term_at(key.index())));

    let mut union = Terms::with_room_for(vocabularies);
    let mut places = vec![0; total];
    let mut last = None;
    let mut place = 0;
    for key in keys {
        let is_tied = last.replace(key.start()) == Some(key.start());
        let bytes = key.0.map(u64::to_be_bytes);
        let bytes = bytes.as_flattened();
        let within_key =
            || if key.is_whole() { str::from_utf8(bytes.get(..key.length())?).ok() } else { None };
        if !(is_tied && (key.is_whole() || union.get(place) == term_at(key.index()))) {
            place = union.push(within_key().unwrap_or_else(|| term_at(key.index())));
        }
        places[key.index()] = place;
    }
    (union, firsts.windows(2).map(|ends| places[ends[0]..ends[1]].to_vec()).collect())
}

/// A term's first bytes, its length up to one more than those, and its index. Most terms fit
/// whole, so they are compared and copied without a look at their scattered strings.
///
/// As big-endian numbers, so that numeric order is the order of the terms:
/// bytes 0..19 are the prefix, padded with zeros; byte 19 is the length; bytes 20..24 are the index.
#[derive(Clone, Copy)]
struct SortKey([u64; 3]);

impl SortKey {
    fn new(term: &str, index: usize) -> Self {
        let mut bytes = [[0; 8]; 3];
        let prefix = &term.as_bytes()[..term.len().min(PREFIX_BYTES)];
        bytes.as_flattened_mut()[..prefix.len()].copy_from_slice(prefix);
        let [first, second, third] = bytes.map(u64::from_be_bytes);
        Self([
            first,
            second,
            third | (term.len().min(PREFIX_BYTES + 1) as u64) << 32 | index as u64,
        ])
    }

    fn start(self) -> [u64; 3] {
        [self.0[0], self.0[1], self.0[2] >> 32]
    }

    fn length(self) -> usize {
        usize::from((self.0[2] >> 32) as u8)
    }

    fn is_whole(self) -> bool {
        self.length() <= PREFIX_BYTES
    }

    fn index(self) -> usize {
        self.0[2] as u32 as usize
    }
}
