//! Decides whether a hyphen at the end of a line belongs to the word.

use std::collections::HashSet;

use crate::analysis::{FunctionWord, Readings};

const SOFT_HYPHEN: char = '\u{ad}';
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
    words: Option<HashSet<String>>,
}

impl<'a> Dehyphenator<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, words: None }
    }

    /// If `last` and `next` are the halves of a word, makes `out`, which ends in `last`, ready for `next`.
    pub fn join(&mut self, last: &str, next: &str, out: &mut String) -> bool {
        let Some(stem) = last.strip_suffix(['-', '‐', SOFT_HYPHEN]) else { return false };
        let is_gap = |c: char| !c.is_alphanumeric();
        let left = stem.rsplit(is_gap).next().unwrap_or_default();
        let right = next.split(is_gap).next().unwrap_or_default();
        if left.is_empty() || right.is_empty() {
            return false;
        }
        if last.ends_with(SOFT_HYPHEN) || self.is_one_word(left, right) {
            out.pop();
        } else if CONJUNCTIONS.contains(&next) {
            out.push(' ');
        }
        true
    }

    fn is_one_word(&mut self, left: &str, right: &str) -> bool {
        let is_shouted = |word: &str| !word.contains(char::is_lowercase);
        let changes_case = if is_shouted(left) {
            !is_shouted(right)
        } else {
            right.starts_with(char::is_uppercase)
        };
        let (left, right) = (left.to_lowercase(), right.to_lowercase());
        let joined = format!("{left}{right}");
        if joined.contains(char::is_numeric) || left.chars().nth(1).is_none() {
            return false;
        }
        // How the text spells the word elsewhere is the best evidence.
        let words = self.words.get_or_insert_with(|| {
            let words = self.text.split(|c: char| !c.is_alphanumeric() && c != '-');
            words.map(str::to_lowercase).collect()
        });
        if words.contains(&format!("{left}-{right}")) {
            return false;
        }
        if words.contains(&joined) {
            return true;
        }
        if changes_case {
            return false;
        }
        if is_word(&joined) || SUFFIXES.contains(&&*right) {
            return true;
        }
        let is_compound = (is_word(&left) || PREFIXES.contains(&&*left)) && is_word(&right);
        !is_compound && !CONJUNCTIONS.contains(&&*right)
    }
}

fn is_word(word: &str) -> bool {
    let Readings { noun, verb, adjective, adverb } = Readings::of(word);
    noun.len() + verb.len() + adjective.len() + adverb.len() > 0 || FunctionWord::of(word).is_some()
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
