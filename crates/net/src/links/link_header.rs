//! The `Link` header (RFC 8288), in which an answer names its canonical address and its neighbours.

use std::sync::LazyLock;

use regex::Regex;
use reqwest::header::{HeaderMap, LINK};
use scp_read::html::{Base, PAGINATION, lists_relation};
use url::Url;

#[derive(Default)]
pub struct HeaderLinks {
    pub canonical: Option<Url>,
    /// The next and the previous page.
    pub pagination: Vec<Url>,
}

impl HeaderLinks {
    /// `headers` are those of the answer from `url`.
    pub fn read(headers: &HeaderMap, url: &Url) -> Self {
        // A comma ends a link, except within its angle brackets or a quoted value.
        static LINK_VALUE: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r#"<([^>]*)>((?:"(?:[^"\\]|\\.)*"|[^,"])*)"#).unwrap());
        let base = Base::for_headers(url);
        let mut links = Self::default();
        for header in headers.get_all(LINK) {
            for link in LINK_VALUE.captures_iter(&String::from_utf8_lossy(header.as_bytes())) {
                let Some(target) = base.resolve(&link[1]) else { continue };
                let rel = parameter(&link[2], "rel").unwrap_or_default();
                // With an anchor, the link may be that of another page.
                let anchor = parameter(&link[2], "anchor");
                if anchor.is_some_and(|anchor| base.resolve(anchor).as_ref() != Some(url)) {
                    continue;
                }
                if lists_relation(rel, "canonical") {
                    links.canonical.get_or_insert(target.clone());
                }
                if PAGINATION.iter().any(|kind| lists_relation(rel, kind))
                    && !lists_relation(rel, "nofollow")
                {
                    links.pagination.push(target);
                }
            }
        }
        links
    }
}

/// The first value of the parameter `name`, without its quotation marks.
fn parameter<'a>(parameters: &'a str, name: &str) -> Option<&'a str> {
    static PARAMETER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#";\s*([^\s;=]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^;]*)"#).unwrap());
    let mut all = PARAMETER.captures_iter(parameters);
    let found = all.find(|found| found[1].eq_ignore_ascii_case(name))?;
    Some(found.get(2)?.as_str().trim().trim_matches(['"', '\'']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_are_told_apart_despite_commas_and_quotes() {
        let mut headers = HeaderMap::new();
        for value in [
            r#"</a.css>; rel=preload, <2,3#top>; title="x, </no>; rel=prev"; REL="last Next""#,
            r#"</other>; anchor="/else"; rel=canonical, </c>;rel=canonical, </d>; rel=canonical"#,
            r#"</0>; rel=prev; rel=icon, </private>; rel="next nofollow""#,
        ] {
            headers.append(LINK, value.parse().unwrap());
        }
        let links = HeaderLinks::read(&headers, &Url::parse("http://localhost/a/1").unwrap());
        assert_eq!(links.canonical.unwrap().path(), "/c");
        assert_eq!(links.pagination.iter().map(Url::path).collect::<Vec<_>>(), ["/a/2,3", "/0"]);
    }
}
