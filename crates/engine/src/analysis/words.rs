//! The presets' token patterns without a regex engine.
//!
//! Vector instructions turn 64 bytes into a bit mask of word characters, and the words are where
//! that mask flips. `wide` picks SSE2, NEON or WebAssembly SIMD, and plain code elsewhere.

use wide::u8x16;

use super::characters::{Class, class_of};
use super::language::is_unspaced;
use super::terms::Span;

const BLOCK: usize = 64;
/// Few blocks of prose have more starts and ends of words.
const EDGES_AT_ONCE: usize = 28;

/// Which runs of word characters count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Words {
    /// `\w+`
    All,
    /// `\b\w\w+\b`
    TwoOrMore,
    /// `\b[^\W\d_]{2,}\b`
    TwoOrMoreLetters,
}

/// A bit for each byte of a block.
#[derive(Default)]
struct Masks {
    word: u64,
    /// Digits and underscores.
    non_letter: u64,
}

impl Words {
    /// Whether a word that is found in another way counts. One Chinese character can be a word.
    pub fn accepts(self, word: &str) -> bool {
        let is_long = || word.chars().nth(1).is_some() || word.starts_with(is_unspaced);
        match self {
            Self::All => true,
            Self::TwoOrMore => is_long(),
            Self::TwoOrMoreLetters => {
                is_long() && word.chars().all(|c| class_of(c) != Class::DigitOrUnderscore)
            }
        }
    }

    /// Replaces the contents of `spans` with the words of `text`.
    pub fn find(self, text: &str, spans: &mut Vec<Span>) {
        self.find_by(class_of, text, spans);
    }

    /// The same with another definition of the classes outside ASCII. Says whether any word has such a character.
    #[inline]
    pub fn find_by(self, class_of: fn(char) -> Class, text: &str, spans: &mut Vec<Span>) -> bool {
        spans.clear();
        let mut non_letters = Vec::new();
        let mut has_non_ascii_words = false;
        // Starts and ends alternate; an odd one waits here for the next block.
        let mut edges = [0; BLOCK + 2 + EDGES_AT_ONCE];
        let mut waiting = 0;
        let mut in_word = 0;
        for base in (0..=text.len()).step_by(BLOCK) {
            let masks = classify(class_of, text, base, &mut has_non_ascii_words);
            // A bit that differs from the one before it is the start or the end of a word. The shift
            // moves each bit onto its successor, and `in_word` is the last bit of the block before.
            let mut flips = masks.word ^ (masks.word << 1 | in_word);
            in_word = masks.word >> 63;
            let count = waiting + flips.count_ones() as usize;
            // A fixed number is taken, even past the last one, since a loop's end would be mispredicted.
            for start in (waiting..count).step_by(EDGES_AT_ONCE) {
                for edge in &mut edges[start..start + EDGES_AT_ONCE] {
                    *edge = base as u32 + (flips | 1 << 63).trailing_zeros();
                    // Clears the lowest set bit.
                    flips &= flips.wrapping_sub(1);
                }
            }
            spans.extend(
                edges[..count].chunks_exact(2).map(|pair| Span { start: pair[0], end: pair[1] }),
            );
            waiting = count % 2;
            edges[0] = edges[count - waiting];
            if self == Self::TwoOrMoreLetters {
                non_letters.push(masks.non_letter);
            }
        }
        match (self, has_non_ascii_words) {
            (Self::All, _) => {}
            (_, false) => keep(spans, |span| span.end - span.start > 1),
            (_, true) => keep(spans, |span| {
                span.end - span.start > char_length(text.as_bytes()[span.start as usize])
            }),
        }
        if self == Self::TwoOrMoreLetters {
            keep(spans, |span| !has_any(&non_letters, span));
        }
        has_non_ascii_words
    }
}

/// The position of the first of `words` that has a character outside ASCII. They are in order.
pub fn first_outside_ascii(text: &str, words: &[Span]) -> Option<usize> {
    let mut at = 0;
    loop {
        let start = words.get(at)?.start as usize;
        let found = start + encoding_rs::Encoding::ascii_valid_up_to(&text.as_bytes()[start..]);
        at += words[at..].iter().position(|word| word.end as usize > found)?;
        if words[at].start as usize <= found {
            return Some(at);
        }
    }
}

