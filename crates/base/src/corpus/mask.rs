//! Hides words and numbers that would give a model the answer, or let it recognize a document.

use serde::{Deserialize, Serialize};

/// A model saves its mask, so that later changes to a profile do not change its answers.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Mask {
    /// ASCII words, which are hidden in any letter case and with a plural `s`.
    pub words: Vec<String>,
    /// What each of them becomes.
    pub replacement: String,
    /// Numbers with at least this many digits are hidden.
    pub min_digits: usize,
    /// So is any number after this text, in any letter case.
    pub number_prefix: String,
}

impl Mask {
    /// What a hidden number becomes.
    pub const NUMBER: &str = "0";

    pub fn hides_word(&self, word: &str) -> bool {
        let singular = word.strip_suffix(['s', 'S']).unwrap_or(word);
        self.words.iter().any(|hidden| {
            hidden.eq_ignore_ascii_case(word) || hidden.eq_ignore_ascii_case(singular)
        })
    }

    pub fn apply(&self, text: &str) -> String {
        let bytes = text.as_bytes();
        let mut out = String::with_capacity(text.len());
        // A bit for each first letter, so that most words need no comparison.
        let initials = self
            .words
            .iter()
            .filter_map(|word| word.bytes().next())
            .fold(0_u32, |bits, first| bits | 1 << (first % 32));
        let shortest = self.words.iter().map(String::len).min().unwrap_or(usize::MAX);
        let mut copied = 0;
        let mut at = 0;
        while let Some(first) = bytes.get(at) {
            let run = |is_part: fn(&u8) -> bool| {
                bytes[at..].iter().take_while(|byte| is_part(byte)).count()
            };
            let (length, mask) = if first.is_ascii_alphabetic() {
                let length = run(u8::is_ascii_alphabetic);
                let is_hidden = length >= shortest
                    && initials >> (first % 32) & 1 == 1
                    && self.hides_word(&text[at..at + length]);
                (length, is_hidden.then_some(&*self.replacement))
            } else if first.is_ascii_digit() {
                let length = run(u8::is_ascii_digit);
                let prefix = self.number_prefix.as_bytes();
                let has_prefix =
                    bytes[at.saturating_sub(prefix.len())..at].eq_ignore_ascii_case(prefix);
                (length, (length >= self.min_digits || has_prefix).then_some(Self::NUMBER))
            } else {
                (1, None)
            };
            if let Some(mask) = mask {
                out.extend([&text[copied..at], mask]);
                copied = at + length;
            }
            at += length;
        }
        out + &text[copied..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_numbers_go_and_their_look_alikes_stay() {
        let mask = Mask {
            words: vec!["spam".into()],
            replacement: "label".into(),
            min_digits: 3,
            number_prefix: "no-".into(),
        };
        assert_eq!(
            mask.apply("No-49-1, é _SPAM_-like; Spams 1234"),
            "No-0-1, é _label_-like; label 0"
        );
        assert_eq!(mask.apply("42 spammers"), "42 spammers");
    }
}
