//! Finds noun phrases: runs of adjectives and nouns that end in a noun.

use std::ops::Range;

use super::word_class::WordClass::*;
use super::words::Word;
use crate::analysis::FunctionWord::{Auxiliary, BeforeVerb, Determiner};

/// A longer run is a list or a heading, and only its end is kept.
const MAX_WORDS: usize = 5;
/// A name is kept whole up to this length.
const MAX_NAME_WORDS: usize = 9;
/// After a number, these belong to it: `a 5 mm steel plate`.
const MEASURES: &str = "mm cm m km nm ft mg g kg lb lbs ml mL L s ms V kV W kW Hz kHz MHz GHz KB MB GB \
    ºC degree meter metre inch foot";

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Head,
    Modifier,
    Outside,
}

/// The noun phrases, as ranges of `words`.
pub fn noun_phrases(text: &str, words: &[Word]) -> Vec<Range<usize>> {
    let mut phrases = Vec::new();
    let mut start = 0;
    let mut end = 0;
    let mut before = Part::Outside;
    for at in 0..=words.len() {
        before = if at < words.len() { part(text, words, at, before) } else { Part::Outside };
        match before {
            Part::Head => end = at + 1,
            Part::Modifier => {}
            Part::Outside => {
                if end > start && !is_label(text, &words[start..end]) {
                    phrases.extend(shortened(words, start..end));
                }
                start = at + 1;
            }
        }
    }
    phrases
}

/// The end of a long run, with all of a name or none of it.
fn shortened(words: &[Word], run: Range<usize>) -> Option<Range<usize>> {
    let is_name = |at: usize| matches!(words[at].class, Name | NameLink);
    let splits_name = |at: usize| at > run.start && is_name(at) && is_name(at - 1);
    let [usual, earliest] =
        [MAX_WORDS, MAX_NAME_WORDS].map(|length| run.start.max(run.end.saturating_sub(length)));
    let start = (earliest..=usual).rev().chain(usual..run.end).find(|&at| !splits_name(at))?;
    Some(start..run.end)
}

/// A lone letter, or the name of a speaker or a field, as in `Interviewer:`.
fn is_label(text: &str, phrase: &[Word]) -> bool {
    let first = &phrase[0].place;
    let last = &phrase[phrase.len() - 1].place;
    let starts_line = || text[..first.start].bytes().rev().take(12).any(|byte| byte == b'\n');
    let is_letter = last.len() == 1 || last.len() == 2 && text[..last.end].ends_with('.');
    is_letter && phrase.len() == 1 || text[last.end..].starts_with(':') && starts_line()
}

fn is_plural(noun: &str) -> bool {
    noun.ends_with('s') && !["ss", "is", "us", "ics"].iter().any(|ending| noun.ends_with(ending))
}

/// Settles a word's part by its neighbours.
fn part(text: &str, words: &[Word], at: usize, before: Part) -> Part {
    let word = |at: usize| {
        words.get(at).map_or(("", Break), |word| match word.class {
            Filler | Number => (word.slice(text), Break),
            Name => (word.slice(text), Noun),
            class => (word.slice(text), class),
        })
    };
    let (last_word, last) = word(at.wrapping_sub(1));
    let (next_word, next) = word(at + 1);
    let is_after_number = last == Break && last_word.ends_with(|c: char| c.is_ascii_digit());
    if is_after_number && MEASURES.split(' ').any(|measure| measure == words[at].slice(text)) {
        return Part::Outside;
    }
    // `pre- and post-war`
    if next_word == "-"
        && words[at].place.end == words[at + 1].place.start
        && matches!(word(at + 2).0, "and" | "or" | "to" | ",")
    {
        return Part::Outside;
    }
    let is_after_noun = before == Part::Head;
    let is_before_object =
        next == Function(Determiner) || matches!(next_word, "that" | "how" | "us" | "them" | "him");
    let is_before_gap = matches!(next, Break | Function(_));
    let is_before_amount =
        next == Adverb || next == Break && next_word.starts_with(char::is_alphanumeric);
    let is_after_subject = last_word == "and" || is_after_number;
    let is_verb = match words[at].class {
        // `a creature measuring two metres`, `a sound coming from it`
        Gerund { .. }
            if is_after_noun
                && (is_before_amount
                    || matches!(next_word, "from" | "to" | "between" | "into")) =>
        {
            true
        }
        // `trends emerging`, `, offering immersive games`
        Gerund { is_noun: false } if is_after_noun && is_plural(last_word) => true,
        Gerund { .. } if last_word == "," && next == Adjective => true,
        Noun | Name => false,
        Adjective | NameLink => return Part::Modifier,
        NounOrAdjective if matches!(last, Function(Auxiliary) | Adverb) || last_word == "very" => {
            return Part::Modifier;
        }
        NounOrAdjective if is_before_gap || matches!(next, Adverb | Verb | Participle) => false,
        NounOrAdjective => return Part::Modifier,
        // `Unit 7 gains energy and sheds material`
        PluralOrVerb if is_after_subject && matches!(next, Noun | Adjective | NounOrAdjective) => {
            true
        }
        // `Visit` before an address, of which a semicolon is left.
        NounOrVerb if next_word == ";" && matches!(last_word, "" | "." | "\n") => true,
        // `rest, and boost mental health`
        NounOrVerb
            if before == Part::Outside
                && matches!(last_word, "," | "and")
                && next == Adjective
                && !next_word.contains('-') =>
        {
            true
        }
        class @ (NounOrVerb | PluralOrVerb) => {
            let agrees = if class == NounOrVerb {
                is_plural(last_word)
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
        Verb | Adverb | Function(_) | Filler | Number | Break => true,
    };
    if is_verb { Part::Outside } else { Part::Head }
}

#[cfg(test)]
mod tests {
    use crate::keywords::words::tests::phrases;

    #[test]
    fn measures_and_common_verbs_are_left_out() {
        assert_eq!(phrases("a 5 mm steel plate, Keats says"), ["steel plate", "Keats"]);
        assert_eq!(phrases("a solar system consisting of ice"), ["solar system", "ice"]);
    }

    #[test]
    fn a_prefix_that_waits_for_its_word_is_no_phrase() {
        assert_eq!(phrases("the pre- and post-war economy"), ["post-war economy"]);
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
