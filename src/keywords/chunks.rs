//! Finds noun phrases: runs of adjectives and nouns that end in a noun.

use std::ops::Range;

use super::word_class::WordClass::{self, *};
use crate::analysis::FunctionWord::{Auxiliary, BeforeVerb, Determiner};
use crate::analysis::is_word_part;

/// A longer run is a list or a heading, and only its end is kept.
const MOST_WORDS: usize = 5;

#[derive(Debug, Clone)]
pub struct Token {
    pub place: Range<usize>,
    pub class: WordClass,
}

/// The places of words, which may hold hyphens and slashes, of endings such as `'s`, and of
/// everything else but single spaces, so that only neighbours on one line can form a phrase.
pub fn split(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        at += usize::from(text[at..].starts_with(' '));
        let (start, mut characters) = (at, text[at..].chars().peekable());
        let first = characters.next()?;
        at += first.len_utf8();
        let is_ending = matches!(first, '\'' | '’') && text[..start].ends_with(is_word_part);
        while (is_word_part(first) || is_ending)
            && let Some(c) = characters.next()
            && (is_word_part(c)
                || matches!(c, '-' | '/')
                    && characters.peek().is_some_and(|&next| is_word_part(next)))
        {
            at += c.len_utf8();
        }
        Some(start..at)
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Head,
    Modifier,
    Outside,
}

/// The noun phrases, as ranges of `tokens`.
pub fn noun_phrases(text: &str, tokens: &[Token]) -> Vec<Range<usize>> {
    let mut phrases = Vec::new();
    let (mut start, mut end, mut before) = (0, 0, Part::Outside);
    for at in 0..=tokens.len() {
        before = if at < tokens.len() { part(text, tokens, at, before) } else { Part::Outside };
        match before {
            Part::Head => end = at + 1,
            Part::Modifier => {}
            Part::Outside => {
                if end > start && !is_label(text, &tokens[start..end]) {
                    phrases.push(start.max(end.saturating_sub(MOST_WORDS))..end);
                }
                start = at + 1;
            }
        }
    }
    phrases
}

/// A lone letter, or the name of a speaker or a field, as in `Interviewer:`.
fn is_label(text: &str, phrase: &[Token]) -> bool {
    let (first, last) = (&phrase[0].place, &phrase[phrase.len() - 1].place);
    let starts_line = || text[..first.start].bytes().rev().take(12).any(|byte| byte == b'\n');
    last.len() == 1 && phrase.len() == 1 || text[last.end..].starts_with(':') && starts_line()
}

/// Settles a word's part by its neighbours.
fn part(text: &str, tokens: &[Token], at: usize, before: Part) -> Part {
    let token = |at: usize| {
        tokens.get(at).map_or(("", Break), |token| (&text[token.place.clone()], token.class))
    };
    let ((last_word, last), (next_word, next)) = (token(at.wrapping_sub(1)), token(at + 1));
    let is_after_noun = before == Part::Head;
    let is_before_object =
        next == Function(Determiner) || matches!(next_word, "that" | "how" | "us" | "them" | "him");
    let is_before_gap = matches!(next, Break | Function(_));
    let is_before_amount =
        next == Adverb || next == Break && next_word.starts_with(char::is_alphanumeric);
    let is_after_subject =
        last_word == "and" || last == Break && last_word.ends_with(|c: char| c.is_ascii_digit());
    let is_verb = match tokens[at].class {
        // `a creature measuring two metres`, `a sound coming from it`
        Gerund { .. }
            if is_after_noun
                && (is_before_amount
                    || matches!(next_word, "from" | "to" | "between" | "into")) =>
        {
            true
        }
        Noun if matches!(next_word, "'t" | "’t") => true,
        Noun => false,
        Adjective => return Part::Modifier,
        NounOrAdjective if matches!(last, Function(Auxiliary) | Adverb) || last_word == "very" => {
            return Part::Modifier;
        }
        NounOrAdjective if is_before_gap || matches!(next, Adverb | Verb | Participle) => false,
        NounOrAdjective => return Part::Modifier,
        // `SCP-682 gains energy and sheds material`
        PluralOrVerb if is_after_subject && matches!(next, Noun | Adjective | NounOrAdjective) => {
            true
        }
        class @ (NounOrVerb | PluralOrVerb) => {
            let is_after_plural = last_word.ends_with('s')
                && !["ss", "is", "us", "ics"].iter().any(|ending| last_word.ends_with(ending));
            let agrees = if class == NounOrVerb {
                is_after_plural
            } else {
                !is_before_gap && !matches!(next, Verb | Adverb | Gerund { .. })
            };
            matches!(last, Function(BeforeVerb) | Adverb)
                || is_before_object && last != Function(Determiner)
                || is_after_noun && agrees
        }
        Participle => {
            let is_predicate =
                is_after_noun || matches!(last, Function(Auxiliary | BeforeVerb) | Adverb);
            return if is_predicate || is_before_gap || matches!(next, Adverb | Verb) {
                Part::Outside
            } else {
                Part::Modifier
            };
        }
        Gerund { is_noun: true } => {
            is_before_object
                || last == Function(Auxiliary)
                || matches!(last_word, "by" | "for" | "when" | "while") && !is_before_gap
        }
        Gerund { is_noun: false } => {
            is_before_object
                || is_after_noun && !is_before_gap
                || before == Part::Outside && last != Function(Determiner)
        }
        Verb | Adverb | Function(_) | Break => true,
    };
    if is_verb { Part::Outside } else { Part::Head }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn phrases(text: &str) -> Vec<&str> {
        let token = |place: Range<usize>| Token {
            class: WordClass::of(&text[place.clone()].to_lowercase()),
            place,
        };
        let tokens: Vec<_> = split(text).map(token).collect();
        noun_phrases(text, &tokens)
            .into_iter()
            .map(|words| &text[tokens[words.start].place.start..tokens[words.end - 1].place.end])
            .collect()
    }

    #[test]
    fn verbs_and_sentence_ends_part_phrases() {
        assert_eq!(
            phrases("Armed guards watch the reinforced steel vault. Acid-resistant plate\nlining"),
            ["Armed guards", "reinforced steel vault", "Acid-resistant plate", "lining"]
        );
        assert_eq!(
            phrases("It will breach the door in a containment breach"),
            ["door", "containment breach"]
        );
        assert_eq!(phrases("\nInterviewer: The kettle is very old"), ["kettle"]);
        assert_eq!(phrases("a creature measuring 2 metres"), ["creature", "metres"]);
        assert_eq!(phrases("it melts and gains energy"), ["energy"]);
    }
}
