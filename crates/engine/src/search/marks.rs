//! Puts back the marks that a query was typed without: `lodzi` for `Łodzi`.
//!
//! Where such letters are distinct, the index keeps them apart. So this is only for words that it lacks.

use std::sync::LazyLock;

use scp_base::error::Result;
use unicode_normalization::UnicodeNormalization;

use super::index::Index;
use crate::analysis::{Language, SUBWORD_CHARACTERS, SUBWORD_MARK, Scratch, WORD_EDGES};

/// How many spellings of a word's start are followed.
const MAX_SPELLINGS: usize = 64;
const MAX_WORD_BYTES: usize = 40;

/// By ASCII code, the small letters that are typed as it.
static LETTERS: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
    let mut letters: Vec<_> = ('\0'..='\x7f').map(|c| vec![c]).collect();
    for c in ('à'..='ɏ').chain('ḁ'..='ỹ').filter(|c| c.is_lowercase()) {
        let stroked =
            [('ł', 'l'), ('đ', 'd'), ('ø', 'o'), ('ı', 'i')].into_iter().find(|pair| pair.0 == c);
        let base = stroked.map(|(_, base)| base).or_else(|| c.nfd().next());
        if let Some(same) = base.and_then(|base| letters.get_mut(base as usize)) {
            same.push(c);
        }
    }
    letters
});

/// `text`, which is ASCII, with each unknown word replaced by its spellings in the index.
pub fn restore_marks(
    index: &Index,
    text: &str,
    language: Language,
    scratch: &mut Scratch,
) -> Result<String> {
    let mut is_known = |word: &str| -> Result<bool> {
        let terms = index.analyzed(word, Some(language), scratch)?;
        let mut whole = terms.iter().filter(|term| !term.starts_with(SUBWORD_MARK));
        Ok(whole.all(|term| index.contents.terms.find(term).is_some()))
    };
    let mut restored = String::new();
    for piece in text.split_inclusive(|c: char| !c.is_ascii_alphanumeric()) {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        let mut spellings = Vec::new();
        if word.len() <= MAX_WORD_BYTES && !is_known(word)? {
            for spelling in spellings_in_index(index, word, language) {
                spellings.extend(is_known(&spelling)?.then_some(spelling));
            }
        }
        restored += &if spellings.is_empty() { word.into() } else { spellings.join(" ") };
        restored += &piece[word.len()..];
    }
    Ok(restored)
}

/// Grows the word a letter at a time, and keeps the spellings whose parts are all in the index.
fn spellings_in_index(index: &Index, word: &str, language: Language) -> Vec<String> {
    let may_start_a_word = |start: &String| {
        if language.spaces_syllables() {
            return index.contents.terms.has_prefix(start);
        }
        let edged: Vec<_> = [WORD_EDGES[0]].into_iter().chain(start.chars()).collect();
        let part = &edged[edged.len().saturating_sub(SUBWORD_CHARACTERS)..];
        index.contents.terms.has_prefix(&[SUBWORD_MARK].iter().chain(part).collect::<String>())
    };
    word.bytes().fold(vec![String::new()], |starts, typed| {
        let letters = &LETTERS[usize::from(typed.to_ascii_lowercase())];
        let longer =
            starts.iter().flat_map(|start| letters.iter().map(move |c| format!("{start}{c}")));
        longer.filter(may_start_a_word).take(MAX_SPELLINGS).collect()
    })
}
