//! Finds acronyms that spell a function word, such as `IT` and `CAN`, and those that a text defines.
//!
//! Capitals also stress a word. So a function word in capitals is an acronym if the text has it, at
//! least once, where only a noun can stand.

use std::collections::HashSet;
use std::ops::Range;

use super::word_class::WordClass::{self, *};
use super::words::Word;
use crate::analysis::{FunctionWord, Readings};

const MAX_LETTERS: usize = 4;
/// These can stand between an article and its noun, or in the article's place: `the ONLY way`.
const MODIFIERS: &str = "all both else even ever few here how just less many more most much must not \
    now off once only own same than so that then very what when why";
const ARTICLES: &str = "a an the its our their your my";
const PREPOSITIONS: &str = "about across against among at between by during for from in inside into of on \
    over per through to under via with within without";
const SUBJECTS: &str = "i you he she it we they who which that this there";
const RELATIVES: &str = "who which";
const OBJECTS: &str = "me us him her them";
const CONJUNCTIONS: &str = "and or nor but yet if as";
/// These can start a command, and follow `to`.
const INFINITIVES: &str = "be do have";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// Makes nouns of them, except where they are shouted.
pub fn mark_acronyms(text: &str, words: &mut [Word]) {
    let mut places = Vec::new();
    for (at, word) in words.iter().enumerate() {
        if is_capital_function_word(text, word) && !is_shouted(text, words, at) {
            places.push(at);
        }
    }
    let as_nouns = places.iter().filter(|&&at| Place { text, words, at }.needs_noun());
    let acronyms: HashSet<_> = as_nouns.map(|&at| words[at].slice(text)).collect();
    for at in places {
        if acronyms.contains(words[at].slice(text)) {
            words[at].class = Place { text, words, at }.class_as_acronym();
        }
    }
}

/// A function word in capitals, among its neighbours.
struct Place<'a> {
    text: &'a str,
    words: &'a [Word],
    at: usize,
}

