//! The top of a list of scores.

use serde::Serialize;

/// A term, and how much it stands out.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Keyword {
    /// A word or a phrase.
    pub term: String,
    /// Higher is stronger. Only the scores within one list can be compared.
    pub score: f64,
}

impl Keyword {
    /// The terms alone, between commas.
    #[doc(hidden)]
    pub fn listed(keywords: &[Self]) -> String {
        keywords.iter().map(|keyword| &*keyword.term).collect::<Vec<_>>().join(", ")
    }
}

/// The `top` highest scores, highest first. Ties go to the smaller key.
pub fn top_k<K: Ord>(scores: impl IntoIterator<Item = (K, f64)>, top: usize) -> Vec<(K, f64)> {
    let order = |a: &(K, f64), b: &(K, f64)| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0));
    let mut kept = Vec::new();
    let mut floor = f64::NEG_INFINITY;
    for (key, score) in scores {
        // Once some have been dropped, nearly all the rest fail this one comparison.
        if score >= floor {
            kept.push((key, score));
            if kept.len() > top.saturating_mul(2).max(32) {
                floor = kept.select_nth_unstable_by(top, order).1.1;
                kept.truncate(top);
            }
        }
    }
    kept.sort_unstable_by(order);
    kept.truncate(top);
    kept
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn it_is_the_start_of_a_stable_sort(scores in prop::collection::vec(0..9_u8, 0..200), top in 0..50_usize) {
            let mut all: Vec<_> = scores.into_iter().map(f64::from).enumerate().collect();
            let found = top_k(all.iter().copied().rev(), top);
            all.sort_by(|a, b| b.1.total_cmp(&a.1));
            all.truncate(top);
            prop_assert_eq!(found, all);
        }
    }
}
