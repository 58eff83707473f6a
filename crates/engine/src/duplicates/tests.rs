//! Holds both searches to a comparison of all pairs.

use std::collections::BTreeSet;

use proptest::prelude::*;
use scp_base::context::Context;

use super::*;
use crate::tfidf::top_k;

const TERMS: u32 = 24;

/// A few originals, each with many copies that lack or add some terms.
fn corpus() -> impl Strategy<Value = Vec<BTreeSet<u32>>> {
    let originals = prop::collection::vec(prop::collection::btree_set(0..TERMS, 0..12), 4);
    let edits =
        prop::collection::vec((0..4_usize, prop::collection::btree_set(0..TERMS, 0..4)), 1..90);
    (originals, edits).prop_map(|(originals, edits)| {
        edits.iter().map(|(original, edit)| &originals[*original] ^ edit).collect()
    })
}

/// The sets, and the similarity of each two documents.
fn compare_all(documents: &[BTreeSet<u32>]) -> (TermSets, Vec<Vec<f64>>) {
    let emphases: Vec<_> = (0..TERMS).map(|term| 1.0 + f64::from(term % 3)).collect();
    let sets = TermSets::new(
        documents.iter().map(|set| set.iter().copied().collect()).collect(),
        &emphases,
    );
    let terms = |row: usize| -> BTreeSet<u32> {
        let own = sets.rows.iter().position(|rows| rows.contains(&row));
        own.map(|set| sets.sets[set].iter().copied().collect()).unwrap_or_default()
    };
    let all: Vec<_> = (0..documents.len()).map(terms).collect();
    let weight =
        |terms: &BTreeSet<u32>| terms.iter().map(|&term| sets.weight(term)).sum::<u64>() as f64;
    let cosine = |a, b| weight(&(a & b)) / (weight(a) * weight(b)).sqrt().max(1.0);
    let similarities = all.iter().map(|a| all.iter().map(|b| cosine(a, b)).collect()).collect();
    (sets, similarities)
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn the_groups_are_those_of_all_pairs(documents in corpus(), percent in 30..=100_u8) {
        let threshold = f64::from(percent) / 100.0;
        let (sets, similarities) = compare_all(&documents);
        let mut expected: Vec<_> = (0..documents.len()).collect();
        for (a, row) in similarities.iter().enumerate() {
            for b in (0..a).filter(|&b| row[b] >= threshold) {
                let kept = expected[a].min(expected[b]);
                let joined = expected[a].max(expected[b]);
                expected.iter_mut().filter(|first| **first == joined).for_each(|first| *first = kept);
            }
        }
        let mut firsts: Vec<_> = (0..documents.len()).collect();
        for group in group_copies(&sets, threshold, &Context::default()).unwrap() {
            prop_assert!((threshold..=1.0).contains(&group.similarity));
            group.rows.iter().for_each(|&row| firsts[row] = group.rows[0]);
        }
        prop_assert_eq!(firsts, expected);
    }

    #[test]
    fn the_matches_are_those_of_all_pairs(documents in corpus(), percent in 30..=100_u8, top in 1..6_usize) {
        let threshold = f64::from(percent) / 100.0;
        let (sets, similarities) = compare_all(&documents);
        let queries = documents.len() / 2;
        for (wanted, floor, top) in [(Wanted::Above(threshold), threshold, 99), (Wanted::Best(top), 1e-9, top)] {
            let found = find_matches(&sets, queries, wanted, &Context::default()).unwrap();
            prop_assert_eq!(found.len(), queries);
            for (matches, row) in found.iter().zip(&similarities) {
                let others = row.iter().copied().enumerate().skip(queries);
                let expected = top_k(others.filter(|&(_, similarity)| similarity >= floor), top);
                let matches: Vec<_> = matches.iter().map(|found| (found.row, found.similarity)).collect();
                prop_assert_eq!(matches, expected);
            }
        }
    }
}