impl Place<'_> {
    /// The word that many places on. Beyond the text there is the end of a sentence.
    fn word(&self, offset: isize) -> (&str, WordClass) {
        let word = self.words.get(self.at.wrapping_add_signed(offset));
        word.map_or(("", Break), |word| (word.slice(self.text), word.class))
    }

    /// In `CAN frames carry data` it is a modifier, or else `frames` would be taken for its verb.
    fn class_as_acronym(&self) -> WordClass {
        let is_before_subject = self.word(1).1 == PluralOrVerb && self.word(2).1 == NounOrVerb;
        let may_be_subject = is_in(RELATIVES, self.word(0).0);
        if is_before_subject && !may_be_subject { NounOrAdjective } else { Noun }
    }

    /// Whether the function word would make no sense here.
    fn needs_noun(&self) -> bool {
        let (last, _) = self.word(-1);
        let (word, class) = self.word(0);
        let (next, _) = self.word(1);
        if is_in(MODIFIERS, word) || next.starts_with(['\'', '’']) && !next.ends_with('s') {
            return false;
        }
        // English stresses `this` or `that` in place of `it`.
        if word == "IT" || is_in(ARTICLES, last) || last == "(" && next == ")" {
            return true;
        }
        if class == Function(FunctionWord::Determiner) || is_in(INFINITIVES, word) {
            return false;
        }
        let is_pronoun = is_in(SUBJECTS, word) || is_in(OBJECTS, word);
        let follows_preposition = is_in(PREPOSITIONS, last);
        let follows_number =
            matches!(self.word(-1).1, Filler | Number) && is_in(CONJUNCTIONS, word);
        if self.is_before_noun() && (follows_preposition || follows_number) && !is_pronoun {
            return true;
        }
        // Less sure places count only for a word that the lexicon also has as a noun.
        if !has_noun_reading(word) {
            false
        } else if is_pronoun {
            self.is_before_noun() || self.is_in_wrong_case()
        } else if is_in(PREPOSITIONS, word) {
            false
        } else if is_in(CONJUNCTIONS, word) {
            self.is_before_noun() && !self.joins_equals()
        } else {
            self.is_before_noun() && !self.is_verb() || follows_preposition
        }
    }

    /// Whether a pronoun stands where its form cannot: `US imposed`, `according to WHO`.
    fn is_in_wrong_case(&self) -> bool {
        let (last, last_class) = self.word(-1);
        let (word, _) = self.word(0);
        let is_before_verb =
            matches!(self.word(1).1, Verb | Participle | Function(FunctionWord::Auxiliary));
        if is_in(PREPOSITIONS, last) {
            // These four often have a stressed pronoun after them: `give it to ME`.
            return is_in(SUBJECTS, word) || !is_in("to for with at", last);
        }
        if is_in(OBJECTS, word) {
            let starts_clause = last_class == Break || is_in(CONJUNCTIONS, last) || last == "that";
            return self.starts_statement() || starts_clause && is_before_verb;
        }
        // Outside a question, a relative pronoun follows its noun.
        let follows_noun = is_noun(last_class) || last == ",";
        is_in(RELATIVES, word) && !follows_noun && !self.is_in_question()
    }

    fn is_before_noun(&self) -> bool {
        let (next, class) = self.word(1);
        let may_modify = class == Adjective || is_in_capitals(next);
        is_noun(class) || may_modify && is_noun(self.word(2).1)
    }

    fn starts_sentence(&self) -> bool {
        self.at == 0 || self.words[self.at - 1].ends_sentence(self.text)
    }

    fn is_in_question(&self) -> bool {
        const REACH: usize = 30;
        let mut rest = self.words[self.at..].iter().take(REACH);
        rest.find(|word| word.ends_sentence(self.text))
            .is_some_and(|end| end.slice(self.text) == "?")
    }

    fn starts_statement(&self) -> bool {
        self.starts_sentence() && !self.is_in_question()
    }

    /// Whether a conjunction has words of one kind on its two sides: `tea OR coffee`.
    fn joins_equals(&self) -> bool {
        let (last, last_class) = self.word(-1);
        let (before, before_class) = self.word(-2);
        let next_class = self.word(1).1;
        let follows_subject = is_in(SUBJECTS, before)
            || matches!(before_class, Noun | NounOrVerb | PluralOrVerb)
                && (before.ends_with('s') != last.ends_with('s'));
        match last_class {
            Break => !self.starts_sentence(),
            Function(_) => is_in(SUBJECTS, last) || is_in(OBJECTS, last),
            // `they hired OR nurses`, but `they eat OR drink`.
            Verb => next_class == NounOrVerb,
            NounOrVerb | PluralOrVerb if follows_subject => {
                next_class == last_class && last_class == NounOrVerb
            }
            Participle | Adjective | NounOrAdjective => {
                matches!(next_class, Adjective | NounOrAdjective)
            }
            Filler | Number | Adverb => false,
            _ => true,
        }
    }

    /// Whether an auxiliary has a subject, and is followed by what it can govern: `dogs CAN swim`.
    fn is_verb(&self) -> bool {
        let (last, last_class) = self.word(-1);
        let (word, class) = self.word(0);
        if word == "AM" {
            return last == "I" || self.word(1).0 == "I" || last_class == Number;
        }
        if self.starts_sentence() {
            return self.is_in_question();
        }
        let has_subject = is_in(SUBJECTS, last)
            || matches!(
                last_class,
                Noun | NounOrVerb | PluralOrVerb | NounOrAdjective | Adverb | Gerund { .. }
            );
        let is_modal = class == Function(FunctionWord::BeforeVerb) && !is_in("does did", word);
        has_subject && (!is_modal || self.word(1).1 == NounOrVerb)
    }
}

fn is_noun(class: WordClass) -> bool {
    matches!(class, Noun | NounOrVerb | PluralOrVerb | NounOrAdjective | Gerund { is_noun: true })
}

/// WordNet has many acronyms, such as `AM`, `OR` and `WHO`.
fn has_noun_reading(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    Readings::look_up(&word).noun.contains(&word)
}

/// The place of the acronym that `phrase` defines, as in `Wireless Sensor Networks (WSNs)`.
pub fn defined_by(text: &str, words: &[Word], phrase: &Range<usize>) -> Option<usize> {
    let [open, acronym, close] = words.get(phrase.end..phrase.end + 3)? else { return None };
    if open.slice(text) != "(" || close.slice(text) != ")" {
        return None;
    }
    let words = words[phrase.clone()].iter().filter(|word| word.class != NameLink);
    let initials: String = words
        .flat_map(|word| word.slice(text).split('-'))
        .filter_map(|part| part.chars().next())
        .collect();
    let is_match = initials.eq_ignore_ascii_case(acronym.slice(text).trim_end_matches('s'));
    (is_match && initials.len() > 1).then_some(phrase.end + 1)
}

