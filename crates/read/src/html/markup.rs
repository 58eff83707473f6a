//! What a caller knows about the markup of one family of sites.

use scraper::ElementRef;

use super::dom;

/// What the start or end of an inline element separates.
pub enum Boundary {
    Word,
    Paragraph,
}

/// Every method has a default that suits any site. `before` is the text of the current run so far.
pub trait Markup {
    /// The element that holds the page's content, if the page is one of this family.
    fn content<'a>(&self, _root: ElementRef<'a>) -> Option<ElementRef<'a>> {
        None
    }

    /// Whether to leave the element out. Only asked on pages that have [`Markup::content`].
    fn is_boilerplate(&self, _element: ElementRef<'_>) -> bool {
        false
    }

    /// Whether the `hidden` attribute keeps the element out of the text.
    fn is_hidden(&self, element: ElementRef<'_>) -> bool {
        dom::is_hidden(element)
    }

    /// Whether the element is the reading of a word, as `<rt>` is. Asked on every page.
    fn is_annotation(&self, _element: ElementRef<'_>) -> bool {
        false
    }

    /// Whether the link is marked as leading to a page that does not exist.
    fn is_dead_link(&self, _link: ElementRef<'_>) -> bool {
        false
    }

    /// Whether the inline element is a note or a note's number, to be set in square brackets.
    fn is_note(&self, _element: ElementRef<'_>) -> bool {
        false
    }

    /// Whether the `<div>` is a quotation, as `<blockquote>` is.
    fn is_quotation(&self, _element: ElementRef<'_>) -> bool {
        false
    }

    /// What to keep of the `text` that directly follows `previous`.
    fn text_after<'t>(&self, _previous: ElementRef<'_>, text: &'t str) -> &'t str {
        text
    }

    /// Whether a new paragraph starts with this element, although it is no block.
    fn starts_paragraph(&self, _element: ElementRef<'_>, _before: &str) -> bool {
        false
    }

    /// Asked at the start and at the end of each inline element.
    fn boundary(&self, _element: ElementRef<'_>, _before: &str) -> Option<Boundary> {
        None
    }

    /// Such a run of text starts a new line, even within a paragraph or table row.
    fn starts_with_heading(&self, _text: &str) -> bool {
        false
    }
}

/// Knows only what HTML itself says.
pub struct StandardMarkup;

impl Markup for StandardMarkup {}
