//! Tells the dot of an abbreviation from the end of a sentence.

use std::ops::Range;

use crate::analysis::{FunctionWord, Readings};

/// These stand before a person's name, and say nothing of who it is.
const HONORIFICS: [&str; 4] = ["dr", "mr", "mrs", "prof"];
/// These stand before a name too.
const TITLES: [&str; 16] = [
    "ms", "st", "mt", "ft", "gen", "col", "maj", "capt", "cpt", "lt", "sgt", "cpl", "pvt", "rev",
    "sen", "gov",
];
/// A letter after one of these is no initial.
const LETTERED: [&str; 16] = [
    "appendix",
    "block",
    "building",
    "class",
    "figure",
    "grade",
    "group",
    "hepatitis",
    "model",
    "option",
    "plan",
    "section",
    "series",
    "table",
    "type",
    "vitamin",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Dot {
    Abbreviation,
    FullStop,
    /// `in the U.S. The`
    Both,
}

pub fn is_honorific(word: &str) -> bool {
    HONORIFICS.iter().any(|title| word.trim_end_matches('.').eq_ignore_ascii_case(title))
}

pub fn is_title(word: &str) -> bool {
    is_honorific(word) || TITLES.iter().any(|title| word.eq_ignore_ascii_case(title))
}

/// `U.S`, `e.g` or `Ph.D`, without the last dot.
pub fn is_dotted(word: &str) -> bool {
    let is_short = |part: &str| part.len() <= 2 && part.starts_with(char::is_alphabetic);
    word.contains('.') && word.split('.').all(is_short)
}

/// What the dot after `text[place]` is.
pub fn dot_after(text: &str, place: Range<usize>) -> Dot {
    let word = &text[place.clone()];
    let after = &text[place.end + 1..];
    let next =
        after.strip_prefix(' ').and_then(|rest| rest.split(|c: char| !c.is_alphabetic()).next());
    let next = next.unwrap_or_default();
    if is_dotted(word) {
        let ends_sentence = starts_sentence(next);
        return if ends_sentence { Dot::Both } else { Dot::Abbreviation };
    }
    if next.is_empty() || !word.starts_with(char::is_uppercase) {
        return Dot::FullStop;
    }
    let last = || {
        let before = text[..place.start].strip_suffix(' ').unwrap_or_default();
        before.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
    };
    let is_abbreviation = if word.chars().nth(1).is_none() {
        word != "I" && !LETTERED.contains(&&*last().to_lowercase()) && !starts_sentence(next)
    } else if word == "St" {
        // A street, or a saint.
        !starts_sentence(next)
    } else {
        is_title(word)
            && (word.len() == 2 && word != "MS" || word.contains(char::is_lowercase))
            && next.starts_with(char::is_uppercase)
            && (next.len() == 1 || FunctionWord::parse(&next.to_lowercase()).is_none())
    };
    if is_abbreviation { Dot::Abbreviation } else { Dot::FullStop }
}

/// Whether `word` has a capital but is unlikely to be a name: a function word, a plural or an adverb.
fn starts_sentence(word: &str) -> bool {
    if !word.starts_with(char::is_uppercase) || word.len() == 1 {
        return false;
    }
    let word = word.to_lowercase();
    let Readings { noun, adverb, .. } = Readings::look_up(&word);
    FunctionWord::parse(&word).is_some()
        || noun.first().is_some_and(|lemma| *lemma != word)
        || noun.is_empty() && !adverb.is_empty() && word.ends_with("ly")
}
