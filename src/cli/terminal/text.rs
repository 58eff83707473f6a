//! Escapes, truncates, highlights and wraps text for a terminal.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// Control characters, and those that change the direction of the rest of a line.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

/// `text` on one line, with unsafe characters escaped, as in `\n` and `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape(text, |c| c.escape_default().to_string())
}

/// `text` with one space for each run of white space, at its ends too.
pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if !c.is_whitespace() {
            line.push(c);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}

/// `1 document` or `1,200 documents`.
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        scp_service::chart::grouped(count as u64),
        if count == 1 { "" } else { "s" }
    )
}

/// `text` with each unsafe character replaced by its `replacement`.
pub fn escape(text: &str, replacement: impl Fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if is_unsafe(c) {
            escaped += &replacement(c);
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

/// `text` cut to `width` terminal cells, with an ellipsis if anything is lost.
pub fn truncate(text: &str, width: usize) -> Cow<'_, str> {
    // Most text fits, and this check is faster than one that looks for colour codes.
    if text.width() <= width {
        return text.into();
    }
    console::truncate_str(text, width, "…")
}

/// Like [`truncate`], but keeps the end.
pub fn truncate_start(text: &str, width: usize) -> Cow<'_, str> {
    if text.width() <= width {
        return text.into();
    }
    let mut suffixes = text.char_indices().map(|(start, _)| &text[start..]);
    format!("…{}", suffixes.find(|suffix| suffix.width() < width).unwrap_or_default()).into()
}

/// The printable form of `text[word]`, with what it has of the `matches` highlighted.
fn highlight(text: &str, word: Range<usize>, matches: &[Range<usize>]) -> String {
    let mut shown = String::new();
    let mut offset = word.start;
    for range in matches.iter().filter(|range| range.start < word.end && range.end > word.start) {
        let start = range.start.max(word.start);
        shown += &printable(&text[offset..start]);
        offset = range.end.min(word.end);
        let matched = printable(&text[start..offset]);
        if console::colors_enabled() {
            shown += &console::style(matched).yellow().bold().to_string();
        } else {
            shown += &format!("*{matched}*");
        }
    }
    shown + &printable(&text[offset..word.end])
}

/// `text[word]`, highlighted, in pieces that fit in `width` cells. Chinese has no spaces to break at.
pub fn split_word(
    text: &str,
    word: Range<usize>,
    matches: &[Range<usize>],
    width: usize,
) -> Vec<String> {
    let fits = |piece: Range<usize>| {
        console::measure_text_width(&highlight(text, piece, matches)) <= width
    };
    let mut pieces = Vec::new();
    let mut start = word.start;
    if !fits(word.clone()) {
        for (at, c) in text[word.clone()].char_indices().map(|(at, c)| (word.start + at, c)) {
            if at > start && !fits(start..at + c.len_utf8()) {
                pieces.push(highlight(text, start..at, matches));
                start = at;
            }
        }
    }
    pieces.push(highlight(text, start..word.end, matches));
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_escaped_and_wide_characters_count_double() {
        assert_eq!(printable("a\x1b[2J\nb\u{9b}"), r"a\u{1b}[2J\nb\u{9b}");
        assert_eq!(truncate("收容措施", 6), "收容…");
        assert_eq!(truncate("收容措施", 8), "收容措施");
    }

    #[test]
    fn truncated_text_fits_and_keeps_emoji_whole() {
        let family = "👨\u{200d}👩\u{200d}👧";
        assert_eq!(truncate(&family.repeat(3), 5), family.repeat(2) + "…");
        // These are not as wide as the sum of their characters.
        for text in ["السلام عليكم السلام", &"❤\u{fe0f}".repeat(9), &family.repeat(9)]
        {
            for width in 1..20 {
                assert!(truncate(text, width).width() <= width, "{text} in {width}");
                assert!(truncate_start(text, width).width() <= width, "{text} in {width}");
            }
        }
    }
}
