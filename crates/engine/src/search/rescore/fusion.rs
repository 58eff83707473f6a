//! Has the encoder compare the candidates with the query, and merges its scores with those by words.

use scp_base::error::Result;

use super::{Candidates, Rescorer, Search};
use crate::search::Method;

pub struct Fusion;

impl Rescorer for Fusion {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()> {
        let Method::Hybrid(embeddings) = search.query.method else { return Ok(()) };
        let similarities = embeddings.compare_top(search, &candidates.scores)?;
        let allowed = (0..candidates.scores.len()).filter(|&row| search.allows(row));
        candidates.scores =
            fuse(std::mem::take(&mut candidates.scores), &similarities.scores, allowed);
        candidates.similarities = Some(similarities);
        Ok(())
    }
}

/// For each of `rows`, the mean of its two scores, once those of `rows` are scaled to run from 0 to 1.
fn fuse(
    mut by_words: Vec<f64>,
    by_meaning: &[f64],
    rows: impl Iterator<Item = usize> + Clone,
) -> Vec<f64> {
    let scaler = |scores: &[f64]| {
        let (low, high) = rows.clone().fold((f64::MAX, f64::MIN), |(low, high), row| {
            (low.min(scores[row]), high.max(scores[row]))
        });
        // Where all are equal, as in a corpus of one, what matches at all matches best.
        move |score: f64| {
            if high > low { (score - low) / (high - low) } else { f64::from(score > 0.0) }
        }
    };
    let scale_words = scaler(&by_words);
    let scale_meaning = scaler(by_meaning);
    for row in rows {
        // A document that is last in both lists is still a hit if it has the words.
        let floor = if by_words[row] > 0.0 { 1e-6 } else { 0.0 };
        by_words[row] =
            f64::midpoint(scale_words(by_words[row]), scale_meaning(by_meaning[row])).max(floor);
    }
    by_words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fusion_scales_each_list_and_survives_equal_scores() {
        assert_eq!(fuse(vec![0.0, 5.0, 10.0], &[0.5, 0.25, 0.5], 0..3), [0.5, 0.25, 1.0]);
        assert_eq!(fuse(vec![0.0], &[0.3], 0..1), [0.5]);
    }
}
