//! Writes out what is kept, a paragraph a line.

use std::collections::HashSet;

use scp_base::corpus::MarkedText;
use scraper::{ElementRef, Html};

use super::hints::{is_block, is_never_text};
use super::outline::Outline;
use crate::html::paragraphs::Lines;
use crate::html::{Markup, Role, flatten};

/// Leaves it to [`is_never_text`] to say what stays hidden.
struct Unfolded;

impl Markup for Unfolded {
    fn is_hidden(&self, _element: ElementRef<'_>) -> bool {
        false
    }
}

pub fn part_text(outline: &Outline<'_>, index: usize) -> MarkedText {
    let mut removed = HashSet::new();
    for part in &outline.parts[outline.descendants(index)] {
        if part.is_removed && !outline.parts[part.parent].is_removed {
            removed.insert(part.element.id());
        }
    }
    lines(outline.parts[index].element, |element| removed.contains(&element.id()))
}

pub fn page_text(document: &Html) -> MarkedText {
    lines(document.root_element(), |_| false)
}

fn lines(within: ElementRef<'_>, is_removed: impl Fn(ElementRef<'_>) -> bool) -> MarkedText {
    let segments = flatten(within, &Unfolded, |element, writer| {
        let is_kept = !is_never_text(element) && !is_removed(element);
        if !is_kept && is_block(element.value().name()) {
            // The text on its two sides must not run together.
            writer.insert(Role::Text, String::new());
        }
        is_kept
    });
    // Not `into_text`, which takes `{$name}` out of code.
    let mut lines = Lines::default();
    for segment in segments.into_iter().filter(|segment| !segment.text.trim().is_empty()) {
        let continues = segment.continues;
        lines.push(segment, continues);
    }
    lines.finish()
}
