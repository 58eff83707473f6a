//! The words of the corpus as they are written, for prefixes and typos. A stem will not do for those.

use std::ops::Range;

use rayon::prelude::*;

use super::postings::Block;
use crate::analysis::{Spellings, TermId, TermTable, Terms, is_unspaced, is_word_part};

const MAX_WORD_BYTES: usize = 64;

pub struct WordList {
    /// In lower case, and sorted.
    pub words: Terms,
    /// By word.
    pub terms: Vec<TermId>,
    /// By word, its [`letter_set`].
    pub letter_sets: Vec<u32>,
    /// Each letter that starts a word, with those words.
    pub first_letters: Vec<(char, Range<usize>)>,
}

impl WordList {
    /// Without a language no words are recorded, so the `terms` stand in for them.
    pub fn encode(spellings: &Spellings, terms: &Terms) -> Block {
        let is_listed = |word: &str| {
            word.len() <= MAX_WORD_BYTES
                && word.chars().all(is_word_part)
                && !word.starts_with(is_unspaced)
        };
        let ids: TermTable = terms.iter().collect();
        let own = terms.iter().zip(terms.iter()).filter(|_| spellings.words().next().is_none());
        let (mut seen, mut entries) = (TermTable::default(), Vec::new());
        for (word, term) in spellings.words().chain(own).filter(|(word, _)| is_listed(word)) {
            let Some(term) = ids.get(term) else { continue };
            let is_lower = word.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
            let word = if is_lower { seen.insert(word) } else { seen.insert(&word.to_lowercase()) };
            // Languages may stem a word differently. The smallest id is kept, whichever thread met it.
            match entries.get_mut(word as usize) {
                Some((_, known)) => *known = term.min(*known),
                None => entries.push((word, term)),
            }
        }
        let words = seen.terms();
        entries.par_sort_unstable_by_key(|&(word, _)| words.get(word));
        let sorted: Terms = entries.iter().map(|&(word, _)| words.get(word)).collect();
        let lengths: Vec<_> = sorted.iter().map(str::len).collect();
        let ids: Vec<_> = entries.iter().map(|&(_, term)| term).collect();
        Block::new(
            0,
            postcard::to_stdvec(&(sorted.parts().0, lengths, ids)).expect("lists have a length"),
        )
    }

    /// `None` unless each word has a term below `term_count`.
    pub fn decode(bytes: &[u8], term_count: usize) -> Option<Self> {
        let (text, lengths, terms): (String, _, Vec<TermId>) = postcard::from_bytes(bytes).ok()?;
        let words = Terms::from_lengths(text, lengths)?;
        let is_sound =
            terms.len() == words.len() && terms.iter().all(|&term| (term as usize) < term_count);
        let mut first_letters: Vec<(char, Range<usize>)> = Vec::new();
        for (at, word) in words.iter().enumerate() {
            let first = word.chars().next()?;
            match first_letters.last_mut() {
                Some((last, range)) if *last == first => range.end = at + 1,
                _ => first_letters.push((first, at..at + 1)),
            }
        }
        first_letters.retain(|(first, _)| first.is_alphabetic());
        is_sound.then(|| Self {
            letter_sets: words.iter().map(letter_set).collect(),
            first_letters,
            words,
            terms,
        })
    }
}

/// A bit for each letter that the word has. One edit changes at most two of them.
pub fn letter_set(word: &str) -> u32 {
    word.chars().fold(0, |set, c| set | 1 << (c as u32 % 32))
}

/// Those of the `sorted` terms that start with `prefix`.
pub fn starting_with(sorted: &Terms, prefix: &str) -> Range<usize> {
    let first_from =
        |text: &str| sorted.first_from(text).map_or(sorted.len(), |found| found as usize);
    let start = first_from(prefix);
    start..first_from(&format!("{prefix}{}", char::MAX)).max(start)
}
