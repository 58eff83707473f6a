//! What an element's tag, role, class and id say about it.

use scraper::ElementRef;

use super::names;
use crate::html::dom::{has_style, is_hidden, is_non_text, short_text};

/// How far into an element its heading or its header row is looked for.
const MAX_NODES_SEARCHED: usize = 16;

/// Of several for one element, the last in this order counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hint {
    None,
    /// Named like content.
    Content,
    /// Boilerplate below an article, but the content of a forum.
    Comments,
    /// Named like boilerplate. Wrappers of the content have such names too.
    Suspect,
    /// Declared to be no part of the content.
    Boilerplate,
    /// Declared to be the content.
    Main,
}

impl Hint {
    /// A `<header>` is the site's, unless it is `in_section`.
    pub fn detect(element: ElementRef<'_>, in_section: bool) -> Self {
        let tag = element.value().name();
        let mut hint = match tag {
            "html" | "body" => return Self::None,
            "button" if is_in_heading(element) => return Self::None,
            "main" => Self::Main,
            "aside" if is_note(element) => Self::None,
            "nav" | "aside" | "footer" | "dialog" => Self::Boilerplate,
            "form" | "label" => Self::Suspect,
            "header" if !in_section => Self::Suspect,
            "article" => Self::Content,
            _ => Self::None,
        };
        for (name, value) in element.value().attrs() {
            hint = hint.max(match (name, value) {
                ("role", _) => role_hint(value),
                ("itemprop", "articleBody") => Self::Main,
                ("aria-hidden", "true") => Self::Suspect,
                ("style", _) if value.contains("none") && is_undisplayed(element) => Self::Suspect,
                ("class", _) if names::is_for_screen_readers(value) => Self::Suspect,
                ("class" | "id", _) => match names::hint(value) {
                    Self::None => Self::None,
                    _ if is_in_sentence(element) => Self::None,
                    Self::Suspect if name == "id" && is_anchor(element, value) => Self::None,
                    Self::Comments if name == "id" && is_chapter(element) => Self::None,
                    // A post's classes name its author and its topics.
                    Self::Suspect if tag == "article" => Self::None,
                    named => named,
                },
                _ => Self::None,
            });
        }
        hint
    }

    pub fn may_be_removed(self) -> bool {
        matches!(self, Self::Comments | Self::Suspect | Self::Boilerplate)
    }
}

fn role_hint(role: &str) -> Hint {
    match role {
        "main" => Hint::Main,
        "navigation" | "banner" | "contentinfo" | "complementary" | "dialog" | "alertdialog"
        | "search" | "menu" | "menubar" | "toolbar" | "tooltip" => Hint::Boilerplate,
        _ => Hint::None,
    }
}

fn is_undisplayed(element: ElementRef<'_>) -> bool {
    has_style(element.value(), "display", "none") && !is_panel(element)
}

/// Documentation sets its warnings and footnotes in `<aside>`.
fn is_note(element: ElementRef<'_>) -> bool {
    ["class", "role"].into_iter().filter_map(|name| attribute(element, name)).any(names::is_note)
}

/// Words are not taken out of a sentence, whatever their class.
fn is_in_sentence(element: ElementRef<'_>) -> bool {
    let beside = [element.prev_sibling(), element.next_sibling()];
    let mut texts = beside.into_iter().flatten().filter_map(|node| node.value().as_text());
    !is_block(element.value().name()) && texts.any(|text| text.contains(char::is_alphabetic))
}

/// Whether the id is made of a heading's words, as in `<section id=cookies><h2>Cookies</h2>`.
fn is_anchor(element: ElementRef<'_>, id: &str) -> bool {
    let tag = element.value().name();
    if is_heading(tag) || tag == "dt" {
        return true;
    }
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
    let heading = first_elements(element).find(|inner| is_heading(inner.value().name()));
    let text = heading.and_then(|heading| short_text(heading, MAX_NODES_SEARCHED));
    text.is_some_and(|text| letters(&text) == letters(id))
}

/// A manual may have a chapter on comments. Those below an article have no such neighbour.
fn is_chapter(element: ElementRef<'_>) -> bool {
    let is_titled = |section: ElementRef<'_>| {
        section.value().name() == element.value().name()
            && attribute(section, "id").is_some_and(|id| is_anchor(section, id))
    };
    let before = element.prev_siblings().find_map(ElementRef::wrap);
    let after = element.next_siblings().find_map(ElementRef::wrap);
    is_heading(element.value().name())
        || is_titled(element) && before.into_iter().chain(after).any(is_titled)
}

fn is_in_heading(element: ElementRef<'_>) -> bool {
    element
        .parent()
        .and_then(ElementRef::wrap)
        .is_some_and(|parent| is_heading(parent.value().name()))
}

/// Whether the element is a table with a header. Others may only lay the page out.
pub fn is_data_table(element: ElementRef<'_>) -> bool {
    element.value().name() == "table"
        && first_elements(element)
            .any(|inner| matches!(inner.value().name(), "th" | "thead" | "caption"))
}

fn first_elements(element: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    element.descendants().take(MAX_NODES_SEARCHED).filter_map(ElementRef::wrap)
}

pub fn is_never_text(element: ElementRef<'_>) -> bool {
    if element.value().name() == "button" {
        // One that opens a section is its heading, such as a question.
        return attribute(element, "aria-controls").is_none() && !is_in_heading(element);
    }
    is_non_text(element)
        || attribute(element, "hidden").is_some()
            && is_hidden(element)
            && !is_streamed(element)
            && !is_panel(element)
}

/// A tab, or an answer below its question, is only a click away.
fn is_panel(element: ElementRef<'_>) -> bool {
    match attribute(element, "role") {
        Some(role) => matches!(role, "tabpanel" | "region"),
        None => attribute(element, "aria-labelledby").is_some(),
    }
}

/// React sends the slow parts of a page last and hidden, and a script moves them into place.
fn is_streamed(element: ElementRef<'_>) -> bool {
    attribute(element, "id").is_some_and(|id| id.starts_with("S:"))
}

pub fn is_price(element: ElementRef<'_>) -> bool {
    let mut names = ["class", "itemprop"].into_iter().filter_map(|name| attribute(element, name));
    names.any(names::is_price)
}

pub fn is_link(element: ElementRef<'_>) -> bool {
    element.value().name() == "a" && attribute(element, "href").is_some()
}

fn is_heading(tag: &str) -> bool {
    matches!(tag, "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
}

#[rustfmt::skip]
pub fn is_block(tag: &str) -> bool {
    is_heading(tag) || matches!(tag,
        "address" | "article" | "aside" | "blockquote" | "body" | "center" | "dd" | "details"
        | "div" | "dl" | "dt" | "fieldset" | "figure" | "footer" | "form" | "header" | "html"
        | "li" | "main" | "nav" | "ol" | "p" | "pre" | "section" | "summary" | "table" | "td"
        | "th" | "tr" | "ul"
    )
}

/// Quicker than `ElementRef::attr`, which interns the name at each call.
pub fn attribute<'a>(element: ElementRef<'a>, name: &str) -> Option<&'a str> {
    element.value().attrs().find(|attribute| attribute.0 == name).map(|attribute| attribute.1)
}
