//! Markup in a text that does not say what it is, such as a table's field.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use scp_base::corpus::MarkedText;

use super::{FileText, Hooks, markdown};
use crate::html::main_text;

/// Any other name between angle brackets is text, such as `<user@example.org>` or `Vec<String>`.
const TAGS: &str = "a|abbr|address|article|aside|audio|b|big|blockquote|body|br|button|caption|center|\
    cite|code|col|colgroup|dd|del|details|div|dl|dt|em|figcaption|figure|font|footer|form|h[1-6]|head|\
    header|hr|html|i|iframe|img|input|ins|kbd|label|li|link|main|mark|meta|nav|noscript|o:p|ol|option|p|\
    path|picture|pre|q|rp|rt|ruby|s|samp|script|section|select|small|source|span|strike|strong|style|\
    sub|summary|sup|svg|table|tbody|td|tfoot|th|thead|time|title|tr|tt|u|ul|var|video|wbr";

/// In HTML, at least one in this many `<` starts a tag.
const MAX_SIGNS_PER_TAG: usize = 10;

static TAG: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(&format!(r"(?i)\A<(?:!--|!doctype|(/?)({TAGS})(?:\s[^<>]*)?/?>)")).unwrap()
});

/// The prose of a field, or `None` if that is all it holds.
pub fn prose_of_field(text: &str, hooks: &dyn Hooks) -> Option<FileText> {
    let found = Evidence::gather(text);
    let source = found.brackets.then(|| hooks.source_text(text, "")).flatten();
    source.or_else(|| found.prose(text))
}

pub(super) fn prose(text: &str) -> Option<FileText> {
    Evidence::gather(text).prose(text)
}

/// Only what plain text hardly ever has counts: an asterisk or a lone tag shows nothing.
#[derive(Default)]
struct Evidence {
    html: bool,
    markdown: bool,
    entities: bool,
    brackets: bool,
}

impl Evidence {
    fn gather(text: &str) -> Self {
        static MARKDOWN: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"\[[^\[\]\n]*\]\((?:https?://|data:|\.{0,2}/|[\w/-]+\.[a-z]{2,4}\))|(?m:^```[\w+-]*\r?\n(?s:.)*?^```\s*$)")
                .unwrap()
        });
        let bytes = text.as_bytes();
        let mut found = Self::default();
        let mut may_be_markdown = false;
        // Every text of a table passes through here, so patterns run only where they may match.
        for at in memchr::memchr3_iter(b'<', b']', b'`', bytes) {
            match bytes[at..] {
                [b'<', b'/' | b'b' | b'B' | b'p' | b'P', ..] if !found.html => {
                    found.html = is_html_at(text, at)
                }
                [b']', b'(', ..] | [b'`', b'`', b'`', ..] => may_be_markdown = true,
                [b']', b']', ..] => found.brackets = true,
                _ => {}
            }
        }
        found.html = found.html && has_enough_tags(text);
        found.markdown = may_be_markdown && !text.starts_with('<') && MARKDOWN.is_match(text)
            || super::front_matter::split(text).is_some();
        found.entities =
            memchr::memchr_iter(b'&', bytes).any(|at| entity_at(&text[at..]).is_some());
        found
    }

    fn prose(&self, text: &str) -> Option<FileText> {
        if self.markdown {
            Some(markdown::prose(text))
        } else if self.html {
            Some(without_addresses(html_prose(text)).into())
        } else {
            self.entities.then(|| unescape(text).into())
        }
    }
}

/// A line break, a paragraph that is left open, or the end of an element that sets text.
fn is_html_at(text: &str, at: usize) -> bool {
    let Some(tag) = TAG.captures(&text[at..]) else { return false };
    let name = tag[2].to_ascii_lowercase();
    if tag[1].is_empty() {
        // Prose that speaks of a tag has a space on both sides of it.
        let is_mentioned = text[..at].ends_with(' ') && text[at + tag[0].len()..].starts_with(' ');
        return matches!(&*name, "br" | "p") && (!is_mentioned || tag[0].ends_with("/>"));
    }
    let before = &text[text.ceil_char_boundary(at.saturating_sub(1 << 12))..at];
    let is_opened = text.starts_with('<') || before.contains(&format!("<{}", &tag[2]));
    is_opened && !matches!(&*name, "script" | "style" | "title" | "svg" | "iframe")
}

