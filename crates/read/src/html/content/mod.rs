//! The main text and the title of any web page.
//!
//! The page is measured once (`outline`). Then `boilerplate` removes what its markup gives away,
//! `container` finds the element that holds most of the prose, and `links` and `repeats` thin it
//! out. Every step takes linear time, and none recurses.

mod boilerplate;
mod container;
mod date;
mod hints;
mod links;
mod names;
mod noscript;
mod outline;
mod repeats;
#[cfg(test)]
mod tests;
mod text;
mod title;

pub use date::page_date;
use outline::Outline;
use scp_base::corpus::MarkedText;
use scraper::Html;
pub use title::page_title;

/// Less text than this may be only the shell of a page, or a request to turn JavaScript on.
const MAX_SHELL_BYTES: usize = 500;

/// The page's main text with its heading, a paragraph a line.
pub fn content_text(document: &Html) -> MarkedText {
    let content = extract(document);
    if content.text.len() < MAX_SHELL_BYTES
        && let Some(page) = noscript::page(document)
    {
        let without_scripts = extract(&page);
        if without_scripts.text.len() >= MAX_SHELL_BYTES {
            return without_scripts;
        }
    }
    content
}

fn extract(document: &Html) -> MarkedText {
    let mut outline = Outline::new(document.root_element());
    boilerplate::remove(&mut outline);
    let container = container::find(&outline);
    links::remove_lists(&mut outline, container);
    repeats::remove(&mut outline, container);
    let mut content = MarkedText::default();
    if let Some(heading) = container::heading_before(&outline, container) {
        content = text::part_text(&outline, heading);
        for facts in container::facts_between(&outline, heading, container) {
            content.append(text::part_text(&outline, facts));
        }
    }
    content.append(text::part_text(&outline, container));
    if content.text.is_empty() {
        // A menu is better than nothing, if it is all that the page has.
        return text::page_text(document);
    }
    content
}
