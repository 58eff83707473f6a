//! The addresses that a page leads to: links, frames, its canonical address and a refresh.

use std::borrow::Cow;
use std::sync::LazyLock;

use encoding_rs::{Encoding, UTF_8};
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
    pub fn parse(value: &str, base: &Base) -> Option<Self> {
        static FORM: LazyLock<Regex> = LazyLock::new(|| {
            let target = r#"(?:url\s*=\s*)?(?:'([^']*)|"([^"]*)|(.*))"#;
            Regex::new(&format!(r"(?is)^\s*([0-9]*)[0-9.]*[\s;,]+{target}")).unwrap()
        });
        let parts = FORM.captures(value)?;
        let target = parts.iter().skip(2).flatten().next()?.as_str().trim();
        let seconds = if parts[1].is_empty() { 0 } else { parts[1].parse().unwrap_or(u32::MAX) };
        if target.is_empty() {
            return None;
        }
        Some(Self { seconds, target: base.resolve(target)? })
    }
}

/// How a page's references become addresses.
pub struct Base {
    url: Url,
    /// A browser sends a query in the encoding of the page that holds the link.
    encoding: &'static Encoding,
}

impl Base {
    /// For the references of a page at `url`, which may declare another base.
    pub fn for_page(root: ElementRef<'_>, url: &Url, encoding: &'static Encoding) -> Self {
        let declared = select_first(root, selector!("base[href]"));
        let url =
            declared.and_then(|base| url.join(base.attr("href")?).ok()).unwrap_or(url.clone());
        Self { url, encoding: encoding.output_encoding() }
    }

    /// For the references in the headers of an answer from `url`.
    pub fn for_headers(url: &Url) -> Self {
        Self { url: url.clone(), encoding: UTF_8 }
    }

    /// A web address without its fragment.
    pub fn resolve(&self, reference: &str) -> Option<Url> {
        let options = Url::options().base_url(Some(&self.url));
        let encode: &dyn Fn(&str) -> Cow<'_, [u8]> = &|query| encode_query(query, self.encoding);
        let mut url = options.encoding_override(Some(encode)).parse(reference).ok()?;
        url.set_fragment(None);
        matches!(url.scheme(), "http" | "https").then_some(url)
    }
}

/// A character that the encoding lacks becomes an escaped `&#1082;`, as the URL standard says.
fn encode_query<'a>(query: &'a str, encoding: &'static Encoding) -> Cow<'a, [u8]> {
    let (bytes, _, has_unmappable) = encoding.encode(query);
    if !has_unmappable {
        return bytes;
    }
    let mut escaped = String::new();
    for character in query.chars() {
        if encoding.encode(character.encode_utf8(&mut [0; 4])).2 {
            escaped.push_str(&format!("%26%23{}%3B", u32::from(character)));
        } else {
            escaped.push(character);
        }
    }
    encoding.encode(&escaped).0.into_owned().into()
}

/// The kinds of link that lead to the pages before and after this one.
pub const PAGINATION: [&str; 3] = ["next", "prev", "previous"];

pub fn anchors(within: ElementRef<'_>, base: &Base, markup: &impl Markup) -> Vec<Url> {
    let anchors = within.select(selector!("a[href], area[href]"));
    let followed =
        anchors.filter(|link| !has_rel(*link, "nofollow") && !markup.is_dead_link(*link));
    followed.filter_map(|anchor| base.resolve(anchor.attr("href")?)).collect()
}

/// The next and the previous page, as `<link>` elements name them.
pub fn pagination(root: ElementRef<'_>, base: &Base) -> Vec<Url> {
    let links = root.select(selector!("link[href]")).filter(|link| {
        PAGINATION.iter().any(|kind| has_rel(*link, kind)) && !has_rel(*link, "nofollow")
    });
    links.filter_map(|link| base.resolve(link.attr("href")?)).collect()
}

pub fn frames(within: ElementRef<'_>, base: &Base) -> Vec<Url> {
    let frames = within.select(selector!("frame[src], iframe[src]"));
    frames.filter_map(|frame| base.resolve(frame.attr("src")?)).collect()
}

pub fn canonical(root: ElementRef<'_>, base: &Base) -> Option<Url> {
    let link = root.select(selector!("link[href]")).find(|link| has_rel(*link, "canonical"))?;
    base.resolve(link.attr("href")?)
}

pub fn refresh(root: ElementRef<'_>, base: &Base) -> Option<Refresh> {
    let meta = select_first(root, selector!("meta[http-equiv='refresh' i][content]"))?;
    Refresh::parse(meta.attr("content")?, base)
}

fn has_rel(element: ElementRef<'_>, kind: &str) -> bool {
    lists_relation(element.attr("rel").unwrap_or_default(), kind)
}

/// Whether `kind` is among the words of a `rel` attribute or parameter.
pub fn lists_relation(rel: &str, kind: &str) -> bool {
    rel.split(|c: char| c == ',' || c.is_whitespace()).any(|word| word.eq_ignore_ascii_case(kind))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refresh_is_read_in_each_spelling() {
        let base = Base::for_headers(&Url::parse("http://localhost/a/").unwrap());
        let next = Some(Refresh { seconds: 3, target: base.resolve("b").unwrap() });
        for value in ["3;url=b", " 3.5 , URL = 'b' ", "3; b#top", "3 url=\"b"] {
            assert_eq!(Refresh::parse(value, &base), next, "{value}");
        }
        for value in ["30", "30; ", "0; url=", "0; url=javascript:go()", "soon"] {
            assert_eq!(Refresh::parse(value, &base), None, "{value}");
        }
    }
}
