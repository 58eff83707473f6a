//! The formulas of BM25, and of what the positions of terms add to it.

use super::indexer::FieldStarts;
use crate::analysis::Language;

/// How far a long document is marked down, from 0 to 1.
const B: f64 = 0.75;
const LOWEST_K1: f64 = 1.2;
const HIGHEST_K1: f64 = 1.8;

/// What each kind of evidence adds, in a term's weight.
const OPENING: f64 = 0.9;
const TAG: f64 = 0.8;
const PASSAGE: f64 = 0.25;
const PAIR: f64 = 0.15;
/// An occurrence this many words into a text counts a quarter of one at its start.
const OPENING_WORDS: f64 = 50.0;
const PASSAGE_WORDS: u32 = 20;
/// BM25's k1 within the opening and within a passage, where a second occurrence says little.
const OPENING_K1: f64 = 0.6;
const PASSAGE_K1: f64 = 0.4;
/// This many positions of one term in one document are read.
const MAX_POSITIONS: usize = 64;

/// Lucene's form, which is never negative.
pub fn bm25_idf(documents: usize, df: u32) -> f64 {
    (1.0 + (documents as f64 - f64::from(df) + 0.5).max(0.0) / (f64::from(df) + 0.5)).ln()
}

/// How slowly a repeated term stops adding to the score. Where terms seldom repeat, as in paragraphs, a
/// missing one matters more than a repeated one, so it is the mean count of a term in a document that
/// has it. Outside English an index has parts of words too, which repeat by chance.
pub fn bm25_k1(language: Option<Language>, mean_count: f64) -> f64 {
    let is_english = language.is_none_or(|language| language == Language::ENGLISH);
    if is_english { mean_count.clamp(LOWEST_K1, HIGHEST_K1) } else { LOWEST_K1 }
}

/// BM25's K: the count at which a term earns half its idf in a document of this length.
pub fn bm25_length_norm(k1: f64, length: u32, mean_length: f64) -> f64 {
    k1 * (1.0 - B + B * f64::from(length) / mean_length.max(f64::MIN_POSITIVE))
}

#[inline]
pub fn bm25_tf(count: u32, k1: f64, length_norm: f64) -> f64 {
    f64::from(count) * (k1 + 1.0) / (f64::from(count) + length_norm)
}

/// How much of the opening a word at this position of the body is.
#[inline]
pub fn opening_weight(position: u32) -> f64 {
    (OPENING_WORDS / (OPENING_WORDS + f64::from(position))).powi(2)
}

#[inline]
fn saturated(count: f64, k1: f64) -> f64 {
    count * (k1 + 1.0) / (count + k1)
}

/// What the positions of a query's terms in one document add to its score. There are at most 64 terms.
pub struct Evidence {
    weights: Vec<f64>,
    /// By term, a bit for each term that follows it in the query.
    followers: Vec<u64>,
    /// A position shifted left by a byte, and its term.
    occurrences: Vec<u64>,
    score: f64,
}

impl Evidence {
    pub fn new(weights: Vec<f64>, pairs: impl Iterator<Item = [usize; 2]>) -> Self {
        let mut followers = vec![0; weights.len()];
        for [first, second] in pairs {
            followers[first] |= 1 << second;
        }
        Self { weights, followers, occurrences: Vec::new(), score: 0.0 }
    }

    pub fn add(&mut self, term: usize, positions: impl Iterator<Item = u32>, starts: FieldStarts) {
        let mut opening = 0.0;
        let mut is_tag = false;
        for position in positions.take(MAX_POSITIONS) {
            if position >= starts.body {
                opening += opening_weight(position - starts.body);
                self.occurrences.push(u64::from(position) << 8 | term as u64);
            } else if position < starts.tags {
                // The heading is there twice.
                opening += 0.5;
            } else {
                is_tag = true;
            }
        }
        self.score += self.weights[term]
            * (OPENING * saturated(opening, OPENING_K1) + TAG * f64::from(is_tag));
    }

    /// The score of the document, after which this is ready for the next.
    pub fn take_score(&mut self) -> f64 {
        self.occurrences.sort_unstable();
        let score =
            std::mem::take(&mut self.score) + PASSAGE * self.best_passage() + PAIR * self.pairs();
        self.occurrences.clear();
        score
    }

    /// A window slides over the occurrences.
    fn best_passage(&self) -> f64 {
        let mut counts = [0_u8; 64];
        let mut first = 0;
        let mut sum = 0.0;
        let mut best = 0.0_f64;
        let step = |count: u8| {
            saturated(f64::from(count) + 1.0, PASSAGE_K1) - saturated(count.into(), PASSAGE_K1)
        };
        let steps = [0, 1, 2, 3].map(step);
        let step = |count: u8| steps.get(usize::from(count)).copied().unwrap_or(0.0);
        for &occurrence in &self.occurrences {
            while (self.occurrences[first] >> 8) + u64::from(PASSAGE_WORDS) <= occurrence >> 8 {
                let term = usize::from(self.occurrences[first] as u8);
                counts[term] -= 1;
                sum -= self.weights[term] * step(counts[term]);
                first += 1;
            }
            let term = usize::from(occurrence as u8);
            sum += self.weights[term] * step(counts[term]);
            counts[term] += 1;
            best = best.max(sum);
        }
        best
    }

    /// Each pair of the query that stands side by side in the document counts once, as its commoner term.
    fn pairs(&self) -> f64 {
        let mut found = [0_u64; 64];
        let mut sum = 0.0;
        for pair in self.occurrences.windows(2).filter(|pair| (pair[0] >> 8) + 1 == pair[1] >> 8) {
            let [first, second] =
                [pair[0], pair[1]].map(|occurrence| usize::from(occurrence as u8));
            if self.followers[first] & !found[first] & 1 << second != 0 {
                found[first] |= 1 << second;
                sum += self.weights[first].min(self.weights[second]);
            }
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_in_every_document_still_counts() {
        assert_eq!(bm25_idf(1, 1), (4.0_f64 / 3.0).ln());
        assert_eq!(bm25_tf(1, 1.8, bm25_length_norm(1.8, 7, 7.0)), 1.0);
    }
}
