//! Tells a page that is only a shell around what its frames, offset pages or scripts show.

use scp_read::html::dom::{has_style, select_first, selector};
use scraper::ElementRef;

use super::boilerplate::is_boilerplate;
use super::heading::{Section, find_headings};

/// A shell has up to this much text of its own, such as a warning and some links.
const MAX_SHELL_BYTES: usize = 1500;

/// Whether the text is too little to be the page's, given that some of the page could not be read.
pub fn is_shell(paragraphs: &[String]) -> bool {
    let has_description = |paragraph: &String| {
        find_headings(paragraph).any(|heading| heading.section == Section::Description)
    };
    paragraphs.iter().map(String::len).sum::<usize>() <= MAX_SHELL_BYTES
        && !paragraphs.iter().any(has_description)
}

/// Whether the article shows one of the wiki's uploaded files or code blocks in a frame. Those are not fetched.
pub fn has_file_frame(content: ElementRef<'_>) -> bool {
    content.select(selector!("iframe[src*='/local--'], iframe[src*='/code/']")).any(|frame| {
        let around = frame.ancestors().filter_map(ElementRef::wrap);
        !has_style(frame.value(), "display", "none")
            && !around.take_while(|outer| *outer != content).any(is_boilerplate)
    })
}

/// Whether an HTML block has a script besides the one that Wikidot adds to each.
pub fn has_own_script(block: ElementRef<'_>) -> bool {
    select_first(block, selector!("script:not([src*='html-block-iframe'])")).is_some()
}

/// What the user is told about such a page, whose address or name is `place`.
pub fn only_on_site(place: &str) -> String {
    format!(
        "its text is only on the site, in a frame, on another page or behind a script: see {place}"
    )
}
