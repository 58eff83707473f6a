//! The measures of association: between a term and a group of documents, and between two terms.

use super::tally::{Tally, TermTally};
use crate::analysis::TermId;
use crate::tfidf::top_k;

/// A term that one group has more often than another.
#[derive(Debug, Clone, Copy)]
pub struct Contrast {
    pub term: TermId,
    pub own: TermTally,
    pub other_count: u64,
    /// The binary logarithm of how many times as often it occurs (Hardie, 2014).
    pub log_ratio: f64,
    /// The log-likelihood ratio (Dunning, 1993), which is higher the less this can be chance.
    pub g2: f64,
}

/// The `top` terms by G² that a group of so many `documents` has more often than the other group,
/// and that are spread over it. `words` are the lengths of the two, and `other_count` gives `None`
/// for a term that is not wanted.
pub fn contrasts(
    own: &Tally,
    documents: usize,
    words: [usize; 2],
    other_count: impl Fn(TermId) -> Option<u64>,
    top: usize,
) -> Vec<Contrast> {
    let words = words.map(|length| length as f64);
    let measure = |(term, own): (TermId, TermTally)| {
        let other_count = other_count(term)?;
        let counts = [own.count as f64, other_count as f64];
        // Half an occurrence stands in for none.
        let log_ratio = (counts[0] / words[0] / (counts[1].max(0.5) / words[1])).log2();
        let is_more_common = counts[0] * words[1] > counts[1] * words[0];
        is_more_common.then(|| Contrast {
            term,
            own,
            other_count,
            log_ratio,
            g2: g2(counts, words),
        })
    };
    let spread = own.iter().filter(|(_, tally)| tally.spread() >= least_spread(documents));
    let scores = spread.filter_map(measure).map(|contrast| (contrast.term, contrast.g2));
    top_k(scores, top).into_iter().filter_map(|(term, _)| measure((term, own.get(term)))).collect()
}

/// A name that fills two documents says nothing about two hundred.
fn least_spread(documents: usize) -> f64 {
    let size = documents as f64;
    if documents == 1 { 0.0 } else { (0.4 * size).clamp(1.5, (size / 25.0).clamp(2.5, 20.0)) }
}

/// Of the table with the term and all other words, in each of the two groups.
fn g2(counts: [f64; 2], words: [f64; 2]) -> f64 {
    let share = (counts[0] + counts[1]) / (words[0] + words[1]);
    let cell = |observed: f64, expected: f64| {
        if observed > 0.0 { observed * (observed / expected).ln() } else { 0.0 }
    };
    let group = |at: usize| {
        cell(counts[at], words[at] * share)
            + cell(words[at] - counts[at], words[at] * (1.0 - share))
    };
    2.0 * (group(0) + group(1))
}

/// Rychlý's measure (2008) of two terms that meet so often. It is 14 if they occur only together.
pub fn log_dice(together: u64, first: u64, second: u64) -> f64 {
    14.0 + (2.0 * together as f64 / (first + second) as f64).log2()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tfidf::{CountRow, TermCount};

    #[test]
    fn a_term_of_two_documents_does_not_describe_ten() {
        // Term 0 is twice in each document, term 1 fills two, and term 2 fills one and is in one more.
        let document = |row: u32| {
            let counts =
                [2, if row < 2 { 90 } else { 0 }, [200, 1].get(row as usize).copied().unwrap_or(0)];
            (0..)
                .zip(counts)
                .filter(|&(_, count)| count > 0)
                .map(|(term, count)| TermCount { term, count })
                .collect()
        };
        let documents: Vec<CountRow> = (0..10).map(document).collect();
        let mut tally = Tally::new(3);
        tally.count(&documents, &(0..10).collect::<Vec<_>>());
        let [found] = contrasts(&tally, 10, [1000, 2000], |_| Some(5), 9)[..] else { panic!() };
        assert_eq!(
            (found.term, found.own.count, found.own.documents, found.log_ratio),
            (0, 20, 10, 3.0)
        );
        // This is what scipy's chi2_contingency gives for the log-likelihood without a correction.
        assert!((found.g2 - 23.185_311).abs() < 1e-6, "{}", found.g2);
    }
}
