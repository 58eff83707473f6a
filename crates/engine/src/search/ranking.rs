//! Scores documents by the words of a query: all of them by counts, and the best again by positions.

use std::collections::BTreeMap;

use scp_base::error::Result;

use super::index::Index;
use super::postings::PostingList;
use super::query_terms::{QueryTerm, QueryTerms};
use super::scoring::{Evidence, bm25_tf};
use crate::analysis::{TermId, is_unspaced};
use crate::tfidf::top_k;

/// Positions are read for this many of the weightiest terms.
const RESCORED_TERMS: usize = 48;

/// A term of the query in any of the index's languages, which share many.
pub struct ScoredTerm<'a> {
    id: TermId,
    list: PostingList<'a>,
    /// By language.
    weights: Vec<f64>,
}

impl Index {
    /// By document, and the terms for [`Index::rescore`].
    pub(super) fn bm25(&self, queries: &[QueryTerms]) -> Result<(Vec<f64>, Vec<ScoredTerm<'_>>)> {
        let terms = self.scored_terms(queries, |_, term| {
            f64::from(term.count) * self.idf(term.id) * term.boost
        })?;
        let scores =
            self.accumulate(&terms, |row, count| bm25_tf(count, self.k1, self.length_norms[row]));
        Ok((scores, terms))
    }

    pub(super) fn cosine(&self, queries: &[QueryTerms]) -> Result<(Vec<f64>, Vec<ScoredTerm<'_>>)> {
        let (options, dictionary) = (&self.contents.options, &self.contents.terms);
        let weight = |term: &QueryTerm| {
            options.term_weight(term.count) * dictionary.idf(term.id) * term.boost
        };
        let norm = |query: &QueryTerms| {
            query.terms.iter().map(|term| weight(term).powi(2)).sum::<f64>().sqrt()
        };
        let norms: Vec<_> = queries.iter().map(norm).collect();
        // A weight above zero also means that neither norm is zero.
        let terms = self.scored_terms(queries, |language, term| {
            if weight(term) > 0.0 {
                weight(term) / norms[language] * dictionary.idf(term.id)
            } else {
                0.0
            }
        })?;
        Ok((
            self.accumulate(&terms, |row, count| {
                options.term_weight(count) / self.documents()[row].norm
            }),
            terms,
        ))
    }

    /// In rising order.
    fn scored_terms(
        &self,
        queries: &[QueryTerms],
        weight: impl Fn(usize, &QueryTerm) -> f64,
    ) -> Result<Vec<ScoredTerm<'_>>> {
        let mut by_term = BTreeMap::new();
        for (language, query) in queries.iter().enumerate() {
            for term in &query.terms {
                by_term.entry(term.id).or_insert_with(|| vec![0.0; queries.len()])[language] =
                    weight(language, term);
            }
        }
        by_term
            .into_iter()
            .map(|(id, weights)| Ok(ScoredTerm { id, list: self.postings(id)?, weights }))
            .collect()
    }

    /// By document, the sum over its language's terms of their weight times `tf` of their count there.
    fn accumulate(&self, terms: &[ScoredTerm<'_>], tf: impl Fn(usize, u32) -> f64) -> Vec<f64> {
        let mut scores = vec![0.0; self.documents().len()];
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
                let weight = weights[self.language_index(row)];
                if weight > 0.0 {
                    scores[row] += weight * tf(row, posting.count);
                }
            }
        }
        scores
    }

    /// Sets the score of a document that has none of the [`QueryTerms::required`] groups to zero.
    pub(super) fn keep_required(
        &self,
        queries: &[QueryTerms],
        terms: &[ScoredTerm<'_>],
        scores: &mut [f64],
    ) {
        if queries.iter().all(|query| query.required.is_none()) {
            return;
        }
        let mut is_hit = vec![false; scores.len()];
        let list_of =
            |term: &TermId| Some(&terms[terms.binary_search_by_key(term, |it| it.id).ok()?].list);
        for (language, query) in queries.iter().enumerate() {
            for group in query.required.iter().flatten() {
                let Some(lists) = group.iter().map(list_of).collect::<Option<Vec<_>>>() else {
                    continue;
                };
                let has_all = |row: usize| lists.iter().all(|list| list.find(row).is_some());
                let (own, rarest) = (
                    self.rows_in_language(language),
                    lists.iter().min_by_key(|it| it.postings.len()),
                );
                match rarest {
                    // A few foreign documents must not make every search slow.
                    Some(rarest) if own.len() < rarest.postings.len() / 8 => {
                        own.iter().for_each(|&row| is_hit[row] = is_hit[row] || has_all(row));
                    }
                    _ => {
                        for row in rarest.into_iter().flat_map(|list| list.rows()) {
                            is_hit[row] =
                                is_hit[row] || self.language_index(row) == language && has_all(row);
                        }
                    }
                }
            }
        }
        for (language, _) in
            queries.iter().enumerate().filter(|(_, query)| query.required.is_some())
        {
            for &row in self.rows_in_language(language).iter().filter(|&&row| !is_hit[row]) {
                scores[row] = 0.0;
            }
        }
    }

    /// Adds to the scores of `rows` what the places of the terms say. No score falls, so the rest stay below them.
    pub(super) fn rescore(
        &self,
        queries: &[QueryTerms],
        terms: &[ScoredTerm<'_>],
        rows: &[usize],
        scores: &mut [f64],
    ) {
        // One character of a script without spaces is less than a word, and its place says little.
        let is_word = |term: &ScoredTerm<'_>| {
            term.list.has_positions() && !self.contents.terms.term(term.id).starts_with(is_unspaced)
        };
        let weightiest = terms.iter().enumerate().filter(|(_, term)| is_word(term));
        let weightiest =
            weightiest.map(|(at, term)| (at, term.weights.iter().copied().fold(0.0, f64::max)));
        let chosen: Vec<_> =
            top_k(weightiest, RESCORED_TERMS).into_iter().map(|(at, _)| &terms[at]).collect();
        let place = |id: TermId| chosen.iter().position(|term| term.id == id);
        let evidence_for = |(language, query): (usize, &QueryTerms)| {
            let pairs = query
                .pairs
                .iter()
                .take(RESCORED_TERMS)
                .filter_map(|&[a, b]| Some([place(a)?, place(b)?]));
            Evidence::new(chosen.iter().map(|term| term.weights[language]).collect(), pairs)
        };
        let mut by_language: Vec<_> = queries.iter().enumerate().map(evidence_for).collect();
        // Term by term, the searches are equally long and independent, so the processor overlaps them.
        let mut found = Vec::with_capacity(chosen.len() * rows.len());
        for term in &chosen {
            found.extend(rows.iter().map(|&row| term.list.find(row)));
        }
        for (rank, &row) in rows.iter().enumerate() {
            let evidence = &mut by_language[self.language_index(row)];
            for (at, term) in chosen.iter().enumerate() {
                if let Some(posting) = found[at * rows.len() + rank] {
                    evidence.add(at, term.list.positions(posting), self.documents()[row].starts);
                }
            }
            scores[row] += evidence.take_score();
        }
    }
}
