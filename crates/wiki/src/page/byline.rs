//! The byline and reader's notes that stand above an article, outside any box.

use std::sync::LazyLock;

use regex::Regex;
use scp_read::html::dom::{selector, text_of};
use scp_read::html::{Role, Segment};
use scraper::ElementRef;

use super::names;

/// Further down, "by Dr. Gray" belongs to the story.
const TOP_SEGMENTS: usize = 4;
const TOP_ELEMENTS: usize = 32;

/// Takes them out of `segments`. The byline gives the `authors` if there are none yet.
pub fn extract(segments: &mut Vec<Segment>, content: ElementRef<'_>, authors: &mut Vec<String>) {
    static BYLINE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i)^(?:written )?by:? (.{1,100})$").unwrap());
    static NOTE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)^\W*(?:content warnings? ?↑|word count: ?~?[\d.,]+ ?k?)\s*$").unwrap()
    });
    // A real byline links to its author, or stands on the right, below the rating.
    let is_marked = |text: &str| {
        let marked = content.select(selector!("a[href], div[style*='text-align: right']"));
        marked.take(TOP_ELEMENTS).any(|element| text_of(element) == text)
    };
    let mut is_credit = |line: &str| {
        let Some(found) = BYLINE.captures(line) else { return NOTE.is_match(line) };
        let named = names::leading(&found[1]);
        if authors.is_empty() && (is_marked(line) || named.iter().all(|name| is_marked(name))) {
            *authors = named;
        }
        let list = found[1].to_lowercase();
        is_marked(line) || authors.iter().any(|author| list.starts_with(&author.to_lowercase()))
    };
    let mut seen = 0;
    segments.retain(|segment| {
        seen += 1;
        seen > TOP_SEGMENTS || segment.role != Role::Text || !is_credit(segment.text.trim())
    });
}
