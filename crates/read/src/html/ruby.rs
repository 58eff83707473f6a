//! Tells a gloss, which says something of its own, from the reading of a word.

use scraper::ElementRef;

use super::dom::{is_ruby_text, short_text};
use super::markup::Markup;
use super::spacing::is_cjk;

const MAX_NODES: usize = 32;

pub fn is_annotation(element: ElementRef<'_>, markup: &impl Markup) -> bool {
    is_ruby_text(element) || markup.is_annotation(element)
}

/// Whether the element is words printed over text, with neither in an East Asian script.
pub fn is_gloss(element: ElementRef<'_>, markup: &impl Markup) -> bool {
    if !is_annotation(element, markup) {
        return false;
    }
    let is_east_asian = |c| is_cjk(c) || matches!(c, '\u{ac00}'..='\u{d7af}');
    let ruby = element.parent().and_then(ElementRef::wrap);
    let texts =
        ruby.and_then(|ruby| short_text(ruby, MAX_NODES)).zip(short_text(element, MAX_NODES));
    texts.is_some_and(|(whole, gloss)| {
        gloss.contains(char::is_alphabetic) && !whole.contains(is_east_asian)
    })
}
