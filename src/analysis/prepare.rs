//! Lower-casing and then accent stripping, in one pass that copies runs of ASCII whole.

use unicode_normalization::char::{canonical_combining_class, decompose_compatible};

use super::options::StripAccents;

/// Replaces the contents of `out` with the prepared `text`.
pub fn prepare(text: &str, lowercase: bool, accents: StripAccents, out: &mut String) {
    out.clear();
    let mut rest = text;
    while !rest.is_empty() {
        let (ascii, after) =
            rest.split_at(encoding_rs::Encoding::ascii_valid_up_to(rest.as_bytes()));
        let start = out.len();
        out.push_str(ascii);
        if lowercase {
            out[start..].make_ascii_lowercase();
        }
        let (other, after) =
            after.split_at(after.bytes().take_while(|byte| !byte.is_ascii()).count());
        rest = after;
        for c in other.chars() {
            match c {
                // The one letter whose lower case depends on its neighbours.
                'Σ' if lowercase => return prepare(&text.to_lowercase(), false, accents, out),
                _ if lowercase => {
                    c.to_lowercase().for_each(|lower| push_stripped(lower, accents, out))
                }
                _ => push_stripped(c, accents, out),
            }
        }
    }
}

/// NFKD also reorders combining marks, but those are dropped, so a character at a time is exact.
fn push_stripped(c: char, accents: StripAccents, out: &mut String) {
    let keep: fn(char) -> bool = match accents {
        StripAccents::None => return out.push(c),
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
        fn it_equals_lower_casing_and_then_stripping_the_whole(text in "([a-cA-C ΣİÉ™ﬁ한\u{301}\u{323}]|\\PC){0,40}") {
            let mut out = String::new();
            prepare(&text, true, StripAccents::Unicode, &mut out);
            let plain: String = text.to_lowercase().nfkd().filter(|&c| canonical_combining_class(c) == 0).collect();
            prop_assert_eq!(out, plain);
        }
    }
}
