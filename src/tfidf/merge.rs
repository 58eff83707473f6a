//! Joins the threads' vocabularies into one sorted list, and renumbers their rows by it.
//!
//! The result is the same however the documents were shared out.

use rayon::prelude::*;

use super::counter::Entry;
use crate::analysis::{TermId, Terms};

const PREFIX_BYTES: usize = 12;

/// `rows` come with the index of the vocabulary that numbers their terms.
pub fn merge(
    vocabularies: Vec<Terms>,
    rows: Vec<(usize, Box<[Entry]>)>,
) -> (Terms, Vec<Box<[Entry]>>) {
    let mut firsts = vec![0];
    firsts.extend(vocabularies.iter().scan(0, |total, terms| {
        *total += terms.len();
        Some(*total)
    }));
    let (terms, renumbered) = sorted_union(&vocabularies, &firsts);
    drop(vocabularies);
    let sorted = rows.into_par_iter().map_init(Vec::new, |keys, (worker, mut row)| {
        let renumbered = &renumbered[firsts[worker]..];
        keys.clear();
        keys.extend(row.iter().map(|entry| {
            u64::from(renumbered[entry.term as usize]) << 32 | u64::from(entry.count)
        }));
        keys.sort_unstable();
        for (entry, key) in row.iter_mut().zip(keys) {
            *entry = Entry { term: (*key >> 32) as TermId, count: *key as u32 };
        }
        row
    });
    (terms, sorted.collect())
}

/// The union, and the place in it of each term, where vocabulary `v` counts from `firsts[v]`.
fn sorted_union(vocabularies: &[Terms], firsts: &[usize]) -> (Terms, Vec<TermId>) {
    // A key is a term's first bytes above its index, so most comparisons are of two integers.
    let term_at = |index: usize| {
        let vocabulary = firsts.partition_point(|&first| first <= index) - 1;
        vocabularies[vocabulary].get((index - firsts[vocabulary]) as TermId)
    };
    let index_in = |key: u128| key as u32 as usize;
    let total = firsts[vocabularies.len()];
    let mut keys: Vec<u128> =
        (0..total).into_par_iter().map(|index| prefix(term_at(index)) | index as u128).collect();
    keys.par_sort_unstable();
    let ties = keys.par_chunk_by_mut(|a, b| a >> 32 == b >> 32);
    ties.for_each(|tied| tied.sort_unstable_by_key(|&key| term_at(index_in(key))));

    let (mut union, mut places) = (Terms::default(), vec![0; total]);
    let (mut last, mut place) = (None, 0);
    for key in keys {
        let term = term_at(index_in(key));
        if last.replace((key >> 32, term)) != Some((key >> 32, term)) {
            place = union.push(term);
        }
        places[index_in(key)] = place;
    }
    (union, places)
}

fn prefix(term: &str) -> u128 {
    let length = term.len().min(PREFIX_BYTES);
    let mut bytes = [0; 16];
    bytes[..length].copy_from_slice(&term.as_bytes()[..length]);
    u128::from_be_bytes(bytes)
}
