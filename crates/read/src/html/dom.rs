//! Parsing HTML within limits, and small helpers for looking into it.

use std::borrow::Cow;
use std::sync::LazyLock;

use ego_tree::iter::Edge;
use html5ever::tendril::TendrilSink;
use regex::Regex;
use scp_base::error::{Error, Result};
use scraper::{ElementRef, Html, HtmlTreeSink, Selector};

/// The largest page that is read, after decompression.
pub const MAX_PAGE_BYTES: usize = 16 << 20;
const MAX_DEPTH: usize = 1024;
/// Unclosed formatting tags are cloned into each later block, so a small page can make many nodes.
const MAX_NODES: usize = 1 << 20;
const CHUNK_BYTES: usize = 8 << 10;

/// A CSS selector that is compiled once.
#[macro_export]
macro_rules! selector {
    ($css:expr) => {{
        static SELECTOR: std::sync::LazyLock<scraper::Selector> =
            std::sync::LazyLock::new(|| scraper::Selector::parse($css).unwrap());
        &*SELECTOR
    }};
}
pub use selector;

pub fn page_too_large() -> Error {
    Error::data("the page is larger than the limit of 16 MiB")
}

pub fn check_size(html: &str) -> Result<()> {
    if html.len() > MAX_PAGE_BYTES { Err(page_too_large()) } else { Ok(()) }
}

/// To an HTML parser, `<title/>` opens a title that takes the rest of the page.
pub fn with_end_tags(xhtml: &str) -> Cow<'_, str> {
    static EMPTY: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"<(title|script|style|textarea|iframe|a|div|span|p)(\s[^<>]*)?/>").unwrap()
    });
    EMPTY.replace_all(xhtml, "<$1$2></$1>")
}

/// Like [`parse`], for a page that may be XHTML.
pub fn parse_any(page: &str) -> Result<Html> {
    let start = &page[..page.floor_char_boundary(1024)];
    if start.contains("www.w3.org/1999/xhtml") { parse(&with_end_tags(page)) } else { parse(page) }
}

/// The parser slows with the square of the depth, so limits are checked while it is fed.
pub fn parse(mut html: &str) -> Result<Html> {
    let too_deep = || Error::data("the page is nested deeper than the limit of 1,024 levels");
    let sink = HtmlTreeSink::new(Html::new_document());
    let mut parser = html5ever::parse_document(sink, Default::default());
    while !html.is_empty() {
        let (chunk, rest) = html.split_at(html.floor_char_boundary(CHUNK_BYTES));
        html = rest;
        parser.process(chunk.into());
        let document = parser.tokenizer.sink.sink.0.borrow();
        if document.tree.nodes().len() > MAX_NODES {
            return Err(Error::data("the page has more than the limit of a million elements"));
        }
        let newest = document.tree.nodes().next_back();
        if newest.is_some_and(|node| node.ancestors().nth(MAX_DEPTH + 1).is_some()) {
            return Err(too_deep());
        }
    }
    let mut document = parser.finish();
    super::shadow::flatten_shadow_roots(&mut document.tree);
    let mut depth = 0;
    for edge in document.tree.root().traverse() {
        match edge {
            Edge::Open(node) if node.value().is_element() => depth += 1,
            Edge::Close(node) if node.value().is_element() => depth -= 1,
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
    }
    Ok(document)
}

pub fn select_first<'a>(within: ElementRef<'a>, selector: &Selector) -> Option<ElementRef<'a>> {
    within.select(selector).next()
}

/// An element's text, with single spaces.
pub fn text_of(element: ElementRef<'_>) -> String {
    single_spaced(&element.text().collect::<String>())
}

/// The text as it is in the source, unless the element has more than `max_nodes` nodes.
pub fn short_text(element: ElementRef<'_>, max_nodes: usize) -> Option<String> {
    element.descendants().nth(max_nodes).is_none().then(|| element.text().collect())
}

pub fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether the inline style gives `property` a value that holds `value`.
pub fn has_style(element: &scraper::node::Element, property: &str, value: &str) -> bool {
    let Some(style) = element.attr("style") else { return false };
    style.to_ascii_lowercase().split(';').filter_map(|rule| rule.split_once(':')).any(
        |(name, given)| {
            name.trim().starts_with(property)
                && given.split([' ', '!']).any(|word| word.trim() == value)
        },
    )
}

const NON_TEXT_TAGS: [&str; 17] = [
    "script",
    "style",
    "head",
    "noscript",
    "template",
    "svg",
    "select",
    "button",
    "textarea",
    "audio",
    "video",
    "object",
    "figcaption",
    "iframe",
    "noframes",
    "noembed",
    "datalist",
];

/// Scripts, styles and controls: these are not text on any site.
pub fn is_non_text(element: ElementRef<'_>) -> bool {
    NON_TEXT_TAGS.contains(&element.value().name())
}

/// Whether the `hidden` attribute hides the element. Searching the page shows `until-found`.
pub fn is_hidden(element: ElementRef<'_>) -> bool {
    element.attr("hidden").is_some_and(|state| !state.eq_ignore_ascii_case("until-found"))
}

/// The reading that is printed over a word, or the brackets around it.
pub fn is_ruby_text(element: ElementRef<'_>) -> bool {
    matches!(element.value().name(), "rt" | "rtc" | "rp")
}
