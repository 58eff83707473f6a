//! What the HTML reader needs to know about the wiki's markup.

use encoding_rs::{Encoding, UTF_8};
use scp_base::error::Result;
use scp_read::html::dom::{self, select_first, selector, text_of};
use scp_read::html::{self, Boundary, Markup};
use scraper::{ElementRef, Selector};
use url::Url;

use super::{boilerplate, heading};

/// Reads any page as text and links, with the wiki's markup taken into account.
pub struct PlainPage;

impl PlainPage {
    pub fn parse(html: &str, url: &Url, wanted: Option<&Selector>) -> Result<html::PlainPage> {
        Self::parse_decoded(html, url, UTF_8, wanted)
    }

    /// For a page that was decoded from `encoding`, in which its links then have their queries.
    pub fn parse_decoded(
        html: &str,
        url: &Url,
        encoding: &'static Encoding,
        wanted: Option<&Selector>,
    ) -> Result<html::PlainPage> {
        html::PlainPage::parse(html, url, encoding, wanted, &WikiMarkup)
    }
}

/// Whether the HTML is a page of the wiki.
pub fn is_wiki_page(html: &str) -> Result<bool> {
    if !html.contains("page-content") {
        return Ok(false);
    }
    dom::check_size(html)?;
    Ok(html.contains(SCRIPT_MARK) || WikiMarkup.content(dom::parse(html)?.root_element()).is_some())
}

/// Every page that Wikidot serves sets this variable.
const SCRIPT_MARK: &str = "WIKIREQUEST";

/// The dump and some browsers keep no scripts. Then the markup or the text has to show it.
fn has_wiki_marks(root: ElementRef<'_>, content: ElementRef<'_>) -> bool {
    let markup = selector!(
        ".page-rate-widget-box, .creditRate, .licensebox, .scp-image-block, .footer-wikiwalk-nav, \
         .collapsible-block-folded, .wiki-content-table, .printuser, a.footnoteref[onclick], \
         .html-block-iframe, .list-pages-box, [id='404-message'], a[href*='/system:page-tags/']"
    );
    let is_field =
        |text: &str| text.contains("Object Class") || text.contains("Containment Procedures");
    root.select(selector!("script"))
        .flat_map(|script| script.text())
        .any(|text| text.contains(SCRIPT_MARK))
        || select_first(root, markup).is_some()
        || content.text().any(is_field)
}

pub struct WikiMarkup;

impl Markup for WikiMarkup {
    fn content<'a>(&self, root: ElementRef<'a>) -> Option<ElementRef<'a>> {
        // Many other sites use this id too.
        select_first(root, selector!("#page-content"))
            .filter(|content| has_wiki_marks(root, *content))
    }

    fn is_boilerplate(&self, element: ElementRef<'_>) -> bool {
        boilerplate::is_boilerplate(element)
    }

    /// Wiki text has no `<ruby>`, so the branches style spans as it.
    fn is_annotation(&self, element: ElementRef<'_>) -> bool {
        let mut outer = element.ancestors().filter_map(ElementRef::wrap);
        is_span(element, "rt") && outer.any(|outer| is_span(outer, "ruby"))
    }

    fn is_quotation(&self, element: ElementRef<'_>) -> bool {
        element.value().classes().any(|class| class == "blockquote")
    }

    fn is_dead_link(&self, link: ElementRef<'_>) -> bool {
        link.value().classes().any(|class| class == "newpage")
    }

    fn is_note(&self, element: ElementRef<'_>) -> bool {
        is_footnote_number(element) || is_span(element, "fncon")
    }

    /// A footnote's number gets brackets in place of the full stop after it.
    fn text_after<'t>(&self, previous: ElementRef<'_>, text: &'t str) -> &'t str {
        match text.strip_prefix('.') {
            Some(rest) if is_footnote_number(previous) => rest,
            _ => text,
        }
    }

    /// A bold heading does after a sentence, but not in "Revised **Description:**".
    fn starts_paragraph(&self, element: ElementRef<'_>, before: &str) -> bool {
        is_bold(element) && before.contains([':', '.']) && is_heading(element)
    }

    fn boundary(&self, element: ElementRef<'_>, before: &str) -> Option<Boundary> {
        // Only the markup shows where a bold heading without a colon ends.
        if is_bold(element) && is_bare_heading(before) && is_before_sentence(element) {
            return Some(Boundary::Paragraph);
        }
        let is_inline_footnote =
            element.value().name() == "span" && element.attr("class") == Some("fncon");
        is_inline_footnote.then_some(Boundary::Word)
    }

    fn starts_with_heading(&self, text: &str) -> bool {
        heading::find_headings(text).next().is_some()
    }
}

fn is_span(element: ElementRef<'_>, class: &str) -> bool {
    element.value().name() == "span" && element.value().classes().any(|name| name == class)
}

fn is_footnote_number(element: ElementRef<'_>) -> bool {
    element.value().name() == "a"
        && boilerplate::has_parent(element, "footnote-footer")
        && element
            .prev_siblings()
            .all(|node| node.value().as_text().is_some_and(|text| text.trim().is_empty()))
}

fn is_bold(element: ElementRef<'_>) -> bool {
    matches!(element.value().name(), "strong" | "b")
}

/// Capitals tell `Special Containment Procedures` from the same words stressed in a sentence.
fn is_bare_heading(text: &str) -> bool {
    let is_capitalized =
        || text.split_whitespace().all(|word| word.starts_with(char::is_uppercase));
    text.len() < 64
        && !text.contains(':')
        && is_capitalized()
        && heading::find_headings(text).any(|heading| heading.is_certain)
}

/// False where the heading goes on, as in `**Description** (revised):`.
fn is_before_sentence(bold: ElementRef<'_>) -> bool {
    let next = bold.next_sibling().map(|node| node.value().as_text().map(|text| text.trim_start()));
    next.flatten().is_some_and(|text| text.starts_with(char::is_uppercase))
}

fn is_heading(bold: ElementRef<'_>) -> bool {
    if bold.descendants().nth(8).is_some() {
        return false;
    }
    let text = text_of(bold);
    text.ends_with(':') && heading::find_headings(&text).next().is_some()
}
