//! When a page was published, by its own word.

use std::sync::LazyLock;

use regex::Regex;
use scp_base::corpus::Date;
use scraper::Html;

/// The names of the `<meta>` elements that give it, the most trusted first.
const META_NAMES: [&str; 9] = [
    "article:published_time",
    "datepublished",
    "citation_publication_date",
    "citation_date",
    "dcterms.issued",
    "dcterms.created",
    "dc.date",
    "date",
    "pubdate",
];

/// A `<time>` counts only if it is marked as the publication's or is the page's only one, since
/// comments and teasers have them too.
pub fn page_date(document: &Html) -> Option<Date> {
    static LINKED_DATA: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#""datePublished" *: *"([^"]+)""#).unwrap());
    let mut candidates = Vec::new();
    let mut times = Vec::new();
    for node in document.tree.nodes() {
        let Some(element) = node.value().as_element() else { continue };
        match element.name() {
            "meta" => {
                let names = ["property", "name", "itemprop"].map(|key| element.attr(key));
                let is_named =
                    |own: &&str| names.iter().flatten().any(|name| name.eq_ignore_ascii_case(own));
                candidates
                    .extend(META_NAMES.iter().position(is_named).zip(element.attr("content")));
            }
            "script" if element.attr("type") == Some("application/ld+json") => {
                let json = node.first_child().and_then(|child| child.value().as_text());
                let found = json.and_then(|json| LINKED_DATA.captures(json)?.get(1));
                candidates.extend(found.map(|date| (META_NAMES.len(), date.as_str())));
            }
            "time"
                if element.attr("itemprop") == Some("datePublished")
                    || element.attr("pubdate").is_some() =>
            {
                candidates.extend(element.attr("datetime").map(|date| (META_NAMES.len(), date)));
            }
            "time" => times.extend(element.attr("datetime")),
            _ => {}
        }
    }
    if let [only] = times[..] {
        candidates.push((usize::MAX, only));
    }
    let dates =
        candidates.into_iter().filter_map(|(rank, text)| Some((rank, Date::parse(text, None)?)));
    dates.min_by_key(|(rank, _)| *rank).map(|(_, date)| date)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_date_of_publication_goes_before_any_other_time() {
        let comment = "<time datetime=2025-01-01>today</time>";
        for (html, expected) in [
            (
                format!("{comment}<meta property=article:published_time content=2024-03-05>"),
                "2024-03-05",
            ),
            (
                format!(
                    r#"{comment}<script type=application/ld+json>{{"datePublished": "2024-03-05"}}</script>"#
                ),
                "2024-03-05",
            ),
            (format!("<meta name=date content=soon>{comment}"), "2025-01-01"),
            (comment.repeat(2), ""),
        ] {
            let date = page_date(&Html::parse_document(&html));
            assert_eq!(date.as_ref().map_or("", Date::as_str), expected, "{html}");
        }
    }
}
