//! Joins a word that is broken at the end of a line, with the help of the English lexicon.

use std::cell::OnceCell;
use std::collections::HashSet;

use scp_base::hyphens::{HYPHENS, Halves, Lexicon, SOFT_HYPHEN, keeps_hyphen};

use crate::analysis::{FunctionWord, Readings};

/// These keep their hyphen before a word, unless the lexicon has the two as one.
const PREFIXES: [&str; 8] = ["anti", "co", "multi", "non", "post", "pre", "quasi", "semi"];
/// The lexicon has some of these as words.
const SUFFIXES: [&str; 12] =
    ["able", "age", "al", "ate", "ed", "er", "ers", "es", "ion", "ions", "ism", "less"];
/// `pre- and post-war`
const CONJUNCTIONS: [&str; 4] = ["and", "or", "und", "oder"];

pub struct Dehyphenator<'a> {
    text: &'a str,
    /// The text's words in lower case, found at the first hyphen.
    words: OnceCell<HashSet<String>>,
}

impl<'a> Dehyphenator<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, words: OnceCell::new() }
    }

    /// If `last` and `next` are the halves of a word, makes `out`, which ends in `last`, ready for `next`.
    pub fn join(&mut self, last: &str, next: &str, out: &mut String) -> bool {
        let Some(stem) = last.strip_suffix(HYPHENS) else { return false };
        let is_gap = |c: char| !c.is_alphanumeric();
        let left = stem.rsplit(is_gap).next().unwrap_or_default();
        let right = next.split(is_gap).next().unwrap_or_default();
        if left.is_empty() || right.is_empty() {
            return false;
        }
        let has_digit = left.contains(char::is_numeric) || right.contains(char::is_numeric);
        if last.ends_with(SOFT_HYPHEN) || !(has_digit || keeps_hyphen(left, right, false, &*self)) {
            out.pop();
        } else if CONJUNCTIONS.contains(&next) {
            out.push(' ');
        }
        true
    }
}

impl Lexicon for Dehyphenator<'_> {
    fn is_hyphenated_elsewhere(&self, halves: &Halves) -> Option<bool> {
        let words = self.words.get_or_init(|| {
            let words = self.text.split(|c: char| !c.is_alphanumeric() && c != '-');
            words.map(str::to_lowercase).collect()
        });
        let is_hyphenated = words.contains(&halves.hyphenated());
        (is_hyphenated || words.contains(&halves.joined())).then_some(is_hyphenated)
    }

    fn is_compound(&self, halves: &Halves) -> bool {
        let Halves { head, tail, .. } = halves;
        if is_word(&halves.joined()) || SUFFIXES.contains(&tail.as_str()) {
            return false;
        }
        (is_word(head) || PREFIXES.contains(&head.as_str())) && is_word(tail)
            || CONJUNCTIONS.contains(&tail.as_str())
    }
}

fn is_word(word: &str) -> bool {
    let Readings { noun, verb, adjective, adverb } = Readings::look_up(word);
    noun.len() + verb.len() + adjective.len() + adverb.len() > 0
        || FunctionWord::parse(word).is_some()
}

#[cfg(test)]
mod tests {
    use crate::keywords::clean::clean;

    #[test]
    fn a_hyphen_stays_only_in_a_compound() {
        for (text, joined) in [
            ("main-\ntenance", "maintenance"),
            ("MAIN-\r\n  TENANCE", "MAINTENANCE"),
            ("Kal-\nman", "Kalman"),
            ("Fahrrad-\nwerkstatt", "Fahrradwerkstatt"),
            ("steel\u{ad}\npipe", "steelpipe"),
            ("well-\nknown", "well-known"),
            ("state-of-\nthe-art", "state-of-the-art"),
            ("multi-\nagent", "multi-agent"),
            ("Navier-\nStokes", "Navier-Stokes"),
            ("COVID-\n19", "COVID-19"),
            ("pre-\nand post-war", "pre- and post-war"),
            ("a dataset, a data-\nset", "a dataset, a dataset"),
            ("a co-op, a co-\nop", "a co-op, a co-op"),
        ] {
            assert_eq!(clean(text), joined);
        }
    }
}
