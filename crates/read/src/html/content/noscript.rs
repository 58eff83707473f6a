//! What a page shows without JavaScript. Several forum engines have their posts only there.

use scraper::Html;

use crate::html::dom::{parse, selector};

/// The largest `<noscript>`, as a page of its own.
pub fn page(document: &Html) -> Option<Html> {
    // The parser takes scripts to be on, and leaves this markup as text.
    let markups = document.select(selector!("noscript")).filter_map(|found| found.text().next());
    parse(markups.max_by_key(|markup| markup.len())?).ok()
}
