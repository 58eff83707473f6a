//! An article as runs of text, with markers for its class bars and frames.

use std::cell::RefCell;

use scp_read::html::{self, Role, Segment, flatten};
use scraper::ElementRef;
use url::Url;

use super::class_bar::ClassBar;
use super::markup::WikiMarkup;
use super::toggle::{self, TOGGLE};
use super::{Slug, boilerplate, links, references};

/// The class named by a class bar.
pub const BAR_CLASS: Role = Role::Marker("class");
/// The place of an HTML-block frame; the text is its path.
pub const FRAME: Role = Role::Marker("frame");

/// The article's segments, and the pages that they link to.
pub fn split_article(content: ElementRef<'_>, base: &Url) -> (Vec<Segment>, Vec<Slug>) {
    let linked = RefCell::new(Vec::new());
    let mut segments = flatten(content, &WikiMarkup, |element, writer| {
        if let Some(path) = links::frame_path(element, base) {
            writer.insert(FRAME, path);
            return false;
        }
        if boilerplate::is_toggle(element) {
            writer.insert(TOGGLE, toggle_text(element));
            return false;
        }
        if boilerplate::is_boilerplate(element) {
            return false;
        }
        linked.borrow_mut().extend(references::target(element, base));
        let Some(bar) = ClassBar::read(element) else { return true };
        if let Some(item) = bar.item {
            writer.insert(Role::Text, item);
        }
        if let Some(class) = bar.class {
            writer.insert(BAR_CLASS, class);
        }
        false
    });
    toggle::keep_titles(&mut segments);
    (segments, linked.into_inner())
}

fn toggle_text(toggle: ElementRef<'_>) -> String {
    into_paragraphs(split_elements(toggle, |_| true)).join(" ")
}

/// The segments of the elements that `keep` accepts.
pub fn split_elements(
    content: ElementRef<'_>,
    keep: impl Fn(ElementRef<'_>) -> bool,
) -> Vec<Segment> {
    flatten(content, &WikiMarkup, |element, _| keep(element))
}

pub fn into_paragraphs(segments: Vec<Segment>) -> Vec<String> {
    html::into_paragraphs(segments, &WikiMarkup)
}

/// An offset page repeats what stands around the changing part.
pub fn drop_repeated_ends(earlier: &[Segment], added: &mut Vec<Segment>) {
    let head = earlier.iter().zip(&*added).take_while(|(a, b)| a == b).count();
    added.drain(..head);
    let tail = earlier.iter().rev().zip(added.iter().rev()).take_while(|(a, b)| a == b).count();
    added.truncate(added.len() - tail);
}
