//! Decides whether a hyphen at the end of a line belongs to the word, and joins printed lines.

use std::collections::{HashMap, HashSet};

pub const SOFT_HYPHEN: char = '\u{ad}';
pub const HYPHENS: [char; 3] = ['-', '\u{2010}', SOFT_HYPHEN];
/// After these the hyphen is suspended, as in "pre- and postwar".
const CONJUNCTIONS: &[&str] = &["and", "or", "und", "oder", "bzw", "och", "og"];
/// English words that nearly always take a hyphen in a compound.
const FIRST_PARTS: &[&str] = &["well", "self", "non", "half", "ill", "cross", "quasi"];
const LAST_PARTS: &[&str] =
    &["based", "known", "free", "specific", "related", "driven", "oriented", "term", "scale"];
/// Shorter words, such as "in" and "to", are as often syllables.
const MIN_PART_LETTERS: usize = 3;
const MAX_WORD_BYTES: usize = 128;

/// The letters on each side of a hyphen at the end of a line, in lower case.
pub struct Halves {
    pub head: String,
    pub tail: String,
    /// Whether another hyphen is next to one of the halves, as in "state-of-the-art".
    pub is_in_compound: bool,
}

impl Halves {
    pub fn joined(&self) -> String {
        format!("{}{}", self.head, self.tail)
    }

    pub fn hyphenated(&self) -> String {
        format!("{}-{}", self.head, self.tail)
    }
}

/// What a caller knows about words. A [`Vocabulary`] knows only those of the document.
pub trait Lexicon {
    /// Whether the document writes the word with a hyphen elsewhere. `None` if it lacks the word.
    fn is_hyphenated_elsewhere(&self, halves: &Halves) -> Option<bool>;

    /// Guesses whether a word that the document has nowhere else takes a hyphen.
    fn is_compound(&self, halves: &Halves) -> bool;
}

/// Whether the hyphen between `head` and `tail` stays when their lines are joined.
pub fn keeps_hyphen(head: &str, tail: &str, is_in_compound: bool, lexicon: &dyn Lexicon) -> bool {
    if head.chars().count() < 2 {
        return true;
    }
    let halves = Halves { head: head.to_lowercase(), tail: tail.to_lowercase(), is_in_compound };
    lexicon
        .is_hyphenated_elsewhere(&halves)
        .unwrap_or_else(|| changes_case(head, tail) || lexicon.is_compound(&halves))
}

fn changes_case(head: &str, tail: &str) -> bool {
    let is_capitals = |word: &str| word.chars().all(char::is_uppercase);
    if tail.starts_with(char::is_uppercase) {
        !(is_capitals(head) && is_capitals(tail))
    } else {
        is_capitals(head)
    }
}

/// The words of a document that are not broken at a line's end, in lower case.
#[derive(Default)]
pub struct Vocabulary {
    counts: HashMap<String, usize>,
    /// Pairs with a hyphen between them, such as "well-known".
    compounds: HashMap<String, usize>,
}

impl Vocabulary {
    /// Keeps only the words that say something about a break, so most documents need few.
    pub fn new<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> Self {
        let mut wanted = HashSet::new();
        for (line, next) in lines.clone().zip(lines.clone().skip(1)) {
            if let Some(stem) = line.strip_suffix(HYPHENS) {
                let head = last_word(stem).to_lowercase();
                let tail = first_word(next).to_lowercase();
                wanted.extend([format!("{head}{tail}"), head, tail]);
            }
        }
        let mut vocabulary = Self::default();
        if wanted.is_empty() {
            return vocabulary;
        }
        let mut follows_break = false;
        for line in lines {
            let lower = line.to_lowercase();
            let mut whole = lower.as_str();
            if follows_break {
                whole = whole.trim_start_matches(char::is_alphabetic);
            }
            follows_break = line.ends_with(HYPHENS);
            if let Some(stem) = whole.strip_suffix(HYPHENS) {
                whole = stem.trim_end_matches(char::is_alphabetic);
            }
            for word in whole.split(|letter: char| !letter.is_alphabetic()) {
                if wanted.contains(word) {
                    *vocabulary.counts.entry(word.to_owned()).or_default() += 1;
                }
            }
            for (at, hyphen) in whole.match_indices(HYPHENS) {
                let head = last_word(&whole[..at]);
                let tail = first_word(&whole[at + hyphen.len()..]);
                if wanted.contains(head) {
                    *vocabulary.compounds.entry(format!("{head}-{tail}")).or_default() += 1;
                }
            }
        }
        vocabulary
    }

