//! The first step of ranking: a score for every document, from the counts of its terms or its vectors.

use std::collections::BTreeMap;

use scp_base::error::Result;

use super::index::Index;
use super::postings::PostingList;
use super::query::Method;
use super::query_terms::{QueryTerm, QueryTerms};
use super::scoring::bm25_tf;
use super::searcher::{Candidates, Search};
use crate::analysis::TermId;

/// The score of a document that the operators ask for, although no term ranks it.
const LOWEST_SCORE: f64 = 1e-6;

/// A term of the query in any of the index's languages, which share many.
pub struct ScoredTerm<'a> {
    pub id: TermId,
    pub list: PostingList<'a>,
    /// The term's weight in each language.
    pub weights: Vec<f64>,
}

pub fn retrieve<'a>(search: &Search<'a>) -> Result<Candidates<'a>> {
    let Search { index, parsed, .. } = *search;
    let mut candidates = match search.query.method {
        Method::Bm25 | Method::Hybrid(_) => bm25(index, &parsed.terms)?,
        Method::Tfidf => cosine(index, &parsed.terms)?,
        Method::Semantic(embeddings) => {
            let similarities = embeddings.compare_all(search)?;
            let scores = similarities.scores.clone();
            return Ok(Candidates { scores, terms: Vec::new(), similarities: Some(similarities) });
        }
    };
    if parsed.allows_only_hits {
        candidates.scores.iter_mut().for_each(|score| *score = score.max(LOWEST_SCORE));
    } else {
        keep_required(index, &parsed.terms, &candidates.terms, &mut candidates.scores);
    }
    Ok(candidates)
}

pub fn bm25<'a>(index: &'a Index, queries: &[QueryTerms]) -> Result<Candidates<'a>> {
    let terms = scored_terms(index, queries, |_, term| {
        f64::from(term.count) * index.idf(term.id) * term.boost
    })?;
    let scores =
        accumulate(index, &terms, |row, count| bm25_tf(count, index.k1, index.length_norms[row]));
    Ok(Candidates { scores, terms, similarities: None })
}

fn cosine<'a>(index: &'a Index, queries: &[QueryTerms]) -> Result<Candidates<'a>> {
    let options = &index.contents.options;
    let dictionary = &index.contents.terms;
    let weight =
        |term: &QueryTerm| options.term_weight(term.count) * dictionary.idf(term.id) * term.boost;
    let norm = |query: &QueryTerms| {
        query.terms.iter().map(|term| weight(term).powi(2)).sum::<f64>().sqrt()
    };
    let norms: Vec<_> = queries.iter().map(norm).collect();
    // A weight above zero also means that neither norm is zero.
    let terms = scored_terms(index, queries, |language, term| {
        if weight(term) > 0.0 {
            weight(term) / norms[language] * dictionary.idf(term.id)
        } else {
            0.0
        }
    })?;
    let scores = accumulate(index, &terms, |row, count| {
        options.term_weight(count) / index.documents()[row].norm
    });
    Ok(Candidates { scores, terms, similarities: None })
}

/// The terms of all languages with their postings, by rising id.
fn scored_terms<'a>(
    index: &'a Index,
    queries: &[QueryTerms],
    weight: impl Fn(usize, &QueryTerm) -> f64,
) -> Result<Vec<ScoredTerm<'a>>> {
    let mut by_term = BTreeMap::new();
    for (language, query) in queries.iter().enumerate() {
        for term in &query.terms {
            by_term.entry(term.id).or_insert_with(|| vec![0.0; queries.len()])[language] =
                weight(language, term);
        }
    }
    by_term
        .into_iter()
        .map(|(id, weights)| Ok(ScoredTerm { id, list: index.postings(id)?, weights }))
        .collect()
}

/// By document, the sum over its language's terms of their weight times `tf` of their count there.
fn accumulate(index: &Index, terms: &[ScoredTerm<'_>], tf: impl Fn(usize, u32) -> f64) -> Vec<f64> {
    let mut scores = vec![0.0; index.documents().len()];
    for ScoredTerm { list, weights, .. } in terms {
        if weights.iter().all(|&weight| weight == weights[0] && weight > 0.0) {
            for posting in &*list.postings {
                scores[posting.row as usize] +=
                    weights[0] * tf(posting.row as usize, posting.count);
            }
            continue;
        }
        for posting in &*list.postings {
            let row = posting.row as usize;
            let weight = weights[index.language_index(row)];
            if weight > 0.0 {
                scores[row] += weight * tf(row, posting.count);
            }
        }
    }
    scores
}

/// Sets the score of a document that has none of the [`QueryTerms::required`] groups to zero.
fn keep_required(
    index: &Index,
    queries: &[QueryTerms],
    terms: &[ScoredTerm<'_>],
    scores: &mut [f64],
) {
    if queries.iter().all(|query| query.required.is_none()) {
        return;
    }
    let mut is_hit = vec![false; scores.len()];
    let list_of = |term: &TermId| {
        Some(&terms[terms.binary_search_by_key(term, |scored| scored.id).ok()?].list)
    };
    for (language, query) in queries.iter().enumerate() {
        for group in query.required.iter().flatten() {
            let Some(lists) = group.iter().map(list_of).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let has_all = |row: usize| lists.iter().all(|list| list.find(row).is_some());
            let own = index.rows_in_language(language);
            let rarest = lists.iter().min_by_key(|list| list.postings.len());
            match rarest {
                // A few foreign documents must not make every search slow.
                Some(rarest) if own.len() < rarest.postings.len() / 8 => {
                    own.iter().for_each(|&row| is_hit[row] = is_hit[row] || has_all(row));
                }
                _ => {
                    for row in rarest.into_iter().flat_map(|list| list.rows()) {
                        is_hit[row] =
                            is_hit[row] || index.language_index(row) == language && has_all(row);
                    }
                }
            }
        }
    }
    for (language, _) in queries.iter().enumerate().filter(|(_, query)| query.required.is_some()) {
        for &row in index.rows_in_language(language).iter().filter(|&&row| !is_hit[row]) {
            scores[row] = 0.0;
        }
    }
}
