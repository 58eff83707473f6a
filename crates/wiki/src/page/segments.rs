//! An article as runs of text, with markers for its class bars and frames.

use std::cell::RefCell;

use scp_base::corpus::MarkedText;
use scp_read::html::dom::{short_text, single_spaced};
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

/// A link with more in it is a banner, and its place is not kept.
const MAX_LINK_NODES: usize = 16;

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
            if let Some(number) = footnote_number(element) {
                writer.add_footnote(number);
            }
            return false;
        }
        if let Some(target) = references::target(element, base) {
            writer.add_link(
                target.to_string(),
                single_spaced(&short_text(element, MAX_LINK_NODES).unwrap_or_default()),
            );
            linked.borrow_mut().push(target);
        }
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

/// The number, if the element is the sign of a footnote in the text.
fn footnote_number(element: ElementRef<'_>) -> Option<u32> {
    let is_sign = element.value().classes().any(|class| class == "footnoteref");
    is_sign.then(|| short_text(element, MAX_LINK_NODES)?.trim().parse().ok())?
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

pub fn into_text(segments: Vec<Segment>) -> MarkedText {
    html::into_text(segments, &WikiMarkup)
}

/// An offset page repeats what stands around the changing part.
pub fn drop_repeated_ends(earlier: &[Segment], added: &mut Vec<Segment>) {
    let head = earlier.iter().zip(&*added).take_while(|(a, b)| a == b).count();
    added.drain(..head);
    let tail = earlier.iter().rev().zip(added.iter().rev()).take_while(|(a, b)| a == b).count();
    added.truncate(added.len() - tail);
}
