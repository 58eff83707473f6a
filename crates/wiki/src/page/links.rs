//! Links to the other parts of an article.

use scp_read::html::dom::selector;
use scraper::ElementRef;
use url::Url;

use super::Slug;
use crate::branch::Branch;

/// The wiki's names, past and present.
const HOSTS: [&str; 4] = ["scp-wiki.wikidot.com", "scp-wiki.net", "scpwiki.com", "scp-wiki.com"];

/// A path on the same site, without the leading slash.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PartLink {
    /// The article goes on there.
    Offset(String),
    /// Text that belongs where the frame stands.
    Frame(String),
    /// The article is there instead.
    AgeGate(String),
}

impl PartLink {
    pub fn path(&self) -> &str {
        match self {
            Self::Offset(path) | Self::Frame(path) | Self::AgeGate(path) => path,
        }
    }
}

pub fn is_wiki_host(host: &str) -> bool {
    HOSTS.contains(&host.strip_prefix("www.").unwrap_or(host))
}

/// The wiki's address.
pub fn wiki_url() -> Url {
    Url::parse(&format!("https://{}/", HOSTS[0])).expect("a valid constant")
}

/// The path of a link that stays on the wiki, or on its mirror at `base`, without slashes at its ends.
pub fn own_path(href: &str, base: &Url) -> Option<String> {
    let url = base.join(href).ok()?;
    let is_own = url.origin() == base.origin()
        || is_wiki_host(url.host_str()?)
        || Branch::is_same(&url, base);
    is_own.then(|| {
        url.path().strip_prefix(base.path()).unwrap_or(url.path()).trim_matches('/').to_owned()
    })
}

pub fn frame_path(element: ElementRef<'_>, base: &Url) -> Option<String> {
    let frame = element.value();
    if frame.name() != "iframe" || !frame.classes().any(|class| class == "html-block-iframe") {
        return None;
    }
    own_path(frame.attr("src")?, base)
}

/// The age gate and the offsets that `content` links to, the offsets in the order of their numbers.
pub fn parts(content: ElementRef<'_>, slug: &Slug, base: &Url) -> Vec<PartLink> {
    let mut offsets = Vec::new();
    let mut parts = Vec::new();
    for element in content.select(selector!("a[href]")) {
        let href = element
            .attr("href")
            .filter(|href| href.contains("offset/") || href.contains("noredirect"));
        let path = href.and_then(|href| own_path(href, base)).unwrap_or_default().to_lowercase();
        let steps: Vec<_> = path.split('/').collect();
        let page = steps[0].trim_start_matches("%20");
        if page.strip_prefix("adult:").unwrap_or(page) != slug.as_str() {
            continue;
        }
        let offset = steps
            .windows(2)
            .find(|pair| pair[0] == "offset")
            .and_then(|pair| pair[1].parse::<u32>().ok());
        match offset {
            Some(0) => {}
            Some(number) => offsets.push((number, page.to_owned())),
            None if page.starts_with("adult:") => {
                parts.push(PartLink::AgeGate(format!("{page}/noredirect/true")))
            }
            None => {}
        }
    }
    offsets.sort();
    parts.extend(offsets.into_iter().map(|(number, page)| {
        let no_redirect = if page.starts_with("adult:") { "/noredirect/true" } else { "" };
        PartLink::Offset(format!("{page}{no_redirect}/offset/{number}"))
    }));
    parts
}
