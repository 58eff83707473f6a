//! Finds documents that are the same to a model, and keeps them together in splits and folds.
//!
//! A model that is tested on a copy of a training row only shows that it can remember.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZeroU64;

use rand_mt::Mt;
use rayon::prelude::*;
use scp_base::context::Context;
pub use scp_base::duplicates::ContentHash;
use scp_base::duplicates::group_by_content;
use scp_base::error::Result;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::analysis::Unit;
use crate::duplicates::{DEFAULT_THRESHOLD, TermSets, group_copies};
use crate::tfidf::{CorpusCounts, FeatureSpec, Split, View, shuffle};

/// A larger group of near copies is often a chain of rewordings. Only its closest copies then count.
const MAX_LOOSE_GROUP: usize = 10;
const CLOSE_THRESHOLD: f64 = 0.9;

/// A hash of each document's terms and their counts.
///
/// Letter case, spacing and punctuation make no difference where the analyzer ignores them.
/// The hashes of two corpora can be compared.
pub fn content_hashes(counts: &CorpusCounts) -> Vec<ContentHash> {
    let mut hashes = vec![0_u64; counts.records.len()];
    for (seed, field) in (0..).zip(&counts.fields) {
        let terms = (0..field.terms.len() as u32).into_par_iter();
        let term_hashes: Vec<u64> =
            terms.map(|term| xxh3_64_with_seed(field.terms.get(term).as_bytes(), seed)).collect();
        hashes.par_iter_mut().zip(&field.rows).for_each(|(hash, row)| {
            for entry in row.iter() {
                *hash = hash.wrapping_add(
                    term_hashes[entry.term as usize].wrapping_mul(entry.count.into()),
                );
            }
        });
    }
    hashes.into_iter().map(NonZeroU64::new).collect()
}

/// The groups of positions in `rows` that are near copies by the model's words.
pub fn near_copies(
    spec: &FeatureSpec,
    counts: &CorpusCounts,
    rows: &[usize],
    context: &Context,
) -> Result<Vec<Vec<usize>>> {
    let is_of_words =
        |view: &View| view.opening.is_none() && view.options.analyzer.unit == Unit::Word;
    let fields = spec.views.iter().zip(&counts.fields).filter(|(view, _)| is_of_words(view));
    let sets = TermSets::from_counts(&fields.map(|(_, field)| field).collect::<Vec<_>>(), rows);
    let mut near = Vec::new();
    let mut has_larger = false;
    // No split could hold out a group of more than a quarter.
    let quarter = rows.len() / 4;
    for group in group_copies(&sets, DEFAULT_THRESHOLD, context)? {
        if group.rows.len() <= MAX_LOOSE_GROUP.min(quarter) {
            near.push(group.rows);
        } else {
            has_larger = true;
        }
    }
    if has_larger {
        let close =
            group_copies(&sets, CLOSE_THRESHOLD, context)?.into_iter().map(|group| group.rows);
        near.extend(close.filter(|group| group.len() <= quarter));
    }
    Ok(near)
}

/// Positions in a list of rows, grouped by content. Without duplicates each group has one.
pub struct Groups {
    groups: Vec<Vec<usize>>,
    rows: usize,
}

impl Groups {
    pub fn new(hashes: &[ContentHash], rows: &[usize]) -> Self {
        let groups = group_by_content(rows.iter().map(|&row| hashes[row]));
        Self { groups, rows: rows.len() }
    }

    /// The same with each of `near`, which are groups of positions, joined into one group.
    #[must_use]
    pub fn joined(self, near: &[Vec<usize>]) -> Self {
        let mut keys = vec![0; self.rows];
        for (key, group) in (1..).zip(&self.groups) {
            group.iter().for_each(|&at| keys[at] = key);
        }
        // Each of these holds whole earlier groups or lies within one, so none is parted.
        for group in near {
            let key = keys[group[0]];
            group.iter().for_each(|&at| keys[at] = key);
        }
        Self { groups: group_by_content(keys.into_iter().map(NonZeroU64::new)), rows: self.rows }
    }

    /// How many rows repeat an earlier one.
    pub fn duplicates(&self) -> usize {
        self.rows - self.groups.len()
    }

    /// Holds out whole groups, up to `share` of the rows. Without duplicates it is [`Split::random`].
    pub fn split(&self, share: f64, seed: u32) -> Result<Split> {
        let wanted = Split::test_rows(self.rows, share)?;
        let mut split = Split { train: Vec::new(), test: Vec::new() };
        let mut order = self.shuffled(seed);
        // If every group is too large, the smallest one has to do.
        if let Some(smallest) = (0..order.len()).min_by_key(|&at| order[at].len())
            && (1..order[smallest].len()).contains(&wanted)
        {
            split.test.extend(order.remove(smallest));
        }
        for group in order {
            let fits = split.test.len() + group.len() <= wanted;
            let side = if fits { &mut split.test } else { &mut split.train };
            side.extend(group);
        }
        Ok(split)
    }

    /// A fold for each position. The groups of each stratum go, in random order, to the smallest fold.
    pub fn stratified_folds<S: Ord>(&self, strata: &[S], count: usize, seed: u32) -> Vec<usize> {
        let mut order = self.shuffled(seed);
        order.sort_by_key(|group| &strata[group[0]]);
        let mut sizes: BinaryHeap<_> = (0..count).map(|fold| Reverse((0, fold))).collect();
        let mut folds = vec![0; self.rows];
        for group in order {
            let mut smallest = sizes.peek_mut().expect("there are folds");
            let Reverse((size, fold)) = &mut *smallest;
            *size += group.len();
            for &at in group {
                folds[at] = *fold;
            }
        }
        folds
    }

    fn shuffled(&self, seed: u32) -> Vec<&[usize]> {
        let mut order: Vec<_> = self.groups.iter().map(Vec::as_slice).collect();
        shuffle(&mut order, &mut Mt::new(seed));
        order
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn groups(contents: &[u64]) -> Groups {
        let hashes: Vec<_> = contents.iter().copied().map(NonZeroU64::new).collect();
        Groups::new(&hashes, &(0..contents.len()).collect::<Vec<_>>())
    }

    #[test]
    fn without_duplicates_the_split_is_scikit_learns_and_each_fold_gets_its_share() {
        let groups = groups(&[0; 12]);
        let strata = b"abaabaabaaba";
        assert_eq!(groups.split(0.25, 42).unwrap(), Split::random(12, 0.25, 42).unwrap());
        let folds = groups.stratified_folds(strata, 4, 7);
        for fold in 0..4 {
            let mut members: Vec<_> =
                (0..12).filter(|&at| folds[at] == fold).map(|at| strata[at]).collect();
            members.sort_unstable();
            assert_eq!(members, b"aab");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn equal_rows_are_never_parted(contents in prop::collection::vec(1..12_u64, 4..60), seed: u32) {
            let groups = groups(&contents);
            let Split { train, test } = groups.split(0.2, seed).unwrap();
            prop_assert!(!test.is_empty() && train.len() + test.len() == contents.len());
            prop_assert!(train.iter().all(|&a| test.iter().all(|&b| contents[a] != contents[b])));
            let folds = groups.stratified_folds(&contents.iter().map(|content| content % 2).collect::<Vec<_>>(), 3, seed);
            let first = |at: usize| contents.iter().position(|&content| content == contents[at]).unwrap();
            prop_assert!((0..contents.len()).all(|at| folds[at] == folds[first(at)]));
        }
    }
}
