//! The text on both sides of an occurrence.

use std::ops::Range;

/// Up to `width` characters before `found`, and as many after it. A run of white space counts as
/// one, since it is shown so, but only up to a point.
pub fn context_around<'a>(text: &'a str, found: &Range<usize>, width: usize) -> [&'a str; 2] {
    let before = &text[..found.start];
    let after = &text[found.end..];
    [
        &before[before.len() - bytes_of(before.chars().rev(), width)..],
        &after[..bytes_of(after.chars(), width)],
    ]
}

fn bytes_of(characters: impl Iterator<Item = char>, width: usize) -> usize {
    let mut bytes = 0;
    let mut shown = 0;
    let mut follows_space = false;
    for c in characters.take(width.saturating_mul(4)) {
        if shown == width {
            break;
        }
        shown += usize::from(!(follows_space && c.is_whitespace()));
        follows_space = c.is_whitespace();
        bytes += c.len_utf8();
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_side_has_so_many_characters_or_ends_with_the_text() {
        assert_eq!(context_around("héllo X\n\n  world", &(7..8), 5), ["éllo ", "\n\n  worl"]);
        assert_eq!(context_around("X", &(0..1), 5), ["", ""]);
    }
}
