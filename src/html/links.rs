//! The addresses that a page leads to: links, frames, its canonical address and a refresh.

use std::sync::LazyLock;

use regex::Regex;
use scraper::ElementRef;
use url::Url;

use super::Markup;
use super::dom::{select_first, selector};

/// A page's request to load another in its place.
#[derive(Debug, PartialEq)]
pub struct Refresh {
    pub seconds: u32,
    pub target: Url,
}

impl Refresh {
    /// Reads `5; url=next.html` and its variants. `None` for one without an address.
    pub fn parse(value: &str, base: &Url) -> Option<Self> {
        static FORM: LazyLock<Regex> = LazyLock::new(|| {
            let target = r#"(?:url\s*=\s*)?(?:'([^']*)|"([^"]*)|(.*))"#;
            Regex::new(&format!(r"(?is)^\s*([0-9]*)[0-9.]*[\s;,]+{target}")).unwrap()
        });
        let parts = FORM.captures(value)?;
        let target = parts.iter().skip(2).flatten().next()?.as_str().trim();
        let seconds = if parts[1].is_empty() { 0 } else { parts[1].parse().unwrap_or(u32::MAX) };
        Some(Self { seconds, target: resolve(base, target).filter(|_| !target.is_empty())? })
    }
}

/// What the page's relative addresses start from.
pub fn base(root: ElementRef<'_>, url: &Url) -> Url {
    let declared = select_first(root, selector!("base[href]"));
    declared.and_then(|base| url.join(base.attr("href")?).ok()).unwrap_or_else(|| url.clone())
}

pub fn anchors(within: ElementRef<'_>, base: &Url, markup: &impl Markup) -> Vec<Url> {
    let anchors = within.select(selector!("a[href], area[href]"));
    let followed = anchors.filter(|it| !has_rel(*it, "nofollow") && !markup.is_dead_link(*it));
    followed.filter_map(|anchor| resolve(base, anchor.attr("href")?)).collect()
}

pub fn frames(within: ElementRef<'_>, base: &Url) -> Vec<Url> {
    let frames = within.select(selector!("frame[src], iframe[src]"));
    frames.filter_map(|frame| resolve(base, frame.attr("src")?)).collect()
}

pub fn canonical(root: ElementRef<'_>, base: &Url) -> Option<Url> {
    let link = root.select(selector!("link[href]")).find(|link| has_rel(*link, "canonical"))?;
    resolve(base, link.attr("href")?)
}

pub fn refresh(root: ElementRef<'_>, base: &Url) -> Option<Refresh> {
    let meta = select_first(root, selector!("meta[http-equiv='refresh' i][content]"))?;
    Refresh::parse(meta.attr("content")?, base)
}

fn has_rel(element: ElementRef<'_>, kind: &str) -> bool {
    let rel = element.attr("rel").unwrap_or_default();
    rel.split(|c: char| c == ',' || c.is_whitespace()).any(|word| word.eq_ignore_ascii_case(kind))
}

/// A web address without its fragment.
fn resolve(base: &Url, reference: &str) -> Option<Url> {
    let mut url = base.join(reference).ok()?;
    url.set_fragment(None);
    matches!(url.scheme(), "http" | "https").then_some(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refresh_is_read_in_each_spelling() {
        let base = Url::parse("http://localhost/a/").unwrap();
        let next = Some(Refresh { seconds: 3, target: base.join("b").unwrap() });
        for value in ["3;url=b", " 3.5 , URL = 'b' ", "3; b#top", "3 url=\"b"] {
            assert_eq!(Refresh::parse(value, &base), next, "{value}");
        }
        for value in ["30", "30; ", "0; url=", "0; url=javascript:go()", "soon"] {
            assert_eq!(Refresh::parse(value, &base), None, "{value}");
        }
    }
}
