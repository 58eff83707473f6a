//! The words of the corpus as they are written, for prefixes and typos. A stem will not do for those.

use std::borrow::Cow;
use std::ops::Range;

use super::postings::Block;
use crate::analysis::{Spellings, TermId, TermTable, Terms, is_unspaced, is_word_part};
use crate::tfidf::sorted_union;

const MAX_WORD_BYTES: usize = 64;

pub struct WordList {
    /// The words are in lower case, and sorted.
    pub words: Terms,
    /// The term of each word.
    pub terms: Vec<TermId>,
    /// By word, its [`letter_set`].
    pub letter_sets: Vec<u32>,
    /// Each letter that starts a word, with those words.
    pub first_letters: Vec<(char, Range<usize>)>,
}

/// The words that one thread met, each with that thread's number for its term.
#[derive(Default)]
pub struct ListedWords {
    words: Terms,
    terms: Vec<TermId>,
}

impl ListedWords {
    /// Without a language no words are recorded, so the `terms` stand in for them.
    pub fn new(spellings: &Spellings, terms: &TermTable) -> Self {
        let stand_ins = if spellings.words().next().is_none() { terms.terms().len() } else { 0 };
        let own = terms.terms().iter().take(stand_ins).map(|term| (term, term));
        let mut listed = Self::default();
        for (word, term) in
            spellings.words().chain(own).filter(|(word, _)| word.len() <= MAX_WORD_BYTES)
        {
            let is_plain =
                word.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
            let is_listed =
                is_plain || word.chars().all(is_word_part) && !word.starts_with(is_unspaced);
            if is_listed && let Some(term) = terms.get(term) {
                listed.words.push(&if is_plain {
                    Cow::from(word)
                } else {
                    word.to_lowercase().into()
                });
                listed.terms.push(term);
            }
        }
        listed
    }
}

impl WordList {
    /// `renumbered` has the ids of each thread's terms.
    pub fn encode(lists: Vec<ListedWords>, renumbered: &[Vec<TermId>]) -> Block {
        let (words, terms): (Vec<_>, Vec<_>) =
            lists.into_iter().map(|list| (list.words, list.terms)).unzip();
        let (sorted, places) = sorted_union(&words);
        let mut ids = vec![TermId::MAX; sorted.len()];
        for ((places, terms), renumbered) in places.iter().zip(terms).zip(renumbered) {
            for (&place, term) in places.iter().zip(terms) {
                // Languages may stem a word differently. The smallest id is kept, whichever thread met it.
                ids[place as usize] = ids[place as usize].min(renumbered[term as usize]);
            }
        }
        let lengths: Vec<_> = sorted.iter().map(str::len).collect();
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
