//! Cuts a paragraph into sentences, in any language.

use crate::keywords::{Dot, dot_after, is_honorific};

/// These end a sentence even where no space follows.
const FULL_STOPS: [char; 10] = ['。', '！', '？', '।', '॥', '؟', '۔', '։', '።', '။'];
const ENDS: [char; 4] = ['.', '!', '?', '…'];
const CLOSERS: [char; 10] = ['"', '\'', '”', '’', '»', '«', ')', ']', '」', '』'];

/// Whether `text` ends as a sentence does.
pub fn is_complete(text: &str) -> bool {
    text.trim_end()
        .trim_end_matches(CLOSERS)
        .ends_with(|c| ENDS.contains(&c) || FULL_STOPS.contains(&c))
}

/// Each is a part of `paragraph`, without white space at its ends.
pub fn sentences(paragraph: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut start = 0;
    for (at, c) in paragraph.char_indices() {
        if at < start || !(ENDS.contains(&c) || FULL_STOPS.contains(&c) || c == ' ') {
            continue;
        }
        let after = paragraph[at + c.len_utf8()..].trim_start_matches(CLOSERS);
        let is_end = match c {
            // Thai has no full stop, and puts a space between sentences or clauses.
            ' ' => {
                paragraph[..at].ends_with(is_thai) && after.starts_with(is_thai) && at - start > 150
            }
            _ if FULL_STOPS.contains(&c) => !after.starts_with(FULL_STOPS),
            _ => {
                after.starts_with(char::is_whitespace)
                    && !after.trim_start().starts_with(char::is_lowercase)
                    && !(c == '.' && is_abbreviated(paragraph, start, at))
            }
        };
        if is_end {
            let end = paragraph.len() - after.len();
            found.push(paragraph[start..end].trim());
            start = end;
        }
    }
    found.push(paragraph[start..].trim());
    found.retain(|sentence| !sentence.is_empty());
    found
}

fn is_thai(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{eff}')
}

/// Whether the dot at `at` belongs to the word before it, or to a list's number at `start`.
fn is_abbreviated(text: &str, start: usize, at: usize) -> bool {
    let before = text[start..at].trim_end_matches(|c: char| c.is_alphanumeric() || c == '.');
    let word = start + before.len()..at;
    let is_number =
        before.trim().is_empty() && text[word.clone()].bytes().all(|byte| byte.is_ascii_digit());
    // The last letter of a name such as `X-7-B` is no initial.
    !word.is_empty()
        && !before.ends_with('-')
        && (is_number
            || is_honorific(&text[word.clone()])
            || dot_after(text, word) == Dot::Abbreviation)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abbreviations_numbers_and_quotations_end_no_sentence() {
        let text = "1. Dr. Lee paid 2.5 euros,\ne.g. for tea. \"Why?\" he asked. \"Go!\" It ended";
        assert_eq!(
            sentences(text),
            [
                "1. Dr. Lee paid 2.5 euros,\ne.g. for tea.",
                "\"Why?\" he asked.",
                "\"Go!\"",
                "It ended"
            ]
        );
        assert_eq!(sentences("猫が好き。「本当？」はい"), ["猫が好き。", "「本当？」", "はい"]);
    }
}
