//! The passage of a hit that shows best why it was found.

use std::ops::Range;

use scp_base::corpus::Place;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::analysis::{Span, Token, is_unspaced};

const WORDS: usize = 24;
/// How many words come before the first match.
const LEAD: usize = 4;
/// For text without spaces, or with long runs of punctuation.
const MAX_BYTES: usize = 320;
const MAX_BYTES_WITH_PHRASE: usize = 3 * MAX_BYTES;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Snippet {
    /// On one line, with `…` where the document goes on.
    pub text: String,
    /// The bytes of each match.
    pub matches: Vec<Range<usize>>,
    /// Where its first match is, or else its start.
    pub place: Place,
    /// The same as an offset into the text that it was cut from.
    pub offset: usize,
}

impl Serialize for Snippet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.serialize_into(&mut map)?;
        map.end()
    }
}

impl Snippet {
    /// Adds its fields to a JSON object.
    pub fn serialize_into<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("snippet", &self.text)?;
        map.serialize_entry("highlights", &self.highlights())?;
        self.place.serialize_into(map)
    }

    /// The start and the end of each match in characters, as scripts count.
    pub fn highlights(&self) -> Vec<[usize; 2]> {
        let in_characters = |bytes: &Range<usize>| {
            [bytes.start, bytes.end].map(|at| self.text[..at].chars().count())
        };
        self.matches.iter().map(in_characters).collect()
    }

    /// Each of `matches` is a token's index, and the query's term that it is as an index into `weights`.
    /// The passage does not cross `seam`, where two parts were joined that do not follow each other.
    /// If there are `phrases`, which are ranges of tokens, it shows the whole of one.
    pub fn cut(
        text: &str,
        seam: usize,
        tokens: &[Token],
        matches: &[(usize, usize)],
        phrases: &[Range<usize>],
        weights: &[f64],
    ) -> Self {
        let word = |at: usize| tokens[at].offsets.range();
        // Where tokens are single characters, a passage needs more of them.
        let has_clusters = tokens
            .iter()
            .take(WORDS)
            .filter(|token| token.offsets.slice(text).starts_with(is_unspaced))
            .count()
            * 3
            > tokens.len().min(WORDS);
        let (words, lead) = if has_clusters { (3 * WORDS, 3 * LEAD) } else { (WORDS, LEAD) };
        let focus = focus(matches, phrases, weights, words - lead);
        let first_match = focus.start;
        let seam_token = tokens.partition_point(|token| (token.offsets.start as usize) < seam);
        let (side, side_end) = if first_match < seam_token {
            (0..seam_token, text.floor_char_boundary(seam))
        } else {
            (seam_token..tokens.len(), text.len())
        };
        let mut first =
            first_match.saturating_sub(lead).min(side.end.saturating_sub(words)).max(side.start);
        while first < first_match && word(first_match).start - word(first).start > MAX_BYTES / 2 {
            first += 1;
        }
        // A little punctuation before the first word is kept.
        let is_at_start = first == 0 && (tokens.is_empty() || word(0).start < 16);
        let start = if is_at_start { 0 } else { word(first).start };
        let end = if first + words < side.end { word(first + words - 1).end } else { side_end };
        let mut end = text.floor_char_boundary(end.min(start + MAX_BYTES));
        if !focus.is_empty() {
            let phrase_end = word(focus.end - 1).end.min(start + MAX_BYTES_WITH_PHRASE);
            end = end.max(text.floor_char_boundary(phrase_end));
        }
        Self::new(text, start..end, matches.iter().map(|&(at, _)| tokens[at].offsets))
    }

    /// Enough words for [`Snippet::cut`] to find the same passage in them as in the whole text.
    pub fn words_around_best(
        matches: &[(usize, usize)],
        phrases: &[Range<usize>],
        weights: &[f64],
    ) -> Range<usize> {
        let start = focus(matches, phrases, weights, WORDS - LEAD).start;
        start.saturating_sub(WORDS)..start + 3 * WORDS
    }

    /// The whole of `passage`.
    pub fn from_passage(
        text: &str,
        passage: Range<usize>,
        tokens: &[Token],
        matches: &[(usize, usize)],
    ) -> Self {
        Self::new(text, passage, matches.iter().map(|&(at, _)| tokens[at].offsets))
    }

    fn new(text: &str, shown: Range<usize>, matches: impl Iterator<Item = Span>) -> Self {
        let mut snippet = Self {
            text: String::with_capacity(shown.len() + 8),
            offset: shown.start,
            ..Self::default()
        };
        snippet.push(if text[..shown.start].trim().is_empty() { "" } else { "…" });
        let mut at = shown.start;
        for word in
            matches.map(Span::range).filter(|word| shown.contains(&word.start) && !word.is_empty())
        {
            if snippet.matches.is_empty() {
                snippet.offset = word.start;
            }
            // The two halves of a hyphenated word are one match.
            let is_joined = &text[at..word.start] == "-";
            let last = snippet
                .matches
                .last_mut()
                .filter(|last| is_joined && last.end == snippet.text.len());
            last.into_iter().for_each(|last| last.end += 1);
            snippet.push(&text[at..word.start]);
            at = word.end.min(shown.end);
            let start = snippet.text.len();
            snippet.push(&text[word.start..at]);
            let joined = snippet.matches.pop_if(|last| last.end == start);
            snippet.matches.push(joined.map_or(start, |last| last.start)..snippet.text.len());
        }
        snippet.push(text[at..shown.end].trim_end());
        snippet.push(if text[shown.end..].trim().is_empty() { "" } else { "…" });
        snippet
    }

    fn push(&mut self, text: &str) {
        for c in text.chars() {
            if !c.is_whitespace() {
                self.text.push(c);
            } else if !self.text.is_empty() && !self.text.ends_with(' ') {
                self.text.push(' ');
            }
        }
    }
}

