//! Stratified folds.

use rand_mt::Mt;

use crate::tfidf::shuffle;

/// A fold for each item. Every stratum is shuffled and dealt round, so each fold gets its share.
pub fn deal<S: Ord>(strata: &[S], folds: usize, seed: u32) -> Vec<usize> {
    let mut order: Vec<usize> = (0..strata.len()).collect();
    shuffle(&mut order, &mut Mt::new(seed));
    order.sort_by_key(|&item| &strata[item]);
    let mut dealt = vec![0; strata.len()];
    order.into_iter().enumerate().for_each(|(turn, item)| dealt[item] = turn % folds);
    dealt
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fold_gets_its_share_of_each_stratum() {
        let strata = b"abaabaabaaba";
        let dealt = deal(strata, 4, 7);
        for fold in 0..4 {
            let mut members: Vec<_> = strata
                .iter()
                .zip(&dealt)
                .filter(|(_, dealt)| **dealt == fold)
                .map(|(stratum, _)| *stratum)
                .collect();
            members.sort_unstable();
            assert_eq!(members, b"aab");
        }
    }
}