fn is_capital_function_word(text: &str, word: &Word) -> bool {
    matches!(word.class, Function(_))
        && word.place.len() <= MAX_LETTERS
        && is_in_capitals(word.slice(text))
}

pub fn is_in_capitals(word: &str) -> bool {
    word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Whether the word is among capitals that are no row of acronyms, as `US FDA report` is.
fn is_shouted(text: &str, words: &[Word], at: usize) -> bool {
    const REACH: usize = 4;
    let may_be_name =
        |word: &str| (is_in(SUBJECTS, word) || is_in(OBJECTS, word)) && has_noun_reading(word);
    let mut has_small_letters = false;
    let mut capitals = 0;
    for step in [-1, 1] {
        let mut is_adjacent = true;
        for distance in 1..=REACH as isize {
            let Some(word) = words.get(at.wrapping_add_signed(step * distance)) else { break };
            let written = word.slice(text);
            if word.ends_sentence(text) {
                break;
            }
            has_small_letters |= written.contains(char::is_lowercase);
            is_adjacent &= is_in_capitals(written);
            if is_adjacent {
                // `US IT firms` has two acronyms, and `IT WAS` has none.
                let is_grammar = matches!(word.class, Function(_))
                    && !(may_be_name(written) && may_be_name(words[at].slice(text)));
                if is_grammar || matches!(word.class, Verb | Adverb) {
                    return true;
                }
                capitals += 1;
            }
        }
    }
    !has_small_letters || capitals > 2
}

#[cfg(test)]
mod tests {
    use crate::keywords::words::tests::phrases;

    #[test]
    fn an_acronym_is_a_noun() {
        assert_eq!(
            phrases("IT staff met the WHO about US FDA rules"),
            ["IT staff", "WHO", "US FDA rules"]
        );
        assert_eq!(phrases("It has a CAN bus with CAN frames"), ["CAN bus", "CAN frames"]);
    }

    #[test]
    fn an_acronym_is_told_by_its_place() {
        for (text, phrase) in [
            ("AM radio is fading.", "AM radio"),
            ("He listens to AM radio.", "AM radio"),
            ("Shops have cheap AM radios.", "cheap AM radios"),
            ("OR nurses are scarce.", "OR nurses"),
            ("The hospital hired OR nurses.", "OR nurses"),
            ("The hospital needs OR nurses.", "OR nurses"),
            ("Surgeons and OR nurses are scarce.", "OR nurses"),
            ("The controller sends CAN frames.", "CAN frames"),
            ("The controller drops CAN frames.", "CAN frames"),
            ("It is built from AND gates.", "AND gates"),
            ("They sold US IT firms.", "US IT firms"),
            ("CAN frames carry data.", "CAN frames"),
            ("It has two AND gates.", "AND gates"),
            ("According to WHO, malaria is rising.", "WHO"),
            ("China and US signed a deal.", "US"),
            ("She works in IT.", "IT"),
            ("WHO warned of a drought.", "WHO"),
        ] {
            assert!(phrases(text).contains(&phrase), "{text}: {:?}", phrases(text));
        }
    }

    #[test]
    fn a_stressed_word_in_its_usual_place_is_no_acronym() {
        for text in [
            "Bring tea OR coffee.",
            "Ask the doctors OR nurses.",
            "Dogs CAN swim, and you CAN paint doors.",
            "I AM king here. HE said so.",
            "Give the kettle to ME, and tell US about it.",
            "WHO broke the kettle?",
            "Put it ON paper, for ALL users. NO dogs. DO things.",
            "AM RADIO AND OR NURSES\n\nthe kettle CAN'T boil",
        ] {
            let found = phrases(text);
            let words = found.iter().flat_map(|phrase| phrase.split(' '));
            let mut lower = words.map(str::to_lowercase);
            assert!(
                lower.all(|word| super::FunctionWord::parse(&word).is_none()),
                "{text}: {found:?}"
            );
        }
    }

    #[test]
    fn shouted_and_stressed_words_are_not() {
        assert_eq!(phrases("WHO BROKE IT\nThe ONLY kettle is NOT here"), ["kettle"]);
        assert_eq!(phrases("She said IT WAS the kettle"), ["kettle"]);
    }
}
