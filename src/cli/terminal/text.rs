//! Makes other people's text safe for a terminal, and measures it.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Control characters, and those that turn the direction of the rest of a line.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

/// `text` on one line, with unsafe characters spelt out, as in `\n` and `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape(text, is_unsafe, |c| c.escape_default().to_string())
}

pub fn escape(
    text: &str,
    is_escaped: impl Fn(char) -> bool,
    spell: impl Fn(char) -> String,
) -> Cow<'_, str> {
    if !text.contains(&is_escaped) {
        return text.into();
    }
    text.chars().map(|c| if is_escaped(c) { spell(c) } else { c.into() }).collect::<String>().into()
}

/// `text` cut to `width` terminal cells, with an ellipsis if anything is lost.
pub fn fit(text: &str, width: usize) -> Cow<'_, str> {
    if text.width() <= width {
        return text.into();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < width
    };
    let mut kept: String = text.chars().take_while(fits).collect();
    // A sequence, such as an emoji with its selector, can be wider than its parts.
    while kept.width() >= width && kept.pop().is_some() {}
    (kept + "…").into()
}

/// Like [`fit`], but it is the start that is lost.
pub fn fit_start(text: &str, width: usize) -> Cow<'_, str> {
    let mut ends = text.char_indices().map(|(at, _)| &text[at..]);
    if text.width() <= width {
        text.into()
    } else {
        format!("…{}", ends.find(|end| end.width() < width).unwrap_or_default()).into()
    }
}

/// The printable form of `text[word]`, with its `marked` parts highlighted.
pub fn mark(text: &str, word: Range<usize>, marked: &[Range<usize>]) -> String {
    let (mut shown, mut at) = (String::new(), word.start);
    for part in marked.iter().filter(|part| word.contains(&part.start)) {
        shown += &printable(&text[at..part.start]);
        at = part.end.min(word.end);
        let part = printable(&text[part.start..at]);
        shown += &if console::colors_enabled() {
            console::style(part).yellow().bold().to_string()
        } else {
            format!("*{part}*")
        };
    }
    shown + &printable(&text[at..word.end])
}

/// `word` in pieces that fit in `width` cells. One that has to be broken loses its colours.
pub fn wrap(word: &str, width: usize) -> Vec<String> {
    if console::measure_text_width(word) <= width {
        return vec![word.into()];
    }
    let mut pieces = vec![String::new()];
    for c in console::strip_ansi_codes(word).chars() {
        match pieces.last_mut() {
            Some(piece) if piece.width() + 2 <= width => piece.push(c),
            _ => pieces.push(c.into()),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_spelt_out_and_wide_characters_count_double() {
        assert_eq!(printable("a\x1b[2J\nb\u{9b}"), r"a\u{1b}[2J\nb\u{9b}");
        assert_eq!(fit("收容措施", 6), "收容…");
        assert_eq!(fit("收容措施", 8), "收容措施");
    }
}
