//! The passage of a hit that shows best why it was found.

use std::ops::Range;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::analysis::{Span, Words};
use crate::error::Result;

const WORDS: usize = 24;
/// How many words come before the first match.
const LEAD: usize = 4;
/// For text without spaces, or with long runs of punctuation.
const MOST_BYTES: usize = 320;

#[derive(Debug, Default, PartialEq)]
pub struct Snippet {
    /// On one line, with `…` where the document goes on.
    pub text: String,
    /// The bytes of each match.
    pub matches: Vec<Range<usize>>,
}

/// Scripts count characters, not bytes.
impl Serialize for Snippet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let in_characters = |bytes: &Range<usize>| {
            [bytes.start, bytes.end].map(|at| self.text[..at].chars().count())
        };
        let mut fields = serializer.serialize_struct("Snippet", 2)?;
        fields.serialize_field("snippet", &self.text)?;
        fields.serialize_field(
            "highlights",
            &self.matches.iter().map(in_characters).collect::<Vec<_>>(),
        )?;
        fields.end()
    }
}

impl Snippet {
    /// `match_of` tells which of the query's terms a word is, as an index into `weights`.
    pub fn cut(
        text: &str,
        weights: &[f64],
        mut match_of: impl FnMut(&str) -> Result<Option<usize>>,
    ) -> Result<Self> {
        let mut words = Vec::new();
        Words::All.find(text, &mut words);
        let mut matches = Vec::new();
        for (at, word) in words.iter().enumerate() {
            matches.extend(match_of(word.of(text))?.map(|term| (at, term)));
        }
        let first_match = best_start(&matches, weights);
        let mut first = first_match.saturating_sub(LEAD).min(words.len().saturating_sub(WORDS));
        while first < first_match
            && (words[first_match].start - words[first].start) as usize > MOST_BYTES / 2
        {
            first += 1;
        }
        let start = if first == 0 {
            words.first().map_or(0, |word| if word.start < 16 { 0 } else { word.start as usize })
        } else {
            words[first].start as usize
        };
        let end = if first + WORDS < words.len() {
            words[first + WORDS - 1].end as usize
        } else {
            text.len()
        };
        let end = text.floor_char_boundary(end.min(start + MOST_BYTES));
        Ok(Self::of(text, start..end, matches.iter().map(|&(at, _)| words[at])))
    }

    fn of(text: &str, shown: Range<usize>, matches: impl Iterator<Item = Span>) -> Self {
        let mut snippet =
            Self { text: String::with_capacity(shown.len() + 8), matches: Vec::new() };
        snippet.push(if text[..shown.start].trim().is_empty() { "" } else { "…" });
        let mut at = shown.start;
        for word in matches
            .map(Span::range)
            .filter(|word| word.start >= shown.start && word.start < shown.end)
        {
            snippet.push(&text[at..word.start]);
            at = word.end.min(shown.end);
            snippet.matches.push(snippet.text.len()..snippet.text.len() + at - word.start);
            snippet.push(&text[word.start..at]);
        }
        snippet.push(text[at..shown.end].trim_end());
        snippet.push(if text[shown.end..].trim().is_empty() { "" } else { "…" });
        snippet
    }

    fn push(&mut self, text: &str) {
        for c in text.chars() {
            match c.is_whitespace() {
                true if self.text.is_empty() || self.text.ends_with(' ') => {}
                true => self.text.push(' '),
                false => self.text.push(c),
            }
        }
    }
}

/// The match that starts the passage with the greatest weight of distinct terms; the earliest of equals.
fn best_start(matches: &[(usize, usize)], weights: &[f64]) -> usize {
    let (mut best, mut terms) = ((0, 0.0), Vec::new());
    for (from, &(start, _)) in matches.iter().enumerate() {
        terms.clear();
        terms.extend(
            matches[from..]
                .iter()
                .take_while(|(at, _)| *at < start + WORDS - LEAD)
                .map(|&(_, term)| term),
        );
        terms.sort_unstable();
        terms.dedup();
        let weight: f64 = terms.iter().map(|&term| weights[term]).sum();
        if weight > best.1 {
            best = (start, weight);
        }
    }
    best.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> Snippet {
        Snippet::cut(text, &[1.0, 1.0], |word| {
            Ok(["acid", "tank"].iter().position(|term| *term == word))
        })
        .unwrap()
    }

    #[test]
    fn the_passage_with_the_most_distinct_terms_is_shown() {
        let snippet = cut(&format!("acid acid acid {0}é\n\n acid  tank {0}", "la ".repeat(40)));
        assert!(
            snippet.text.starts_with("…la la la é acid tank la") && snippet.text.ends_with("la…"),
            "{}",
            snippet.text
        );
        assert!(snippet.matches.into_iter().map(|found| &snippet.text[found]).eq(["acid", "tank"]));
    }

    #[test]
    fn short_empty_and_unbroken_texts_give_something_sensible() {
        assert_eq!(cut("(A tank.)\n").text, "(A tank.)");
        assert_eq!(cut(""), Snippet::default());
        assert!(cut(&"字".repeat(999)).text.len() < 2 * MOST_BYTES);
    }
}
