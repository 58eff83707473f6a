//! Adds what the places of the query's terms say: in the opening, in a tag, or close together.

use scp_base::error::Result;

use super::{Candidates, Rescorer, Search};
use crate::analysis::{TermId, is_unspaced};
use crate::search::query_terms::QueryTerms;
use crate::search::retrieve::ScoredTerm;
use crate::search::scoring::Evidence;
use crate::search::top_rows::top_rows;
use crate::tfidf::top_k;

/// Positions are read for this many of the weightiest terms.
const RESCORED_TERMS: usize = 48;

/// No score falls, so the documents that are not read stay below those that are.
pub struct PositionBoost {
    /// How many of the top documents are read.
    pub depth: usize,
}

impl Rescorer for PositionBoost {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()> {
        let index = search.index;
        let Candidates { scores, terms, .. } = candidates;
        let rows = top_rows(scores, self.depth);
        // One character of a script without spaces is less than a word, and its place says little.
        let is_word = |term: &ScoredTerm<'_>| {
            term.list.has_positions()
                && !index.contents.terms.term(term.id).starts_with(is_unspaced)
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
        let mut by_language: Vec<_> =
            search.parsed.terms.iter().enumerate().map(evidence_for).collect();
        // Term by term, the searches are equally long and independent, so the processor overlaps them.
        let mut found = Vec::with_capacity(chosen.len() * rows.len());
        for term in &chosen {
            found.extend(rows.iter().map(|&(row, _)| term.list.find(row)));
        }
        for (rank, &(row, _)) in rows.iter().enumerate() {
            let evidence = &mut by_language[index.language_index(row)];
            for (at, term) in chosen.iter().enumerate() {
                if let Some(posting) = found[at * rows.len() + rank] {
                    evidence.add(at, term.list.positions(posting), index.documents()[row].starts);
                }
            }
            scores[row] += evidence.take_score();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::rescore::testing::{rescored, words};

    #[test]
    fn the_order_of_the_query_wins_among_the_documents_that_are_read() {
        let texts = ["tank acid", "acid tank", "acid tank"];
        let scores = rescored(&PositionBoost { depth: 2 }, &texts, &words("acid tank"));
        assert!(scores[1] > scores[0] && scores[0] > 1.0, "{scores:?}");
        assert_eq!(scores[2], 1.0);
    }
}
