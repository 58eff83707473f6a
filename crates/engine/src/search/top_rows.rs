//! The top-k of a score for each document, which every step of a search asks for.

use crate::tfidf::top_k;

/// How many scores share a maximum.
const BLOCK: usize = 16;

/// The `count` rows with the highest scores above zero. Ties go by row.
pub fn top_rows(scores: &[f64], count: usize) -> Vec<(usize, f64)> {
    // The `count` highest maxima of the blocks are that many scores, so no lower block has one of the best.
    let (whole, rest) = scores.as_chunks();
    let mut last = [0.0; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    let mut maxima = Vec::with_capacity(whole.len() + 1);
    maxima.extend(whole.iter().map(maximum));
    maxima.push(maximum(&last));
    let mut sorted = maxima.clone();
    let lowest = (1..sorted.len())
        .contains(&count)
        .then(|| *sorted.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1);
    let floor = lowest.unwrap_or(0.0).max(f64::MIN_POSITIVE);
    let mut rows = Vec::new();
    for (block, scores) in
        scores.chunks(BLOCK).enumerate().filter(|&(block, _)| maxima[block] >= floor)
    {
        rows.extend(
            (block * BLOCK..).zip(scores.iter().copied()).filter(|&(_, score)| score >= floor),
        );
    }
    top_k(rows, count)
}

/// The block is folded by halves, so that the loop is vectorized.
#[inline(always)]
fn maximum(block: &[f64; BLOCK]) -> f64 {
    let mut block = *block;
    for half in [BLOCK / 2, BLOCK / 4, BLOCK / 8, 1] {
        for at in 0..half {
            block[at] = if block[at + half] > block[at] { block[at + half] } else { block[at] };
        }
    }
    block[0]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn the_top_rows_are_the_top_of_all_above_zero(scores in prop::collection::vec(0..20_u8, 0..600), count in 0..30_usize) {
            let scores: Vec<_> = scores.into_iter().map(f64::from).collect();
            prop_assert_eq!(top_rows(&scores, count), top_k(scores.iter().copied().enumerate().filter(|&(_, score)| score > 0.0), count));
        }
    }
}
