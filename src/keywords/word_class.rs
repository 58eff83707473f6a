//! What part a word can play in a phrase, as far as the word alone tells.

use crate::analysis::{FunctionWord, Readings};

/// Counting words and the filler of expository prose, which nobody would put in a keyphrase.
const FILLER: [&str; 36] = [
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "twelve",
    "hundred",
    "first",
    "third",
    "last",
    "next",
    "former",
    "latter",
    "new",
    "able",
    "certain",
    "different",
    "particular",
    "possible",
    "various",
    "whole",
    "based",
    "given",
    "like",
    "used",
    "using",
    "well",
    "et",
    "al",
    "eg",
    "ie",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WordClass {
    /// Unknown words too, which are mostly names and jargon.
    Noun,
    Adjective,
    Verb,
    Adverb,
    /// `light`
    NounOrAdjective,
    /// `breach`
    NounOrVerb,
    /// `breaches`
    PluralOrVerb,
    /// `reinforced`
    Participle,
    /// `building`, which is a noun too, and `devouring`, which is not.
    Gerund {
        is_noun: bool,
    },
    Function(FunctionWord),
    /// Punctuation, numbers and whatever else ends a phrase.
    Break,
}

impl WordClass {
    /// `word` must be in lower case.
    pub fn of(word: &str) -> Self {
        if let Some(function) = FunctionWord::of(word) {
            return Self::Function(function);
        }
        if FILLER.contains(&word) || !word.contains(char::is_alphabetic) {
            return Self::Break;
        }
        let readings = Readings::of(word);
        let [noun, verb, adjective, adverb] =
            [&readings.noun, &readings.verb, &readings.adjective, &readings.adverb]
                .map(|lemmas| !lemmas.is_empty());
        let is_own = |lemmas: &[String]| lemmas.iter().any(|lemma| lemma == word);
        let is_inflected_verb = verb && !is_own(&readings.verb);
        match (noun, verb) {
            (false, false) if !adjective && !adverb => Self::of_unknown(word),
            _ if is_inflected_verb && word.ends_with("ing") => Self::Gerund { is_noun: noun },
            _ if is_inflected_verb && !word.ends_with('s') && !is_own(&readings.noun) => {
                Self::Participle
            }
            (true, true) if is_inflected_verb && word.ends_with('s') => Self::PluralOrVerb,
            (true, true) => Self::NounOrVerb,
            (true, false) if adjective => Self::NounOrAdjective,
            (true, false) => Self::Noun,
            _ if adjective && !(adverb && word.ends_with("ly")) => Self::Adjective,
            (false, true) => Self::Verb,
            (false, false) => Self::Adverb,
        }
    }

    /// A compound goes by its last part, and any other word by its ending.
    fn of_unknown(word: &str) -> Self {
        match word.rsplit_once('-').map(|(_, last)| (last, Self::of(last))) {
            Some((last, class))
                if class == Self::Adjective || last.ends_with("ed") || last == "like" =>
            {
                Self::Adjective
            }
            None if word.ends_with("ly") => Self::Adverb,
            None if word.ends_with("ed") => Self::Participle,
            _ => Self::Noun,
        }
    }
}
