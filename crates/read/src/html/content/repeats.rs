//! Removes paragraphs that a page has twice, such as for wide and for narrow screens.

use std::collections::HashSet;

use super::outline::{Outline, Part};
use crate::html::dom::text_of;

/// Shorter paragraphs, such as names and prices, repeat for good reasons.
const MIN_REPEAT_LENGTH: f32 = 50.0;

pub fn remove(outline: &mut Outline<'_>, container: usize) {
    let mut seen = HashSet::new();
    let mut repeats = Vec::new();
    // Only blocks with no smaller ones are compared, so that each text is read once.
    let paragraphs = outline.outermost(container, |_, part| {
        part.own.text >= MIN_REPEAT_LENGTH && part.own.text == part.size.text
    });
    for index in paragraphs {
        let part = &outline.parts[index];
        if !part.is_verbatim
            && part.tag() != "td"
            && !holds_code(part)
            && !seen.insert(text_of(part.element))
        {
            repeats.push(index);
        }
    }
    outline.remove_all(&repeats);
}

fn holds_code(part: &Part<'_>) -> bool {
    part.element.descendent_elements().any(|inner| inner.value().name() == "code")
}