/// Among the many `<` of encoded data or of source code, a few look like tags by chance.
fn has_enough_tags(text: &str) -> bool {
    let signs = || memchr::memchr_iter(b'<', text.as_bytes());
    let needed = signs().count().div_ceil(MAX_SIGNS_PER_TAG);
    signs().filter(|&at| is_known_tag(&text[at..])).take(needed).count() == needed
}

pub(super) fn is_known_tag(text: &str) -> bool {
    TAG.is_match(text)
}

/// The text of a piece of HTML. One that is past the parser's limits stays as it is.
pub(super) fn html_prose(html: &str) -> MarkedText {
    let mut escaped = String::with_capacity(html.len());
    let mut copied = 0;
    for at in memchr::memchr_iter(b'<', html.as_bytes()).filter(|&at| !is_known_tag(&html[at..])) {
        escaped.extend([&html[copied..at], "&lt;"]);
        copied = at + 1;
    }
    escaped.push_str(&html[copied..]);
    // In text with a few tags, a blank line still ends a paragraph.
    let escaped = if html.starts_with('<') { escaped } else { escaped.replace("\n\n", "<p>") };
    main_text(&escaped).map_or_else(|_| html.to_owned().into(), MarkedText::trimmed)
}

/// The character and the length of an entity that APIs leave in plain text.
fn entity_at(text: &str) -> Option<(char, usize)> {
    let end = text.bytes().take(10).position(|byte| byte == b';')?;
    let character = match &text[1..end] {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        name => {
            let number = name.strip_prefix('#')?;
            let code = number
                .strip_prefix(['x', 'X'])
                .map_or(number.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?).filter(|c| c.is_whitespace() || !c.is_control())?
        }
    };
    Some((character, end + 1))
}

fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut copied = 0;
    for at in memchr::memchr_iter(b'&', text.as_bytes()) {
        if let Some((character, length)) = entity_at(&text[at..]) {
            plain.push_str(&text[copied..at]);
            plain.push(character);
            copied = at + length;
        }
    }
    plain + &text[copied..]
}

/// Without web addresses and embedded data, whose pieces would pass for words.
pub fn without_addresses(marked: MarkedText) -> MarkedText {
    static ADDRESS: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?x)
            (?: (?:https?|ftp):// | (?-u:\b)www\. | data:[a-z]+/[a-z+.-]+[;,] ) [!-;=?-~]* [0-9A-Za-z/=]
          | (?<data> [0-9A-Za-z+/]{76,} =* )";
        Regex::new(pattern).unwrap()
    });
    let is_word = |found: &Captures<'_>| {
        found.name("data").is_some_and(|data| !data.as_str().contains(|c: char| c.is_ascii_digit()))
    };
    let addresses = ADDRESS.captures_iter(&marked.text).filter(|found| !is_word(found));
    let ranges: Vec<_> = addresses.map(|found| found.get_match().range()).collect();
    marked.without(&ranges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_field_gives_its_prose() {
        for (field, expected) in [
            ("<p>Red <b>apple</b></p><p>Fish &amp; chips</p>", "Red apple\nFish & chips"),
            (
                "Good.<br /><br />Ask <ann@example.org> if a < b",
                "Good. Ask <ann@example.org> if a < b",
            ),
            ("See <a href=\"https://a.example/x\">https://a.example/x</a> now", "See  now"),
            ("Salt &amp; pepper &#39;n&#x27; R&D; &lt;b&gt;", "Salt & pepper 'n' R&D; <b>"),
            ("Read [the **guide**](https://a.example/guide).", "Read the guide."),
            ("Try:\n```sh\nrm lock\n```\nDone.", "Try:\n\nDone."),
        ] {
            assert_eq!(prose_of_field(field, &()).unwrap().text, expected);
        }
    }

    #[test]
    fn plain_text_stays_as_it_is() {
        for field in [
            "From <bob@example.org>: 2 * 3 < 7, a[i](x), *really*",
            "Close it with </p> and use <br> to break",
            "<script>alert(1)</script> <img src=x>",
            "He said ```no\x27\x27\x27 at https://a.example/ AT&T; fine",
            "---\nA rule above\n---\n",
            "begin 644 a.bin\nM<3<Q0<P>9<&<:+<W2\nM7<<K<(0<Z5<;<\nend",
        ] {
            assert_eq!(prose_of_field(field, &()), None, "{field}");
        }
    }
}
