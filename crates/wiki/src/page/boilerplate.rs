//! What is on a page without being part of the article.

use std::sync::LazyLock;

use regex::Regex;
use scp_read::html::dom::{
    has_style, is_non_text, select_first, selector, short_text, single_spaced, text_of,
};
use scp_read::html::is_navigation;
use scraper::ElementRef;

/// Whether the element belongs to the wiki's interface and not to the article.
pub fn is_boilerplate(element: ElementRef<'_>) -> bool {
    let value = element.value();
    is_non_text(element)
        || value.id().is_some_and(is_boilerplate_id)
        || value.attr("class").is_some_and(|classes| {
            classes.split_whitespace().any(|class| is_boilerplate_class(class, element))
        })
        || is_hidden(element)
}

fn is_boilerplate_id(id: &str) -> bool {
    matches!(
        id,
        "u-credit-view" | "u-credit-otherwise" | "u-author_block" | "u-adult-warning" | "toc"
    )
}

fn is_boilerplate_class(class: &str, element: ElementRef<'_>) -> bool {
    match class {
        // Ratings, credits and licences.
        "page-rate-widget-box"
        | "rate-box-with-credit-button"
        | "creditRate"
        | "creditBottomRate"
        | "rate_t3"
        | "info-container"
        | "authorbox"
        | "authorlink-wrapper"
        | "icepick-author"
        | "collection"
        | "licensebox"
        | "preview" => true,
        // Navigation and controls.
        "footer-wikiwalk-nav"
        | "earthworm"
        | "pseudocrumbs"
        | "pager"
        | "backlinks-module-box"
        | "yui-nav"
        | "collapsible-block-folded"
        | "collapsible-block-unfolded-link"
        | "collapsible-block-link"
        | "foldable-list-container"
        | "mailform-box"
        | "modal-wrapper"
        | "error-block"
        | "error-inline" => true,
        // Pictures and their captions.
        "scp-image-block" | "scp-image-caption" | "image-box" | "carousel-container" => true,
        // Markers, and addresses that a script would unscramble.
        "footnoteref" | "fnnum" | "bibcite" | "wiki-email" => true,
        "collapsible-block" => is_author_box(element),
        "code" => is_stylesheet(element),
        _ => false,
    }
}

/// Authors list their other works in a collapsible block that has no special class.
fn is_author_box(collapsible: ElementRef<'_>) -> bool {
    static TOGGLE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)(?:more|other)[a-z ]* (?:by|from) (?:this|the|these) authors?|author(?:'s)? ?page").unwrap()
    });
    // These could title a part of the story too, so they count only above a list of links.
    static BY_NAME: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)^\W*(?:(?:see|read|show|view|check out) )?(?:(?:more|other|also)(?: \w+){0,2} (?:by|from|of mine)\b|(?:more |some )?(?:of )?(?:my |other |\S+['’]s )+(?:works?|articles|scps|tales|stories|stuff)\W*$)").unwrap()
    });
    let folded = collapsible.child_elements().next();
    folded.filter(|folded| is_toggle(*folded)).map(text_of).is_some_and(|toggle| {
        TOGGLE.is_match(&toggle)
            || BY_NAME.is_match(&toggle)
                && collapsible.select(selector!("a[href*='/']")).nth(1).is_some()
    })
}

/// Whether this is what a collapsible block shows while it is folded.
pub fn is_toggle(element: ElementRef<'_>) -> bool {
    element.attr("class") == Some("collapsible-block-folded")
}

/// Whether the link is in a line of previous and next pages, or a byline, or leads to the author's page.
pub fn is_navigation_link(link: ElementRef<'_>) -> bool {
    static AUTHOR_PAGE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i)author(?:['’]s)? ?page|^\W*more (?:by|from) ").unwrap());
    let around = std::iter::once(link).chain(link.ancestors().filter_map(ElementRef::wrap).take(3));
    let mut texts = around.map_while(|element| short_text(element, 32));
    let before = link.prev_sibling().and_then(|node| node.value().as_text());
    let is_byline = before.is_some_and(|text| text.trim() == "by")
        && link
            .prev_siblings()
            .filter_map(ElementRef::wrap)
            .take(1)
            .all(|sibling| sibling.value().name() == "br");
    is_byline
        || AUTHOR_PAGE.is_match(&text_of(link))
        || texts.any(|text| is_navigation(&single_spaced(&text)))
}

/// Themes print their CSS as a code block. Articles use code blocks for terminal output, which stays.
fn is_stylesheet(code: ElementRef<'_>) -> bool {
    select_first(code, selector!(".hl-main")).is_some()
}

/// Folded collapsibles and tabs are hidden too, but a click shows them.
fn is_hidden(element: ElementRef<'_>) -> bool {
    let value = element.value();
    let is_flat = || {
        ["0", "0px"].iter().any(|zero| has_style(value, "height", zero))
            && has_style(value, "overflow", "hidden")
    };
    (has_style(value, "display", "none") || is_flat())
        && !value.classes().any(|class| class.starts_with("collapsible-block"))
        && !value.id().is_some_and(|id| id.starts_with("wiki-tab"))
        && !has_parent(element, "yui-content")
}

pub fn has_parent(element: ElementRef<'_>, class: &str) -> bool {
    let parent = element.parent().and_then(ElementRef::wrap);
    parent.is_some_and(|parent| parent.value().classes().any(|name| name == class))
}
