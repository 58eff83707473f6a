//! Finds acronyms that spell a function word, such as `IT` and `WHO`, and those that a text defines.

use std::ops::Range;

use super::word_class::WordClass;
use super::words::Word;
use crate::analysis::FunctionWord;

/// These are acronyms more often than they are stressed.
const USUAL: [&str; 3] = ["IT", "US", "WHO"];
/// These can follow an article as they are: `the ONLY way`.
const ADJECTIVES: [&str; 14] = [
    "ALL", "FEW", "LESS", "MANY", "MORE", "MOST", "MUCH", "MUST", "NOT", "OFF", "ONLY", "OWN",
    "SAME", "VERY",
];

/// Makes nouns of them. One that is not usual must be in brackets or after an article somewhere.
pub fn mark_acronyms(text: &str, words: &mut [Word]) {
    let mut places = Vec::new();
    for (at, word) in words.iter().enumerate() {
        if is_capital_function_word(text, word) && !is_shouted(text, words, at) {
            places.push(at);
        }
    }
    let mut acronyms = USUAL.to_vec();
    for &at in &places {
        let written = |at: usize| words.get(at).map_or("", |word| word.of(text));
        let (last, word, next) = (written(at.wrapping_sub(1)), written(at), written(at + 1));
        let is_noun = matches!(last, "a" | "an" | "the" | "A" | "An" | "The" | "its" | "our")
            || last == "(" && next == ")";
        if is_noun && word.len() <= 4 && !ADJECTIVES.contains(&word) && !acronyms.contains(&word) {
            acronyms.push(word);
        }
    }
    for at in places {
        if acronyms.contains(&words[at].of(text)) {
            words[at].class = WordClass::Noun;
        }
    }
}

/// The place of the acronym that `phrase` defines, as in `Wireless Sensor Networks (WSNs)`.
pub fn defined_by(text: &str, words: &[Word], phrase: &Range<usize>) -> Option<usize> {
    let [open, acronym, close] = words.get(phrase.end..phrase.end + 3)? else { return None };
    if open.of(text) != "(" || close.of(text) != ")" {
        return None;
    }
    let words = words[phrase.clone()].iter().filter(|word| word.class != WordClass::NameLink);
    let initials: String = words
        .flat_map(|word| word.of(text).split('-'))
        .filter_map(|part| part.chars().next())
        .collect();
    let is_match = initials.eq_ignore_ascii_case(acronym.of(text).trim_end_matches('s'));
    (is_match && initials.len() > 1).then_some(phrase.end + 1)
}

fn is_capital_function_word(text: &str, word: &Word) -> bool {
    matches!(word.class, WordClass::Function(_)) && is_in_capitals(word.of(text))
}

pub fn is_in_capitals(word: &str) -> bool {
    word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Whether the word is among capitals that are no row of acronyms, as `US FDA report` is.
fn is_shouted(text: &str, words: &[Word], at: usize) -> bool {
    const REACH: usize = 4;
    let (mut has_small_letters, mut capitals) = (false, 0);
    for step in [-1, 1] {
        let mut is_adjacent = true;
        for distance in 1..=REACH as isize {
            let Some(word) = words.get(at.wrapping_add_signed(step * distance)) else { break };
            let written = word.of(text);
            if word.ends_sentence(text) {
                break;
            }
            has_small_letters |= written.contains(char::is_lowercase);
            is_adjacent &= is_in_capitals(written);
            if is_adjacent {
                let is_grammar = FunctionWord::of(&written.to_ascii_lowercase()).is_some()
                    && !USUAL.contains(&written);
                if is_grammar || matches!(word.class, WordClass::Verb | WordClass::Adverb) {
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
    fn shouted_and_stressed_words_are_not() {
        assert_eq!(phrases("WHO BROKE IT\nThe ONLY kettle is NOT here"), ["kettle"]);
        assert_eq!(phrases("She said IT WAS the kettle"), ["kettle"]);
    }
}
