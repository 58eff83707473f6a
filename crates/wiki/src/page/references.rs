//! The other pages of the wiki that an article's text links to.

use scraper::ElementRef;
use url::{Host, Url};

use super::{Slug, boilerplate, is_wiki_host};
use crate::branch::Branch;

/// Categories and first path steps that hold the site's machinery and not its writing.
const MACHINERY: [&str; 17] = [
    "admin",
    "component",
    "credit",
    "css",
    "deleted",
    "feed",
    "forum",
    "fragment",
    "inc",
    "info",
    "nav",
    "printer",
    "search",
    "system",
    "template",
    "theme",
    "user",
];

/// The page that `element` links to, if it is a link to a written page of the wiki at `base`.
pub fn target(element: ElementRef<'_>, base: &Url) -> Option<Slug> {
    let link = element.value();
    if link.name() != "a" || link.classes().any(|class| class == "newpage") {
        return None;
    }
    let url = base.join(link.attr("href")?).ok().filter(|url| is_same_site(url, base))?;
    let path = url.path().strip_prefix(base.path()).unwrap_or(url.path()).trim_matches('/');
    let name = path.split('/').next()?.replace("%3A", ":").replace("%20", " ");
    let slug = Slug::new(name.strip_prefix("adult:").unwrap_or(&name)).ok()?;
    let category = slug.as_str().split(':').next()?;
    // Files are served from `local--files` and the like; no page name has two hyphens in a row.
    let is_page = !MACHINERY.contains(&category) && !name.contains("--") && !name.starts_with('_');
    (is_page && !boilerplate::is_navigation_link(element)).then_some(slug)
}

/// The English wiki's other names count only on that wiki, or on a local mirror of it.
fn is_same_site(url: &Url, base: &Url) -> bool {
    let is_english = match base.host() {
        Some(Host::Domain(name)) => name == "localhost" || is_wiki_host(name),
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    url.host_str().is_some_and(|host| {
        let base_host = base.host_str().unwrap_or_default().trim_start_matches("www.");
        host.trim_start_matches("www.") == base_host && url.port() == base.port()
            || is_english && is_wiki_host(host)
            || Branch::is_same(url, base)
    })
}
