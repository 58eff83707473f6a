//! A page's title, authors, links, rating, tags and date.

use std::collections::HashSet;

use scp_read::html::dom::{select_first, selector, text_of};
use scraper::ElementRef;

use super::credits::Credits;
use super::{Slug, title};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Metadata {
    /// As the page itself states it. An item's label, such as `SCP-173`, is none.
    pub title: Option<String>,
    pub authors: Vec<String>,
    /// The other pages of the wiki that its text links to, each once, in the text's order.
    pub links: Vec<Slug>,
    pub rating: Option<i64>,
    /// `None` where the page has no tag list at all.
    pub tags: Option<Vec<String>>,
    /// When it was first posted, in seconds since 1970. Only the dump says so.
    pub created: Option<i64>,
    /// When it was last edited, in seconds since 1970.
    pub edited: Option<i64>,
    /// Only pages that exist have an id.
    pub has_page_id: bool,
}

impl Metadata {
    pub(super) fn read(root: ElementRef<'_>, html: &str, slug: &Slug) -> Self {
        let tags = select_first(root, selector!(".page-tags"));
        let rating = select_first(root, selector!(".rate-points .number"));
        let edited = select_first(root, selector!("#page-info .odate"));
        let credits = Credits::read(root, slug);
        let heading = select_first(root, selector!("#page-title"));
        let heading = heading.and_then(|heading| title::clean(&text_of(heading), slug));
        let is_item = slug.as_str().starts_with("scp-");
        Self {
            title: if is_item { credits.title.or(heading) } else { heading.or(credits.title) },
            links: Vec::new(),
            authors: credits.authors,
            rating: rating.and_then(|number| text_of(number).replace('−', "-").parse().ok()),
            tags: tags.map(|list| {
                list.select(selector!("a")).map(text_of).filter(|tag| !tag.is_empty()).collect()
            }),
            created: None,
            edited: edited.and_then(|date| {
                date.value().classes().find_map(|class| class.strip_prefix("time_")?.parse().ok())
            }),
            has_page_id: html.contains("WIKIREQUEST.info.pageId"),
        }
    }

    /// Adds the links of one part of the page `own`.
    pub(super) fn add_links(&mut self, links: Vec<Slug>, own: &Slug) {
        let mut seen: HashSet<_> = self.links.iter().chain([own]).cloned().collect();
        self.links.extend(links.into_iter().filter(|link| seen.insert(link.clone())));
    }

    /// Takes what only a later part of the page states.
    pub(super) fn fill_in(&mut self, credits: Credits) {
        self.title = self.title.take().or(credits.title);
        if self.authors.is_empty() {
            self.authors = credits.authors;
        }
    }
}
