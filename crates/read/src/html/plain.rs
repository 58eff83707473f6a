//! Any web page as plain text and links.

use encoding_rs::Encoding;
use scp_base::corpus::{Date, MarkedText};
use scp_base::error::{Error, Result};
use scraper::{ElementRef, Html, Selector};
use url::Url;

use super::dom::{self, select_first, selector};
use super::links::{self, Base, Refresh};
use super::markup::{Markup, StandardMarkup};
use super::{Scripting, content_text, flatten, into_text, page_date, page_title};

#[derive(Default)]
pub struct PlainPage {
    pub title: Option<String>,
    pub date: Option<Date>,
    /// A paragraph a line.
    pub text: String,
    /// Where its links lead, without fragments, in the page's order.
    pub links: Vec<Url>,
    /// The pages that it shows within itself.
    pub frames: Vec<Url>,
    pub canonical: Option<Url>,
    pub refresh: Option<Refresh>,
    /// The name and content of each `<meta>`.
    pub meta: Vec<(String, String)>,
    pub scripting: Scripting,
}

pub fn parse_selector(css: &str) -> Result<Selector> {
    Selector::parse(css).map_err(|_| Error::usage(format!("{css:?} is not a CSS selector")))
}

/// The text of the page's main part, a paragraph a line.
pub fn main_text(html: &str) -> Result<MarkedText> {
    dom::check_size(html)?;
    Ok(text(&dom::parse(html)?, None, &StandardMarkup))
}

impl PlainPage {
    /// Takes the text of what `wanted` matches, or else the page's main text. The page was
    /// decoded from `encoding`.
    pub fn parse(
        html: &str,
        url: &Url,
        encoding: &'static Encoding,
        wanted: Option<&Selector>,
        markup: &impl Markup,
    ) -> Result<Self> {
        let document = dom::parse_any(html)?;
        let root = document.root_element();
        let content = markup.content(root);
        let base = Base::for_page(root, url, encoding);
        let text = match (wanted, content) {
            (None, None) => content_text(&document).text,
            _ => text(&document, wanted, markup).text,
        };
        let scripting = match wanted {
            // What the selector finds is the user's choice, however short it is.
            Some(_) if !text.is_empty() => Scripting::detect(root, &text).min(Scripting::Some),
            Some(_) => Scripting::detect(root, &content_text(&document).text),
            None => Scripting::detect(root, &text),
        };
        // The many links of a side bar would use up the page limit before those of the content.
        let within = content.unwrap_or(root);
        let meta = root.select(selector!("meta[name][content]")).filter_map(|meta| {
            Some((meta.attr("name")?.trim().to_owned(), meta.attr("content")?.to_owned()))
        });
        Ok(Self {
            title: page_title(&document),
            date: page_date(&document),
            text,
            links: [links::anchors(within, &base, markup), links::pagination(root, &base)].concat(),
            frames: links::frames(within, &base),
            canonical: links::canonical(root, &base),
            refresh: links::refresh(root, &base),
            meta: meta.collect(),
            scripting,
        })
    }
}

fn text(document: &Html, wanted: Option<&Selector>, markup: &impl Markup) -> MarkedText {
    let root = document.root_element();
    let content = markup.content(root);
    let parts = match wanted {
        Some(wanted) => {
            document.select(wanted).filter(|found| is_outermost(*found, wanted)).collect()
        }
        None => {
            let main = content.or_else(|| {
                select_first(root, selector!("main:not([hidden]), [role=main]:not([hidden])"))
            });
            vec![main.unwrap_or(root)]
        }
    };
    let is_left_out = |element: ElementRef<'_>| match content {
        _ if dom::is_non_text(element) => true,
        Some(_) => markup.is_boilerplate(element),
        None => element.value().name() == "nav",
    };
    let mut segments = Vec::new();
    for part in parts {
        segments.extend(flatten(part, markup, |element, _| !is_left_out(element)));
    }
    into_text(segments, markup)
}

