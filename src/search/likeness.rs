//! The terms that set a document or a draft apart, for a search for what is like it.

use std::collections::BTreeMap;

use super::index::Index;
use super::query_terms::{QueryTerm, QueryTerms, count};
use super::scoring::opening_weight;
use crate::analysis::{FunctionWord, Language, SUBWORD_MARK, TermId};
use crate::error::Result;
use crate::tfidf::top_k;

const CHOSEN_TERMS: usize = 40;
/// How much more an occurrence at the very start counts. A text first says what it is about.
const OPENING_WEIGHT: f64 = 2.0;
/// What an occurrence counts outside the part that says what the text is about.
const ASIDE_WEIGHT: f64 = 0.05;

impl Index {
    /// All terms of a text, and those that set it apart. Its subject ends at `subject_end`, and a
    /// term must be in more than `own` documents.
    pub(super) fn terms_of_document(
        &self,
        text: &str,
        subject_end: usize,
        language: Option<Language>,
        own: u32,
    ) -> Result<[QueryTerms; 2]> {
        let dictionary = &self.contents.terms;
        let (subject, aside) = text.split_at(text.floor_char_boundary(subject_end));
        let (mut all, mut counts) = (Vec::new(), BTreeMap::<TermId, f64>::new());
        for (part, is_subject) in [(subject, true), (aside, false)] {
            let mut position = 0;
            for spelt in self.analyzed(part, language, &mut self.scratch())? {
                position += u32::from(!spelt.starts_with(SUBWORD_MARK));
                let Some(term) = dictionary.find(&spelt) else { continue };
                all.push(term);
                let weight = if is_subject {
                    1.0 + OPENING_WEIGHT * opening_weight(position)
                } else {
                    ASIDE_WEIGHT
                };
                *counts.entry(term).or_default() += weight;
            }
        }
        // Numbers are rare, but two texts that share one are seldom alike.
        let has_meaning = |stem: &str| {
            let language = language.unwrap_or(Language::ENGLISH).of_word(stem);
            !(stem.contains(char::is_numeric)
                || stem.starts_with(SUBWORD_MARK)
                || language.is_function_word(stem)
                || FunctionWord::of(stem).is_some())
        };
        counts.retain(|&term, _| {
            dictionary.frequency(term) > own && has_meaning(dictionary.term(term))
        });
        let chosen = top_k(
            counts.iter().map(|(&term, count)| (term, count.ln_1p() * self.idf(term))),
            CHOSEN_TERMS,
        );
        let term =
            |&(id, _): &(TermId, f64)| QueryTerm { id, count: 1, boost: counts[&id].ln_1p() };
        let distinctive = self.of_terms(chosen.iter().map(term).collect());
        Ok([QueryTerms { terms: count(all.into_iter(), 1.0), ..distinctive.clone() }, distinctive])
    }
}
