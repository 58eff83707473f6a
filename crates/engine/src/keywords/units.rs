//! Groups a text's tokens into the units that phrases are made of.

use std::ops::Range;

use super::abbreviations::{self, Dot};
use crate::analysis::Token;

/// A word with any hyphens, dots and symbols in it, an ending such as `'s`, or a character between words.
pub struct Unit {
    /// Empty for the end of a sentence whose dot belongs to an abbreviation.
    pub bytes: Range<usize>,
    /// Empty for punctuation.
    pub tokens: Range<usize>,
    /// Whether it is more than the sum of its tokens, as `C++` and `AT&T` are.
    pub has_symbols: bool,
}

/// All of `text` but single spaces, so that only neighbours on one line can form a phrase.
pub fn units<'a>(text: &'a str, tokens: &'a [Token]) -> impl Iterator<Item = Unit> + 'a {
    Units { text, tokens, at: 0, next: 0, owes_sentence_end: false }
}

struct Units<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// The first byte and the first token that are in no unit yet.
    at: usize,
    next: usize,
    owes_sentence_end: bool,
}

impl Iterator for Units<'_> {
    type Item = Unit;

    fn next(&mut self) -> Option<Unit> {
        let text = self.text;
        let first = self.next;
        if std::mem::take(&mut self.owes_sentence_end) {
            return Some(Unit {
                bytes: self.at..self.at,
                tokens: first..first,
                has_symbols: false,
            });
        }
        if !self.is_at_token() && text[self.at..].starts_with(' ') {
            self.at += 1;
        }
        let start = self.at;
        let mut has_symbols = false;
        if !self.is_at_token() {
            let before = &text[..start];
            let c = text[start..].chars().next()?;
            self.at += c.len_utf8();
            let is_ending = matches!(c, '\'' | '’')
                && before.ends_with(|c: char| c.is_alphanumeric() || matches!(c, '+' | '#' | '.'));
            // `.NET`
            has_symbols = c == '.'
                && (before.is_empty() || before.ends_with([' ', '\n', '(']))
                && text[self.at..].starts_with(char::is_alphabetic);
            if !self.is_at_token() || !is_ending && !has_symbols {
                return Some(Unit {
                    bytes: start..self.at,
                    tokens: first..first,
                    has_symbols: false,
                });
            }
        }
        has_symbols |= self.take_word();
        if text[self.at..].starts_with('.') && self.fits(1) {
            let dot = abbreviations::dot_after(text, start..self.at);
            self.at += usize::from(dot != Dot::FullStop);
            self.owes_sentence_end = dot == Dot::Both;
        }
        Some(Unit { bytes: start..self.at, tokens: first..self.next, has_symbols })
    }
}

impl Units<'_> {
    fn next_start(&self) -> Option<usize> {
        self.tokens.get(self.next).map(|token| token.offsets.start as usize)
    }

    fn is_at_token(&self) -> bool {
        self.next_start() == Some(self.at)
    }

    /// Whether that many more bytes lie before the next token.
    fn fits(&self, bytes: usize) -> bool {
        self.next_start().is_none_or(|start| self.at + bytes <= start)
    }

    /// Takes a token and those that are joined to it. Says whether there were symbols.
    fn take_word(&mut self) -> bool {
        let text = self.text;
        let mut has_symbols = false;
        loop {
            let offsets = self.tokens[self.next].offsets;
            self.at = offsets.end as usize;
            self.next += 1;
            if text[self.at..].starts_with(' ') {
                return has_symbols;
            }
            let left = offsets.slice(text);
            let suffix = symbol_suffix(left, &text[self.at..]);
            if suffix > 0 && self.fits(suffix) {
                self.at += suffix;
                has_symbols = true;
            }
            let Some(next) = self.tokens.get(self.next) else { return has_symbols };
            match &text[self.at..next.offsets.start as usize] {
                "" | "-" | "/" | "‐" | "‑" => {}
                gap if is_inner_symbol(left, gap, next.offsets.slice(text)) => has_symbols = true,
                _ => return has_symbols,
            }
        }
    }
}

/// The length of the symbols at the start of `rest` that end a name: `C++`, `F#`, `A*`, `CD4+`.
fn symbol_suffix(word: &str, rest: &str) -> usize {
    let is_capital = word.starts_with(char::is_uppercase);
    match rest.as_bytes() {
        [b'+', b'+', ..] if word.starts_with(char::is_alphabetic) => 2,
        [b'+', ..] if is_capital => 1,
        [b'#', ..] if word.len() == 1 && word.starts_with(char::is_alphabetic) => 1,
        [b'!', ..] if matches!(word, "Yahoo" | "Joomla" | "Jeopardy") => 1,
        [b'*', ..] if is_capital && word.len() == 1 => 1,
        _ => 0,
    }
}

/// Whether `gap` joins the tokens around it into one name or number.
fn is_inner_symbol(left: &str, gap: &str, right: &str) -> bool {
    let is_capital = |word: &str| word.starts_with(char::is_uppercase);
    match gap {
        "&" => is_capital(left) && is_capital(right) || left.len() + right.len() <= 3,
        "–" => is_capital(left) && is_capital(right),
        "::" => true,
        ".-" => left.len() == 1 && is_capital(left),
        "," => left.ends_with(char::is_numeric) && right.len() == 3 && right.parse::<u16>().is_ok(),
        // In `failed.The` and `failed.2`, a space is missing.
        "." if right.starts_with(char::is_numeric) => left.ends_with(char::is_numeric),
        "." => {
            !is_capital(right)
                || !right.contains(char::is_lowercase) && (is_capital(left) || right == "NET")
                || left.len() == 1 && is_capital(left)
        }
        "'" | "’" => {
            let endings = ["s", "t", "m", "d", "re", "ve", "ll"];
            !endings.iter().any(|ending| right.eq_ignore_ascii_case(ending))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Analyzer, Scratch};
    use crate::tfidf::Options;

    fn split(text: &str) -> Vec<&str> {
        let analyzer = Analyzer::new(&Options::stems().analyzer).unwrap();
        let tokens = analyzer.token_stream(text, &mut Scratch::default()).unwrap().tokens.to_vec();
        units(text, &tokens).map(|unit| &text[unit.bytes]).collect()
    }

    #[test]
    fn a_name_with_symbols_is_one_unit() {
        let names =
            "C++ C# .NET Node.js ASP.NET AT&T R&D O'Brien TCP/IP C/C++ C++17 v2.1 a_b A* U.S.-led";
        assert_eq!(split(names), names.split(' ').collect::<Vec<_>>());
    }

    #[test]
    fn punctuation_and_endings_are_units_of_their_own() {
        assert_eq!(split("It failed.The cat's"), ["It", "failed", ".", "The", "cat", "'s"]);
        assert_eq!(split("in the U.S. The"), ["in", "the", "U.S.", "", "The"]);
        assert_eq!(split("Dr. J. Lee ran."), ["Dr.", "J.", "Lee", "ran", "."]);
        assert_eq!(split("vitamin C. Water"), ["vitamin", "C", ".", "Water"]);
    }
}
