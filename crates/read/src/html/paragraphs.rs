//! Joins runs of text into paragraphs.

use std::sync::LazyLock;

use regex::Regex;

use super::dom::single_spaced;
use super::markup::Markup;
use super::segments::{Role, Segment};

/// Joins the segments of each paragraph or table row. A section heading always starts a line.
pub fn into_paragraphs(segments: Vec<Segment>, markup: &impl Markup) -> Vec<String> {
    // A template variable that the site did not fill in.
    static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{\$[^{}\s]*\}").unwrap());
    let mut paragraphs: Vec<String> = Vec::new();
    let mut is_open = false;
    for segment in segments {
        is_open &= segment.continues;
        let text = if segment.text.contains("{$") {
            single_spaced(&PLACEHOLDER.replace_all(&segment.text, ""))
        } else {
            segment.text
        };
        let text = text.trim();
        if segment.role != Role::Text || text.is_empty() || is_navigation(text) {
            continue;
        }
        let is_heading = markup.starts_with_heading(text);
        match paragraphs.last_mut() {
            Some(last) if is_open && !is_heading => {
                last.push(' ');
                last.push_str(text);
            }
            _ => paragraphs.push(text.to_owned()),
        }
        // A heading without a colon is recognized only while it is alone on its line.
        is_open = !is_heading || text.contains(':');
    }
    paragraphs
}

/// Whether the line is links to the previous and next page, or to the author's other pages.
pub fn is_navigation(line: &str) -> bool {
    static NAVIGATION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)^(«|<<)[^«»]*\|.*(»|>>)$|^[^«»|]{1,80}\|[^«»]{1,80} »$|^« [^«»]{1,80}\|[^«»|]{1,80}$|^next »$|^« prev(ious)?$|^\W*more (by|from) (this|the) author\W*$")
            .unwrap()
    });
    NAVIGATION.is_match(line)
}