/// `retain` without a branch to mispredict: each item is copied down, and kept only if the end moves on.
#[inline]
pub fn keep<T: Copy>(items: &mut Vec<T>, wanted: impl Fn(T) -> bool) {
    let mut kept = 0;
    for at in 0..items.len() {
        let item = items[at];
        items[kept] = item;
        kept += usize::from(wanted(item));
    }
    items.truncate(kept);
}

/// In UTF-8, the leading ones of a first byte count the bytes of its character.
#[inline]
fn char_length(first_byte: u8) -> u32 {
    first_byte.leading_ones().max(1)
}

/// Whether a bit is set within `span`.
#[inline]
fn has_any(blocks: &[u64], span: Span) -> bool {
    let first = span.start as usize / BLOCK;
    let last = span.end as usize / BLOCK;
    let from_start = u64::MAX << (span.start % 64);
    let before_end = !(u64::MAX << (span.end % 64));
    if first == last {
        return blocks[first] & from_start & before_end != 0;
    }
    blocks[first] & from_start != 0
        || blocks[last] & before_end != 0
        || blocks[first + 1..last].iter().any(|&bits| bits != 0)
}

#[inline]
fn classify(
    class_of: fn(char) -> Class,
    text: &str,
    base: usize,
    has_non_ascii_words: &mut bool,
) -> Masks {
    let rest = &text.as_bytes()[base..];
    let block: [u8; BLOCK] = rest.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; BLOCK];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    });
    let mut masks = Masks::default();
    let mut non_ascii = 0;
    for (lane, &bytes) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = u8x16::from_array(bytes);
        // Subtraction wraps, so one unsigned comparison checks both ends of a range.
        let within = |bytes: u8x16, low: u8, high: u8| {
            let offset = bytes - u8x16::splat(low);
            offset.min(u8x16::splat(high - low)).simd_eq(offset)
        };
        let bits = |mask: u8x16| u64::from(mask.to_bitmask()) << (16 * lane);
        let non_letter = within(bytes, b'0', b'9') | bytes.simd_eq(u8x16::splat(b'_'));
        masks.non_letter |= bits(non_letter);
        // Setting bit 5 turns an ASCII capital into its small letter.
        masks.word |= bits(within(bytes | u8x16::splat(0x20), b'a', b'z') | non_letter);
        // A bit mask takes the top bit of each byte, which is set only outside ASCII.
        non_ascii |= bits(bytes);
    }
    while non_ascii != 0 {
        let at = base + non_ascii.trailing_zeros() as usize;
        // The character may have begun in the block before.
        let start = text.floor_char_boundary(at);
        let c = text[start..].chars().next().unwrap_or_default();
        // One bit for each byte of the character from `at` on.
        let bits = ((1 << (start + c.len_utf8() - at)) - 1) << (at - base);
        non_ascii &= !bits;
        let class = class_of(c);
        *has_non_ascii_words |= class != Class::Other;
        masks.word |= if class == Class::Other { 0 } else { bits };
        masks.non_letter |= if class == Class::DigitOrUnderscore { bits } else { 0 };
    }
    masks
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The plain definition.
    fn by_characters(words: Words, text: &str) -> Vec<&str> {
        let runs = text.split(|c| class_of(c) == Class::Other);
        let least = if words == Words::All { 1 } else { 2 };
        let runs = runs.filter(|run| run.chars().count() >= least);
        runs.filter(|run| {
            words != Words::TwoOrMoreLetters || run.chars().all(|c| class_of(c) == Class::Letter)
        })
        .collect()
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn the_masks_find_what_a_plain_scan_finds(text in "([a-zA-Z]{1,70}|[ -~]{1,9}|[ é²٣_漢𝒳█\u{301}]{1,5}|\\PC){0,24}") {
            for words in [Words::All, Words::TwoOrMore, Words::TwoOrMoreLetters] {
                let mut spans = Vec::new();
                words.find(&text, &mut spans);
                let found: Vec<_> = spans.iter().map(|span| span.slice(&text)).collect();
                prop_assert_eq!(found, by_characters(words, &text));
            }
        }
    }
}
