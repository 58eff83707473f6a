//! The page's own title.

use scraper::{ElementRef, Html};

use crate::html::dom::{select_first, selector, single_spaced, text_of};

/// What stands between a page's title and the site's name.
const SEPARATORS: [&str; 9] = [" | ", " - ", " – ", " — ", " · ", " • ", " :: ", " » ", "｜"];
/// The site's name may be a heading too, so more than the first is looked at.
const MAX_HEADINGS: usize = 4;

/// The page's title, without the site's name where the page shows which part that is.
pub fn page_title(document: &Html) -> Option<String> {
    let root = document.root_element();
    let headings: Vec<_> = root.select(selector!("h1")).take(MAX_HEADINGS).collect();
    let shared = property(root, "og:title");
    let Some(title) = title_element(root).or_else(|| shared.clone()) else {
        return headings.into_iter().map(heading_text).find(|text| !text.is_empty());
    };
    let (logos, headings): (Vec<_>, Vec<_>) =
        headings.into_iter().partition(|heading| links_home(*heading));
    for site in property(root, "og:site_name").into_iter().chain(logos.into_iter().map(text_of)) {
        if let Some(own) = before(&title, &site).or_else(|| after(&title, &site)) {
            return Some(own.to_owned());
        }
    }
    let candidates: Vec<_> = headings.into_iter().map(heading_text).chain(shared).collect();
    let first = candidates.iter().find(|own| after(&title, own).is_some());
    // At the end of the title, a short heading is more likely to be the site's name.
    let is_last = |own: &&String| before(&title, own).is_some_and(|rest| rest.len() < own.len());
    let own = first.or_else(|| candidates.iter().find(is_last)).cloned();
    own.or(Some(title))
}

/// Such a heading is the site's name.
fn links_home(heading: ElementRef<'_>) -> bool {
    select_first(heading, selector!("a[href='/'], a[rel~=home]")).is_some()
}

/// An SVG image has a `<title>` of its own.
fn title_element(root: ElementRef<'_>) -> Option<String> {
    let is_html = |title: &ElementRef<'_>| title.value().name.ns == html5ever::ns!(html);
    root.select(selector!("title")).find(is_html).map(text_of).filter(|text| !text.is_empty())
}

fn property(root: ElementRef<'_>, name: &str) -> Option<String> {
    let head = select_first(root, selector!("head"))?;
    let meta = head.child_elements().find(|meta| meta.attr("property") == Some(name))?;
    Some(single_spaced(meta.attr("content")?)).filter(|text| !text.is_empty())
}

/// Without the sign of the link to itself that documentation adds.
fn heading_text(heading: ElementRef<'_>) -> String {
    text_of(heading).trim_end_matches(['¶', ' ']).to_owned()
}

/// The rest of the title, if it starts with `part` and a separator.
fn after<'a>(title: &'a str, part: &str) -> Option<&'a str> {
    if part.is_empty() {
        return None;
    }
    let rest = title.strip_prefix(part)?;
    SEPARATORS.iter().find_map(|separator| rest.strip_prefix(separator))
}

/// The rest of the title, if it ends with a separator and `part`.
fn before<'a>(title: &'a str, part: &str) -> Option<&'a str> {
    if part.is_empty() {
        return None;
    }
    let rest = title.strip_suffix(part)?;
    SEPARATORS.iter().find_map(|separator| rest.strip_suffix(separator))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_site_name_goes_only_where_the_page_shows_which_part_it_is() {
        let site = "<meta property=og:site_name content='Clay Club'>";
        for (html, title) in [
            ("<title> Firing\n a kiln </title>".to_owned(), "Firing a kiln"),
            ("<title>Kilns - a history</title>".to_owned(), "Kilns - a history"),
            (format!("<title>Kilns | Clay Club</title>{site}"), "Kilns"),
            (format!("<title>Clay Club » Kilns</title>{site}"), "Kilns"),
            (format!("<title>Clay Club</title>{site}"), "Clay Club"),
            (
                "<title>Kilns — Clay Club</title><h1>Clay Club</h1><h1>Kilns¶</h1>".to_owned(),
                "Kilns",
            ),
            (
                "<title>Clay | Firing a kiln</title><h1>Firing a kiln</h1>".to_owned(),
                "Firing a kiln",
            ),
            ("<title>Clay | Kilns</title><h1><a href=/>Clay</a></h1>".to_owned(), "Kilns"),
            ("<title>窯｜陶芸部</title><h1>窯</h1>".to_owned(), "窯"),
            ("<svg><title>Icon</title></svg><h1>Kilns</h1>".to_owned(), "Kilns"),
        ] {
            assert_eq!(page_title(&Html::parse_document(&html)).as_deref(), Some(title), "{html}");
        }
        assert_eq!(page_title(&Html::parse_document("<title> </title><p>Text")), None);
    }
}
