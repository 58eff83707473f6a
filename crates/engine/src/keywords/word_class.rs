//! What part a word can play in a phrase, as far as the word alone tells.

use std::sync::LazyLock;

use wordnet_lemmatizer::Pos;

use super::abbreviations::{is_honorific, is_title};
use crate::analysis::{FunctionWord, Readings, TermTable};

/// Counting words and the filler of expository prose, which nobody would put in a keyphrase.
const FILLER: &str = "one two three four five six seven eight nine ten twelve hundred first third \
    last next former latter new able certain different particular possible various whole based \
    given like used using well et al eg ie e.g. i.e. e.g i.e a.m. p.m. cf vs oneself better";
/// The lexicon has these as nouns too, which they seldom are.
const VERBS: &str = "become becomes come comes consisting find finds get gets give gives go goes keep \
    keeps know knows let lets make makes meet put puts residing say says said see sees seem seems \
    take takes tell tells think thinks try tries want wants";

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
    /// A word of a name, whatever else it could be.
    Name,
    /// `of` in `Bank of England`
    NameLink,
    /// These two end a phrase, unless they are in a name.
    Filler,
    Number,
    /// Punctuation and whatever else ends a phrase.
    Break,
}

impl WordClass {
    /// `word` must be in lower case.
    pub fn guess(word: &str) -> Self {
        if let Some(function) = FunctionWord::parse(word) {
            return Self::Function(function);
        }
        if !word.contains(char::is_alphabetic) {
            return if word.starts_with(char::is_numeric) { Self::Number } else { Self::Break };
        }
        if let Some(class) = Self::listed(word) {
            return class;
        }
        let [nouns, verbs] = [Pos::Noun, Pos::Verb].map(|pos| Readings::lemmas(word, pos));
        let can_be = |pos| !Readings::lemmas(word, pos).is_empty();
        let is_own = |lemmas: &[String]| lemmas.iter().any(|lemma| lemma == word);
        let is_inflected_verb = !verbs.is_empty() && !is_own(&verbs);
        match (!nouns.is_empty(), !verbs.is_empty()) {
            (is_noun, _) if is_inflected_verb && word.ends_with("ing") => Self::Gerund { is_noun },
            _ if is_inflected_verb && !word.ends_with('s') && !is_own(&nouns) => Self::Participle,
            (true, true) if is_inflected_verb && word.ends_with('s') => Self::PluralOrVerb,
            (true, true) => Self::NounOrVerb,
            (true, false) if can_be(Pos::Adj) => Self::NounOrAdjective,
            (true, false) => Self::Noun,
            _ if can_be(Pos::Adj) && !(word.ends_with("ly") && can_be(Pos::Adv)) => Self::Adjective,
            (false, true) => Self::Verb,
            (false, false) if can_be(Pos::Adv) => Self::Adverb,
            (false, false) => Self::guess_unknown(word),
        }
    }

    /// Whether `word`, in lower case, is one that any text may have. It needs no dictionary.
    pub fn is_empty_word(word: &str) -> bool {
        FunctionWord::parse(word).is_some() || Self::listed(word).is_some()
    }

    fn listed(word: &str) -> Option<Self> {
        static LISTS: LazyLock<[TermTable; 2]> =
            LazyLock::new(|| [FILLER, VERBS].map(|words| words.split(' ').collect()));
        let [filler, verbs] = &*LISTS;
        if filler.get(word).is_some() {
            Some(Self::Filler)
        } else if verbs.get(word).is_some() {
            Some(Self::Verb)
        } else {
            // A title needs a name after it.
            (is_honorific(word) || word.strip_suffix('.').is_some_and(is_title))
                .then_some(Self::Adjective)
        }
    }

    /// A compound goes by its last part, and any other word by its ending.
    fn guess_unknown(word: &str) -> Self {
        match word.rsplit_once('-').map(|(_, last)| (last, Self::guess(last))) {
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
