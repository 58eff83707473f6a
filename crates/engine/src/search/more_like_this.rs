//! The terms that set a document or a draft apart, for a search for what is like it.

use std::collections::BTreeMap;

use scp_base::error::Result;

use super::index::Index;
use super::query_terms::{QueryAnalyzer, QueryTerm, QueryTerms, count};
use super::scoring::opening_weight;
use crate::analysis::{Language, SUBWORD_MARK, TermId, english_function_words};
use crate::tfidf::top_k;

const CHOSEN_TERMS: usize = 40;
/// How much more an occurrence at the very start counts. A text first says what it is about.
const OPENING_WEIGHT: f64 = 2.0;

/// All terms of a text, and those that set it apart. Its subject ends at `subject_end`, and a
/// term must be in more than `own` documents.
pub fn terms_of_document(
    index: &Index,
    text: &str,
    subject_end: usize,
    language: Option<Language>,
    own: u32,
) -> Result<[QueryTerms; 2]> {
    let dictionary = &index.contents.terms;
    let (subject, aside) = text.split_at(text.floor_char_boundary(subject_end));
    let terms_of = |text: &str| index.analyzed(text, language, &mut index.scratch());
    let mut spelt = terms_of(subject)?;
    let subject_length = spelt.len();
    spelt.append(&mut terms_of(aside)?);
    let all = spelt.iter().filter_map(|term| dictionary.find(term));
    let mut counts = BTreeMap::<TermId, f64>::new();
    let mut position = 0;
    for spelt in if subject_length > 0 { &spelt[..subject_length] } else { &spelt } {
        position += u32::from(!spelt.starts_with(SUBWORD_MARK));
        if let Some(term) = dictionary.find(spelt) {
            *counts.entry(term).or_default() += 1.0 + OPENING_WEIGHT * opening_weight(position);
        }
    }
    // By their stems, which may be no words: `any` becomes `ani`.
    for stem in terms_of(&english_function_words().collect::<Vec<_>>().join(" "))? {
        dictionary.find(&stem).and_then(|term| counts.remove(&term));
    }
    // Numbers are rare, but two texts that share one are seldom alike.
    let is_content = |stem: &str| {
        let language = language.unwrap_or(Language::ENGLISH).for_word(stem);
        !(stem.contains(char::is_numeric)
            || stem.starts_with(SUBWORD_MARK)
            || language.is_function_word(stem))
    };
    counts.retain(|&term, _| dictionary.frequency(term) > own && is_content(dictionary.term(term)));
    let chosen = top_k(
        counts.iter().map(|(&term, count)| (term, count.ln_1p() * index.idf(term))),
        CHOSEN_TERMS,
    );
    let term = |&(id, _): &(TermId, f64)| QueryTerm { id, count: 1, boost: counts[&id].ln_1p() };
    let distinctive = QueryAnalyzer::new(index).with_highlights(chosen.iter().map(term).collect());
    Ok([QueryTerms { terms: count(all, 1.0), ..distinctive.clone() }, distinctive])
}
