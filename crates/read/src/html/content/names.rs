//! What class names and ids say. Sites in every language name their parts in English.

use super::hints::Hint;

/// Longer words are in none of the lists.
const MAX_WORD_BYTES: usize = 16;

/// Of the names in a `class` or an `id`.
pub fn hint(names: &str) -> Hint {
    names.split_ascii_whitespace().map(name_hint).max().unwrap_or(Hint::None)
}

pub fn is_for_screen_readers(names: &str) -> bool {
    names.split_ascii_whitespace().any(|name| {
        matches!(name, "sr-only" | "visually-hidden" | "visuallyhidden" | "screen-reader-text")
    })
}

pub fn is_note(names: &str) -> bool {
    const NOTES: [&str; 8] =
        ["note", "footnote", "tip", "warning", "caution", "danger", "admonition", "callout"];
    words(names).any(|word| NOTES.iter().any(|note| word.eq_ignore_ascii_case(note.as_bytes())))
}

pub fn is_price(names: &str) -> bool {
    words(names).any(|word| word.eq_ignore_ascii_case(b"price"))
}

fn name_hint(name: &str) -> Hint {
    // Utility classes such as `md:pt-[3px]` describe looks.
    if name.contains([':', '[']) {
        return Hint::None;
    }
    let mut hint = Hint::None;
    let mut buffer = [0; MAX_WORD_BYTES];
    let mut follows_cookie = false;
    for word in words(name) {
        let Some(lower) = buffer.get_mut(..word.len()) else { continue };
        lower.copy_from_slice(word);
        lower.make_ascii_lowercase();
        let word = &*lower;
        match word {
            // What follows these describes the content: `has-sidebar`, `category-social`.
            b"has" | b"with" | b"no" | b"without" | b"category" | b"tag" => break,
            b"banner" | b"bar" | b"notice" | b"law" if follows_cookie => return Hint::Boilerplate,
            _ => hint = hint.max(word_hint(word)),
        }
        follows_cookie = matches!(word, b"cookie" | b"cookies");
    }
    hint
}

/// Splits `site-footer`, `site_footer` and `siteFooter` alike.
fn words(name: &str) -> impl Iterator<Item = &[u8]> {
    let continues = |a: &u8, b: &u8| {
        a.is_ascii_alphabetic() && b.is_ascii_lowercase()
            || a.is_ascii_uppercase() && b.is_ascii_uppercase()
    };
    name.as_bytes().chunk_by(continues).filter(|word| word[0].is_ascii_alphabetic())
}

/// Bytes are matched letter by letter, which is much quicker than comparing with each string.
#[rustfmt::skip]
fn word_hint(word: &[u8]) -> Hint {
    match word {
        // The site's frame
        b"nav" | b"navbar" | b"navigation" | b"menu" | b"megamenu" | b"submenu" | b"breadcrumb"
        | b"breadcrumbs" | b"pagination" | b"pager" | b"toc" | b"toolbar" | b"skip" | b"dropdown"
        | b"footer" | b"sidebar" | b"masthead" | b"topbar" | b"copyright" | b"disclaimer"
        // Overlays and controls
        | b"cookie" | b"cookies" | b"modal" | b"popup" | b"dialog" | b"drawer" | b"tooltip"
        | b"login" | b"btn" | b"button" | b"filters" | b"facets" | b"feedback" | b"respond"
        | b"headerlink"
        // Promotion
        | b"newsletter" | b"subscribe" | b"signup" | b"share" | b"sharing" | b"social" | b"ad"
        | b"ads" | b"advert" | b"advertisement" | b"promo" | b"sponsor" | b"cta" | b"related"
        | b"recommended" | b"recommendations" | b"popular" | b"trending" | b"upsell" | b"similar"
        | b"carousel"
        // About the text
        | b"author" | b"byline" | b"bio" | b"meta" | b"tags" | b"reactions" => Hint::Suspect,
        b"consent" | b"gdpr" | b"reviews" => Hint::Boilerplate,
        b"comment" | b"comments" | b"commentlist" | b"disqus" => Hint::Comments,
        b"article" | b"entry" | b"post" | b"prose" | b"markdown" | b"story" => Hint::Content,
        _ => Hint::None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_word_by_word() {
        for name in ["site-footer", "siteFooter", "SITE_FOOTER", "footer2", "post share"] {
            assert_eq!(hint(name), Hint::Suspect, "{name}");
        }
        for name in ["", "canvas", "shadow", "has-sidebar", "tag-social", "md:nav", "меню"] {
            assert_eq!(hint(name), Hint::None, "{name}");
        }
        assert_eq!(hint("cookieBanner"), Hint::Boilerplate);
    }
}
