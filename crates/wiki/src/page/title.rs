//! A page's title, out of the label and punctuation around it.

use std::sync::LazyLock;

use regex::Regex;

use super::Slug;

/// Splits `SCP-173: The Sculpture` into its label and the rest.
pub fn split_label(text: &str) -> Option<(&str, &str)> {
    static LABELLED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?i)^\W{0,3}(SCP(?:-[a-z]{2})?[- ]?[0-9█]+(?:-[a-z0-9]+)*)(?:(?: ?[:：,–—―|]| ?- | -)+ ?(.*)| (["“「].*|by .*|(?-i:[A-Z\p{Han}\p{Katakana}\p{Hiragana}]).*)| \((.*)\)|\W*)$"#).unwrap()
    });
    let found = LABELLED.captures(text)?;
    let rest = found.iter().skip(2).flatten().next().map_or("", |rest| rest.as_str());
    Some((found.get(1)?.as_str(), rest))
}

pub fn is_label_of(label: &str, slug: &Slug) -> bool {
    Slug::forgiving(label).is_ok_and(|named| named == *slug)
}

/// The title in `text`, without the page's own label, quotation marks and the site's name.
pub fn clean(text: &str, slug: &Slug) -> Option<String> {
    static SUFFIX: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)(?:^| [-–—|] )(?:SCP Foundation|SCP Wiki|SCP財団)$| \[audio[^\]]*\]$")
            .unwrap()
    });
    static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\{\$|%%|^(?:title|tba|tbd|n/a|coming soon|[-–— ]*)$").unwrap()
    });
    let text = SUFFIX.replace(text.trim(), "");
    let text = match split_label(&text) {
        Some((label, rest)) if rest.is_empty() || is_label_of(label, slug) => rest,
        _ => &text,
    };
    let title = unquoted(text.trim());
    let is_own_label =
        slug.as_str().starts_with("scp-") && title.eq_ignore_ascii_case(slug.as_str());
    (!PLACEHOLDER.is_match(title) && !is_own_label).then(|| title.to_owned())
}

fn unquoted(text: &str) -> &str {
    let quotes = ['"', '“', '”'];
    let inner = text.strip_prefix(quotes).and_then(|rest| rest.strip_suffix(quotes));
    inner.filter(|inner| !inner.contains(quotes)).map_or(text, |inner| inner.trim_end_matches(','))
}
