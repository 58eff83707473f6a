//! Joins runs of text into paragraphs.

use std::sync::LazyLock;

use regex::Regex;
use scp_base::corpus::{MarkedText, Structure};

use super::dom::single_spaced;
use super::markup::Markup;
use super::segments::{Role, Segment};

/// The lines of [`into_text`].
pub fn into_paragraphs(segments: Vec<Segment>, markup: &impl Markup) -> Vec<String> {
    into_text(segments, markup).text.split_terminator('\n').map(String::from).collect()
}

/// Makes a line of the segments of each paragraph or table row. A section heading always starts a line.
pub fn into_text(segments: Vec<Segment>, markup: &impl Markup) -> MarkedText {
    // A template variable that the site did not fill in.
    static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{\$[^{}\s]*\}").unwrap());
    let mut lines = Lines::default();
    let mut is_open = false;
    for mut segment in segments {
        is_open &= segment.continues;
        if segment.text.contains("{$") {
            segment.text = single_spaced(&PLACEHOLDER.replace_all(&segment.text, ""));
        }
        let text = segment.text.trim();
        if segment.role != Role::Text || text.is_empty() || is_navigation(text) {
            continue;
        }
        let is_heading = markup.starts_with_heading(text);
        let continues = is_open && !is_heading;
        // A heading without a colon is recognized only while it is alone on its line.
        is_open = !is_heading || text.contains(':');
        lines.push(segment, continues);
    }
    lines.finish()
}

/// Gathers segments as lines, with their structure.
#[derive(Default)]
pub(super) struct Lines {
    marked: MarkedText,
    inlines: Structure,
}

impl Lines {
    /// Starts a line with `segment`, unless it `continues` the last one.
    pub fn push(&mut self, segment: Segment, continues: bool) {
        let MarkedText { text, structure } = &mut self.marked;
        let words = segment.text.trim();
        let continues = continues && text.pop().is_some();
        if continues {
            text.push(' ');
        }
        let start = text.len();
        text.push_str(words);
        match (segment.block, structure.marks.last_mut()) {
            (Some(part), Some(last)) if continues && last.0 == part => last.1.end = text.len(),
            (Some(part), _) => structure.extend(part, start..text.len()),
            (None, _) => {}
        }
        text.push('\n');
        for (part, range) in segment.inlines.into_iter().filter_map(|inline| inline.locate(words)) {
            self.inlines.add(part, start + range.start..start + range.end);
        }
    }

    pub fn finish(mut self) -> MarkedText {
        let MarkedText { text, structure } = &mut self.marked;
        structure.has_line_paragraphs = true;
        structure.append(self.inlines, 0);
        structure.fit(text);
        self.marked
    }
}

/// Whether the line is links to the previous and next page, or to the author's other pages.
pub fn is_navigation(line: &str) -> bool {
    static NAVIGATION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)^(«|<<)[^«»]*\|.*(»|>>)$|^[^«»|]{1,80}\|[^«»]{1,80} »$|^« [^«»]{1,80}\|[^«»|]{1,80}$|^next »$|^« prev(ious)?$|^\W*more (by|from) (this|the) author\W*$")
            .unwrap()
    });
    NAVIGATION.is_match(line)
}
