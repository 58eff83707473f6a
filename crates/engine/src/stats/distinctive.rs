//! The terms that set a group of documents apart from the rest.

use std::collections::BTreeMap;

use crate::tfidf::{Counts, top_k};

/// For each group of rows, its `top` terms by the z-score of the share of documents that have them.
/// A term in several fields counts where it stands out most.
pub fn distinctive_terms<'a>(
    fields: &'a [Counts],
    groups: &[&[usize]],
    top: usize,
    is_wanted: impl Fn(&str) -> bool,
) -> Vec<Vec<&'a str>> {
    let all = groups.concat();
    let totals: Vec<_> = fields.iter().map(|counts| counts.document_frequencies(&all)).collect();
    let group_terms = |rows: &[usize]| {
        let inside = rows.len() as f64;
        let outside = (all.len() - rows.len()) as f64;
        let mut scores = BTreeMap::new();
        for (counts, totals) in fields.iter().zip(&totals) {
            for (term, (within, total)) in
                counts.terms.iter().zip(counts.document_frequencies(rows).into_iter().zip(totals))
            {
                let within = f64::from(within);
                let total = f64::from(*total);
                let pooled = total / (inside + outside);
                let z = (within / inside - (total - within) / outside)
                    / (pooled * (1.0 - pooled) * (1.0 / inside + 1.0 / outside)).sqrt();
                if within > 1.0 && z > 0.0 && is_wanted(term) {
                    scores.entry(term).and_modify(|score| *score = z.max(*score)).or_insert(z);
                }
            }
        }
        top_k(scores, top).into_iter().map(|(term, _)| term).collect()
    };
    groups.iter().map(|rows| group_terms(rows)).collect()
}