fn is_outermost(found: ElementRef<'_>, wanted: &Selector) -> bool {
    !found.ancestors().filter_map(ElementRef::wrap).any(|outer| wanted.matches(&outer))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_main_part_is_read_without_navigation_and_scripts() {
        let html =
            "<p>Menu<main><nav>Home</nav><h1>Tea</h1><p>Boil<br>water.<script>x</script></main>";
        assert_eq!(main_text(html).unwrap().text, "Tea\nBoil water.\n");
    }

    #[test]
    fn text_reads_as_a_browser_shows_it() {
        for (html, shown) in [
            ("<ruby>図<rt>と</rt>書<rt>しょ</rt></ruby>館", "図書館"),
            ("<ruby>東京<rp>(</rp><rt>とうきょう</rt><rp>)</rp></ruby>都", "東京都"),
            ("<ruby><rb>旧<rb>金山<rt>jiù<rt>jīnshān<rtc>San Francisco</ruby>市", "旧金山市"),
            ("<ruby>\n 漢\n <rt>かん</rt>\n 字\n <rt>じ</rt>\n</ruby>を", "漢字を"),
            ("图书 \r\n  <b>馆</b>，\n“开门”", "图书馆，“开门”"),
            ("葛\u{e0100}\n飾", "葛\u{e0100}飾"),
            ("<s>古い\n</s>本\n<s>です</s>", "古い本です"),
            ("図書 館\u{3000}\n前", "図書 館 前"),
            ("도서관\n앞", "도서관 앞"),
            ("本\nbook\n“shop”\n本", "本 book “shop”本"),
            ("<ruby>0<rp>(</rp><rt>Negate</rt><rp>)</rp></ruby>", "0 (Negate)"),
            ("<ruby>nev<rt>1</rt></ruby><ruby>er<rt>2</rt></ruby>", "never"),
            ("10<sup>6</sup> 10<sup>-3 </sup>s 2<sup>n+1</sup>", "10^6 10^-3 s 2^(n+1)"),
            ("1<sup>st</sup> 2<sup>e</sup> 1990<sup>[5]</sup>", "1st 2e 1990[5]"),
            ("km<sup>2</sup> Tea<sup>TM</sup> <sup>2 small</sup>", "km² Tea(TM) 2 small"),
            ("H<sub>2</sub>O 101<sub>2</sub>", "H2O 101₂"),
            ("Fahr&shy;rad<wbr>weg", "Fahrradweg"),
            ("図<img src=a>書 one<img src=a>two 本 <img src=a> 棚", "図書 one two 本 棚"),
            ("東京\n<br>\n都<table><tr><td>京<td>都</table>", "東京 都\n京 都"),
            ("<pre>東\n京</pre>", "東\n京"),
            ("می&zwnj;روم क्&zwj;ष", "می\u{200c}روم क्\u{200d}ष"),
            ("a<span hidden>b</span>c<p hidden=until-found>d", "ac\nd"),
            ("<main hidden>old</main><main>new</main>", "new"),
        ] {
            assert_eq!(main_text(html).unwrap().text.trim_end(), shown, "{html}");
        }
    }

    #[test]
    fn a_page_past_the_size_limit_is_refused() {
        let error = main_text(&" ".repeat(dom::MAX_PAGE_BYTES + 1)).unwrap_err();
        assert!(error.to_string().contains("16 MiB"));
    }

    #[test]
    fn links_follow_the_declared_base_and_lose_their_fragment() {
        let html = "<base href='/docs/'><a href='a#top'>A</a><a rel=nofollow href='b'>B</a>";
        let url = Url::parse("http://localhost/").unwrap();
        let page = PlainPage::parse(html, &url, encoding_rs::UTF_8, None, &StandardMarkup).unwrap();
        assert_eq!(page.links, [url.join("/docs/a").unwrap()]);
    }
}