/// The tokens that a passage starts with: the phrase, or without `phrases` the empty range before
/// the match, that the greatest weight of distinct terms follows. The earliest of equals wins.
fn focus(
    matches: &[(usize, usize)],
    phrases: &[Range<usize>],
    weights: &[f64],
    length: usize,
) -> Range<usize> {
    let mut best = (phrases.first().cloned().unwrap_or_default(), 0.0);
    let mut terms = Vec::new();
    let mut consider = |candidate: Range<usize>, from: usize| {
        let near = matches[from..].iter().take_while(|(at, _)| *at < candidate.start + length);
        terms.clear();
        terms.extend(near.map(|&(_, term)| term));
        terms.sort_unstable();
        terms.dedup();
        let weight: f64 = terms.iter().map(|&term| weights[term]).sum();
        if weight > best.1 {
            best = (candidate, weight);
        }
    };
    if phrases.is_empty() {
        for (from, &(at, _)) in matches.iter().enumerate() {
            consider(at..at, from);
        }
    }
    for phrase in phrases {
        consider(phrase.clone(), matches.partition_point(|&(at, _)| at < phrase.start));
    }
    best.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Analyzer, Scratch};
    use crate::search::default_options;

    fn cut(text: &str) -> Snippet {
        let analyzer = Analyzer::new(&default_options().analyzer).unwrap();
        let mut scratch = Scratch::default();
        let tokens = analyzer.token_stream(text, &mut scratch).unwrap().tokens;
        let found = |(at, token): (usize, &Token)| {
            Some((at, ["acid", "tank"].iter().position(|term| *term == token.offsets.slice(text))?))
        };
        Snippet::cut(
            text,
            text.find('|').unwrap_or(text.len()),
            tokens,
            &tokens.iter().enumerate().filter_map(found).collect::<Vec<_>>(),
            &[],
            &[1.0, 1.0],
        )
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
    fn a_passage_ends_at_the_seam() {
        assert_eq!(
            [cut("A tank.| A door.").text, cut("A door.| A tank.").text],
            ["A tank.…", "…A tank."]
        );
    }

    #[test]
    fn short_empty_and_unbroken_texts_give_something_sensible() {
        assert_eq!(cut("(A tank.)\n").text, "(A tank.)");
        assert_eq!(cut(""), Snippet::default());
        assert!(cut(&"字".repeat(999)).text.len() < 2 * MAX_BYTES);
    }
}
