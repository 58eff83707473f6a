//! What sets each cluster apart: its terms, how well those go together, and its typical documents.

use rayon::prelude::*;

use super::kmeans::Clustering;
use super::points::{Points, dot};
use super::sparse::Sparse;
use super::terms::TopicTerms;
use crate::analysis::TermId;
use crate::keywords::WordClass;
use crate::tfidf::top_k;

const TERMS_PER_TOPIC: usize = 10;
const COMMON_SHARE: f64 = 0.8;

#[derive(Debug, Clone)]
pub struct Topic {
    /// Its most telling terms, as they are usually written.
    pub terms: Vec<String>,
    pub(super) term_ids: Vec<TermId>,
    /// The mean NPMI of the pairs of its terms, from -1 if they never meet to 1 if they always do.
    pub coherence: f64,
    /// Its documents, the most typical first.
    pub rows: Vec<usize>,
}

/// No topic of `assignments` is without documents.
pub fn topics(terms: &TopicTerms, vectors: &Points, assignments: &[usize]) -> Vec<Topic> {
    let count = assignments.iter().max().map_or(0, |last| last + 1);
    let centres = Clustering::from_labels(vectors, assignments.to_vec(), count).centres;
    let mut members = vec![Vec::new(); count];
    for (row, &topic) in assignments.iter().enumerate() {
        members[topic].push(row);
    }
    let by_term = terms.matrix.transposed();
    let candidates: Vec<_> =
        members.par_iter().map(|rows| telling_terms(&terms.matrix, &by_term, rows)).collect();
    let mut written: Vec<Vec<_>> = candidates
        .iter()
        .map(|ids| ids.iter().map(|&id| terms.terms.get(id).to_owned()).collect())
        .collect();
    terms.spellings.spell(written.iter_mut().flatten());
    let describe = |(topic, (rows, words)): (usize, (Vec<usize>, Vec<String>))| {
        let mut shown: Vec<_> = candidates[topic].iter().copied().zip(words).collect();
        // Words that any document may have are shown only for want of others.
        shown.sort_by_key(|(term, word)| {
            by_term.row(*term as usize).len() as f64 > COMMON_SHARE * assignments.len() as f64
                || terms.is_english() && WordClass::is_empty_word(word)
        });
        let (term_ids, words): (Vec<_>, _) = shown.into_iter().take(TERMS_PER_TOPIC).unzip();
        let typicality = |&row: &usize| (row, f64::from(dot(vectors.row(row), centres.row(topic))));
        let rows = top_k(rows.iter().map(typicality), rows.len())
            .into_iter()
            .map(|(row, _)| row)
            .collect();
        Topic { terms: words, coherence: coherence(&by_term, &term_ids), term_ids, rows }
    };
    members.into_par_iter().zip(written).enumerate().map(describe).collect()
}

/// The terms that many of `rows` have, and few other documents: by p · log²(p / q), where p is a
/// term's share of all uses in the topic and q in the corpus. A document uses a term once.
fn telling_terms(by_document: &Sparse, by_term: &Sparse, rows: &[usize]) -> Vec<TermId> {
    let inside = by_document.select(rows).column_counts();
    let inside_total: f64 = inside.iter().copied().map(f64::from).sum();
    let total: usize = by_term.rows().map(<[_]>::len).sum();
    let score = |(term, count): (TermId, u32)| {
        let share = f64::from(count) / inside_total;
        let usual = by_term.row(term as usize).len() as f64 / total as f64;
        // The small addition ranks by frequency where no term stands out.
        (term, share * ((share / usual).ln().max(0.0).powi(2) + 1e-6))
    };
    let scores = (0..).zip(inside.iter().copied()).filter(|&(_, count)| count > 0).map(score);
    top_k(scores, 2 * TERMS_PER_TOPIC).into_iter().map(|(term, _)| term).collect()
}

fn coherence(by_term: &Sparse, terms: &[TermId]) -> f64 {
    let mut values = Vec::new();
    let mut has_term = vec![false; by_term.width];
    for (at, &term) in terms.iter().enumerate() {
        let own = by_term.row(term as usize);
        has_term.fill(false);
        own.iter().for_each(|&(row, _)| has_term[row as usize] = true);
        for &other in &terms[..at] {
            let others = by_term.row(other as usize);
            let both = others.iter().filter(|&&(row, _)| has_term[row as usize]).count();
            values.push(npmi(own.len(), others.len(), both, by_term.width));
        }
    }
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// Normalized pointwise mutual information (Bouma, 2009), from numbers of documents.
fn npmi(first: usize, second: usize, both: usize, all: usize) -> f64 {
    let share = |count: usize| count as f64 / all as f64;
    match both {
        0 => -1.0,
        _ if both == all => 1.0,
        _ => (share(both) / (share(first) * share(second))).ln() / -share(both).ln(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn npmi_runs_from_never_over_chance_to_always() {
        assert_eq!([npmi(5, 5, 0, 20), npmi(10, 10, 5, 20), npmi(5, 5, 5, 20)], [-1.0, 0.0, 1.0]);
    }
}
