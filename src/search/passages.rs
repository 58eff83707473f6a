//! Cuts a text into passages of a few sentences, which is as much as an encoder reads well.

use std::ops::Range;

/// About seventy English words. It is also the longest snippet by meaning.
const MAX_BYTES: usize = 420;
const SENTENCE_ENDS: [&str; 8] = ["\n", ". ", "? ", "! ", "。", "？", "！", "। "];

/// The passages of `text` from `start` on. They have all its words, and none is empty.
pub fn passages(text: &str, mut start: usize) -> Vec<Range<usize>> {
    let mut passages = Vec::new();
    loop {
        start = text.len() - text[start..].trim_start().len();
        if start == text.len() {
            return passages;
        }
        let rest = &text[start..];
        // The last two are made even, since a few words alone match anything that is short.
        let limit =
            if rest.len() <= MAX_BYTES { rest.len() } else { MAX_BYTES.min(rest.len() * 2 / 3) };
        let window = &rest[..rest.floor_char_boundary(limit)];
        let after_last = |mark: &str| {
            window.rfind(mark).map(|at| at + mark.len()).filter(|&end| end > limit / 2)
        };
        let cut =
            SENTENCE_ENDS.into_iter().filter_map(after_last).max().or_else(|| after_last(" "));
        let length = cut.filter(|_| window.len() < rest.len()).unwrap_or(window.len());
        passages.push(start..start + rest[..length].trim_end().len());
        start += length;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn passages_are_short_and_lose_nothing(text in "(word|字|é|. |\n| {1,9}){0,900}") {
            let found = passages(&text, 0);
            prop_assert!(found.iter().all(|passage| (1..=MAX_BYTES).contains(&passage.len())));
            let joined: String = found.into_iter().map(|passage| &text[passage]).collect();
            prop_assert!(joined.chars().filter(|c| !c.is_whitespace()).eq(text.chars().filter(|c| !c.is_whitespace())));
        }
    }
}
