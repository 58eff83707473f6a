//! Tells a minus that belongs to its word, as in `commit -m` and `-40`, from the operator.
//!
//! The index has the word without its minus, so the texts of a few documents decide.

use std::ops::Range;

use scp_base::error::Result;

use super::index::Index;
use super::matcher::Matcher;
use super::query_terms::QueryAnalyzer;
use super::retrieve::bm25;
use super::syntax::{Clause, MINUS_SIGNS, excluded_words, positive_leaves};
use super::top_rows::top_rows;
use crate::analysis::is_word_part;

/// Each word costs some texts, so only this many of a query are looked up.
pub const MAX_WORDS: usize = 16;
/// How many of the best documents that a minus would remove are read. A number or a short option
/// is also in many documents without its minus, so more are read for it.
const TEXTS_FOR_WORD: usize = 3;
const TEXTS_FOR_OPTION: usize = 32;

/// The places of the minus signs in `query` that are no operators. A note names each such word.
pub fn literal_signs(
    index: &Index,
    query: &str,
    clauses: &[Clause],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let mut excluded = excluded_words(query, clauses);
    excluded.truncate(MAX_WORDS);
    if excluded.is_empty() {
        return Ok(Vec::new());
    }
    let mut wanted: Vec<_> =
        positive_leaves(clauses).into_iter().map(|(leaf, _)| leaf.text.clone()).collect();
    if wanted.is_empty() {
        wanted.clone_from(&excluded);
    }
    let scores = plain_scores(index, query, wanted)?;
    let mut places = Vec::new();
    for place in excluded {
        let signed = query[place.clone()].trim_end_matches(|c| !is_word_part(c));
        let word = signed.trim_start_matches(MINUS_SIGNS);
        let is_option = word.len() <= 2 || !word.starts_with(char::is_alphabetic);
        let has_word = Matcher::new(index).phrase(word)?;
        let removed: Vec<_> =
            scores.iter().zip(has_word).map(|(score, has)| score * f64::from(has)).collect();
        let depth = if is_option { TEXTS_FOR_OPTION } else { TEXTS_FOR_WORD };
        for (rank, (row, _)) in top_rows(&removed, depth).into_iter().enumerate() {
            if !has_signed_word(&index.text(row)?, signed) {
                continue;
            }
            let id = &index.documents()[row].id;
            if is_option || rank == 0 {
                places.push(place.start);
                notes.push(format!(
                    "{signed:?} is searched for, because document {id:?} has it with its minus; NOT {word} leaves the word out"
                ));
            } else {
                notes.push(format!(
                    "{signed:?} leaves out document {id:?}, which has it with its minus; put it in quotes to search for it"
                ));
            }
            break;
        }
    }
    Ok(places)
}

/// By document, the BM25 of some `words` of `query`.
fn plain_scores(index: &Index, query: &str, words: Vec<Range<usize>>) -> Result<Vec<f64>> {
    let text = words.into_iter().map(|word| &query[word]).collect::<Vec<_>>().join(" ");
    let languages = index.contents.languages.iter();
    let terms =
        languages.map(|&language| QueryAnalyzer::new(index).terms_of_text(&text, language, true));
    Ok(bm25(index, &terms.collect::<Result<Vec<_>>>()?)?.scores)
}

/// `text` without the punctuation after it, if it is one word that starts with a minus or with two.
pub fn signed_word(text: &str) -> Option<&str> {
    let word = text.trim_end_matches(|c| !is_word_part(c));
    (word.starts_with(MINUS_SIGNS) && !word.contains(char::is_whitespace)).then_some(word)
}

/// Whether `text` has `signed` as a whole word. The hyphen of `x-ray` or `20-40` is no minus.
pub fn has_signed_word(text: &str, signed: &str) -> bool {
    let word = signed.trim_start_matches(MINUS_SIGNS);
    let signs = signed.chars().count() - word.chars().count();
    // The minus signs outside ASCII start with 0xe2.
    memchr::memchr2_iter(b'-', 0xe2, text.as_bytes()).any(|at| {
        if text[..at].ends_with(|c| is_word_part(c) || MINUS_SIGNS.contains(&c)) {
            return false;
        }
        let rest = text[at..].trim_start_matches(MINUS_SIGNS);
        rest.split_at_checked(word.len()).is_some_and(|(found, after)| {
            found.eq_ignore_ascii_case(word)
                && !after.starts_with(is_word_part)
                && text[at..text.len() - rest.len()].chars().count() == signs
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hyphen_within_a_word_is_no_minus() {
        for text in ["-40", "at −40°C", "(–40)", "x = -40."] {
            assert!(has_signed_word(text, "-40"), "{text}");
        }
        for text in ["20-40", "-400", "- 40", "--40", "“40”", "é-40", "-4é"] {
            assert!(!has_signed_word(text, "-40"), "{text}");
        }
        assert!(has_signed_word("git push --f", "--f"));
    }
}
