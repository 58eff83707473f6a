//! Cuts a text into passages of a few sentences, which is as much as an encoder reads well.

use std::borrow::Cow;
use std::ops::Range;

/// About seventy English words. It is also the longest snippet by meaning.
pub const PASSAGE_BYTES: usize = 420;
/// A sentence or two.
pub const SENTENCE_BYTES: usize = 120;
const SENTENCE_ENDS: [&str; 8] = ["\n", ". ", "? ", "! ", "。", "？", "！", "। "];

/// The passages of `text` from `start` on. They have all its words, and none is empty.
pub fn passages(text: &str, mut start: usize, max_bytes: usize) -> Vec<Range<usize>> {
    let mut passages = Vec::new();
    loop {
        start = text.len() - text[start..].trim_start().len();
        if start == text.len() {
            return passages;
        }
        let rest = &text[start..];
        // The last two are made even, since a few words alone match anything that is short.
        let limit =
            if rest.len() <= max_bytes { rest.len() } else { max_bytes.min(rest.len() * 2 / 3) };
        let window = &rest[..rest.floor_char_boundary(limit)];
        let after_last = |mark: &str| {
            window.rfind(mark).map(|at| at + mark.len()).filter(|&end| end > limit / 2)
        };
        let cut =
            SENTENCE_ENDS.into_iter().filter_map(after_last).max().or_else(|| after_last(" "));
        let length =
            if window.len() < rest.len() { cut.unwrap_or(window.len()) } else { window.len() };
        passages.push(start..start + rest[..length].trim_end().len());
        start += length;
    }
}

/// Whether `name` is `prefix` and a number, in any letter case.
pub fn is_designation(name: &str, prefix: &str) -> bool {
    name.split_at_checked(prefix.len()).is_some_and(|(start, number)| {
        start.eq_ignore_ascii_case(prefix) && number.starts_with(|c: char| c.is_ascii_digit())
    })
}

/// `text` with "it" for each name that is `prefix` and a number. To an encoder these are many tokens
/// without meaning, and no question has them.
pub fn without_designations<'a>(text: &'a str, prefix: Option<&str>) -> Cow<'a, str> {
    let Some(prefix) = prefix else { return text.into() };
    let is_in_name = |c: char| c.is_alphanumeric() || c == '-';
    let mut replaced = String::with_capacity(text.len());
    for piece in text.split_inclusive(|c| !is_in_name(c)) {
        let name = piece.trim_end_matches(|c| !is_in_name(c));
        replaced
            .extend([if is_designation(name, prefix) { "it" } else { name }, &piece[name.len()..]]);
    }
    replaced.into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn names_of_the_same_series_go() {
        let text = "AB-12 (see ab-7-B) is no CD-3 or AB-type.";
        assert_eq!(without_designations(text, Some("ab-")), "it (see it) is no CD-3 or AB-type.");
        assert_eq!(without_designations(text, None), text);
    }

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn passages_are_short_and_lose_nothing(text in "(word|字|é|. |\n| {1,9}){0,900}") {
            let found = passages(&text, 0, PASSAGE_BYTES);
            prop_assert!(found.iter().all(|passage| (1..=PASSAGE_BYTES).contains(&passage.len())));
            let joined: String = found.into_iter().map(|passage| &text[passage]).collect();
            prop_assert!(joined.chars().filter(|c| !c.is_whitespace()).eq(text.chars().filter(|c| !c.is_whitespace())));
        }
    }
}