    /// Adds the next line of a paragraph.
    pub fn append_line(&self, text: &mut String, line: &str) {
        let (Some(last), Some(first)) = (text.chars().next_back(), line.chars().next()) else {
            return text.push_str(line);
        };
        let before = &text[..text.len() - last.len_utf8()];
        let is_attached = before.ends_with(|letter: char| !letter.is_whitespace());
        if HYPHENS.contains(&last) && is_attached {
            let head = last_word(before).to_lowercase();
            let tail = first_word(line).to_lowercase();
            let is_one_word = self.counts.contains_key(&format!("{head}{tail}"));
            if CONJUNCTIONS.contains(&tail.as_str()) && !is_one_word && last != SOFT_HYPHEN {
                text.push(' ');
            } else if last == SOFT_HYPHEN || !self.keeps_hyphen(before, line) {
                text.pop();
            }
        } else if !(is_unspaced(last) && is_unspaced(first) || "—–/".contains(last) && is_attached)
        {
            text.push(' ');
        }
        text.push_str(line);
    }

    fn keeps_hyphen(&self, before: &str, after: &str) -> bool {
        let head = last_word(before);
        let tail = first_word(after);
        let is_in_compound = before[..before.len() - head.len()].ends_with('-')
            || after[tail.len()..].starts_with('-');
        tail.chars().count() < 2 || keeps_hyphen(head, tail, is_in_compound, self)
    }
}

impl Lexicon for Vocabulary {
    fn is_hyphenated_elsewhere(&self, halves: &Halves) -> Option<bool> {
        let joined = self.counts.get(&halves.joined());
        let hyphenated = self.compounds.get(&halves.hyphenated());
        joined.or(hyphenated).map(|_| hyphenated > joined)
    }

    fn is_compound(&self, Halves { head, tail, is_in_compound }: &Halves) -> bool {
        let is_word =
            |word: &str| word.chars().count() >= MIN_PART_LETTERS && self.counts.contains_key(word);
        is_word(head) && is_word(tail)
            // Typesetters break a compound only at its own hyphens.
            || *is_in_compound && (is_word(head) || is_word(tail) || head.len() <= MIN_PART_LETTERS)
            || FIRST_PARTS.contains(&head.as_str()) && tail.len() > MIN_PART_LETTERS + 1
            || LAST_PARTS.contains(&tail.as_str()) && head.len() > MIN_PART_LETTERS
    }
}

/// Whether `letter` is of a script that has no spaces between words: Chinese, Japanese or Thai.
pub fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{e00}'..='\u{eff}' | '\u{2e80}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}'
        | '\u{f900}'..='\u{faff}' | '\u{ff00}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
}

fn first_word(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(char::is_alphabetic).len()]
}

fn last_word(text: &str) -> &str {
    let end = &text[text.ceil_char_boundary(text.len().saturating_sub(MAX_WORD_BYTES))..];
    &end[end.trim_end_matches(char::is_alphabetic).len()..]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(first: &str, second: &str, elsewhere: &str) -> String {
        let mut text = first.to_owned();
        Vocabulary::new([first, second, elsewhere].into_iter()).append_line(&mut text, second);
        text
    }

    #[test]
    fn a_broken_word_is_joined() {
        assert_eq!(joined("an exam-", "ple", ""), "an example");
        assert_eq!(joined("INTRO-", "DUCTION", ""), "INTRODUCTION");
        assert_eq!(joined("data-", "base", "the data base of a Database"), "database");
        assert_eq!(joined("Wör\u{ad}", "ter", ""), "Wörter");
    }

    #[test]
    fn a_real_hyphen_stays() {
        assert_eq!(joined("well-", "known", ""), "well-known");
        assert_eq!(joined("co-", "operate", "we co-operate"), "co-operate");
        assert_eq!(joined("blue-", "green", "blue and green"), "blue-green");
        assert_eq!(joined("state-of-", "the-art", ""), "state-of-the-art");
        assert_eq!(joined("Anglo-", "Saxon", ""), "Anglo-Saxon");
        assert_eq!(joined("COVID-", "19", ""), "COVID-19");
        assert_eq!(joined("pre-", "and postwar", ""), "pre- and postwar");
    }

    #[test]
    fn other_lines_get_a_space_where_the_script_has_them() {
        assert_eq!(joined("one -", "two", ""), "one - two");
        assert_eq!(joined("日本", "語", ""), "日本語");
    }
}
