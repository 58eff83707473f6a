//! Titles, which are on the series indexes and not on the articles.

use std::collections::BTreeMap;

use scp_base::error::Result;
use scp_read::html::dom::{self, selector, text_of};
use url::Url;

use super::{Slug, own_path};

/// The title of each written article on an index page.
pub fn series_titles(html: &str, base: &Url) -> Result<BTreeMap<Slug, String>> {
    let document = dom::parse(html)?;
    let mut titles = BTreeMap::new();
    for item in document.select(selector!("#page-content li")) {
        let Some(link) = dom::select_first(item, selector!("a[href]")) else { continue };
        let slug = link.attr("href").and_then(|href| Slug::new(&own_path(href, base)?).ok());
        let Some(slug) = slug.filter(|slug| slug.as_str().starts_with("scp-")) else { continue };
        if link.value().classes().any(|class| class == "newpage") {
            continue;
        }
        let own_text = super::segments::split_elements(item, |inner| {
            !matches!(inner.value().name(), "ul" | "ol")
        });
        let line = super::segments::into_paragraphs(own_text).join(" ");
        let after_link =
            line.strip_prefix(&text_of(link)).filter(|rest| !rest.is_empty()).unwrap_or(&line);
        let title = [" - ", " – ", " — "].iter().find_map(|dash| after_link.split_once(dash));
        if let Some((_, title)) = title {
            titles.entry(slug).or_insert_with(|| title.trim().to_owned());
        }
    }
    Ok(titles)
}
