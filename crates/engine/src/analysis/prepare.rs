//! Lower-casing and then accent stripping, in one pass that copies runs of ASCII whole.

use unicode_normalization::char::{canonical_combining_class, decompose_compatible};

use super::options::StripAccents;
use super::terms::Span;

/// Replaces the contents of `out` with the prepared `text`.
///
/// `on_change` gets the old and the new place of each character that does not become one character
/// of the same length. Between those, the two texts run side by side.
pub fn prepare(
    text: &str,
    lowercase: bool,
    accents: StripAccents,
    out: &mut String,
    mut on_change: impl FnMut(Span, Span),
) {
    out.clear();
    let mut rest = text;
    let mut sigmas = None;
    while !rest.is_empty() {
        let (ascii, after) =
            rest.split_at(encoding_rs::Encoding::ascii_valid_up_to(rest.as_bytes()));
        let start = out.len();
        out.push_str(ascii);
        if lowercase {
            out[start..].make_ascii_lowercase();
        }
        rest = after;
        for c in after.chars().take_while(|c| !c.is_ascii()) {
            let at = text.len() - rest.len();
            let start = out.len();
            rest = &rest[c.len_utf8()..];
            if !lowercase {
                push_stripped(c, accents, out);
            } else if c == 'Σ' {
                let lower = sigmas.get_or_insert_with(|| lower_case_sigmas(text)).next();
                push_stripped(lower.unwrap_or('σ'), accents, out);
            } else {
                for lower in c.to_lowercase() {
                    push_stripped(lower, accents, out);
                }
            }
            if out.len() - start != c.len_utf8() || out[start..].chars().nth(1).is_some() {
                on_change(Span::new(at, at + c.len_utf8()), Span::new(start, out.len()));
            }
        }
    }
}

/// What each `Σ` of `text` becomes. It is the one letter whose lower case depends on its neighbours.
fn lower_case_sigmas(text: &str) -> std::vec::IntoIter<char> {
    let is_sigma = |c: &char| matches!(c, 'Σ' | 'σ' | 'ς');
    let lower = text.to_lowercase();
    let pairs = text.chars().filter(is_sigma).zip(lower.chars().filter(is_sigma));
    pairs.filter(|&(c, _)| c == 'Σ').map(|(_, lower)| lower).collect::<Vec<_>>().into_iter()
}

/// NFKD also reorders combining marks, but those are dropped, so a character at a time is exact.
fn push_stripped(c: char, accents: StripAccents, out: &mut String) {
    let keep: fn(char) -> bool = match accents {
        StripAccents::None | StripAccents::Language => return out.push(c),
        StripAccents::Unicode => |part| canonical_combining_class(part) == 0,
        StripAccents::Ascii => |part| part.is_ascii(),
    };
    decompose_compatible(c, |part| out.extend(keep(part).then_some(part)));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use unicode_normalization::UnicodeNormalization;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn it_equals_lower_casing_and_then_stripping_the_whole(text in "([a-cA-C ΣσςİÉ™ﬁ한\u{301}\u{323}]|\\PC){0,40}") {
            let mut out = String::new();
            prepare(&text, true, StripAccents::Unicode, &mut out, |_, _| {});
            let plain: String = text.to_lowercase().nfkd().filter(|&c| canonical_combining_class(c) == 0).collect();
            prop_assert_eq!(out, plain);
        }
    }
}
