//! Other ways in which a word may be typed, which an index holds at the word's position.

use std::ops::Range;

use wide::u8x16;

use super::function_words::FunctionWord;
use super::language::is_unspaced;
use super::terms::Span;

/// A longer run is an address or a code, which nobody types as one word.
const MAX_JOINED_WORDS: usize = 4;
const MAX_NAME_BYTES: usize = 64;
/// Follows a function word that is written in capitals. No word has this character.
const CAPITALS_MARK: &str = "^";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VariantKind {
    /// `wifi` for `Wi-Fi`.
    Joined,
    /// `user` and `name` for `userName` or `user_name`.
    Part,
    /// `C++`, `.NET`, or `IT` as against `it`: what the word alone would lose.
    Exact,
}

pub struct Variant<'a> {
    pub kind: VariantKind,
    /// The positions of the words that it stands for.
    pub words: Range<usize>,
    pub text: &'a str,
}

/// Finds the variants of `words`, which are those of `text`, in the order of their first words.
pub fn find_variants(text: &str, words: &[Span], mut emit: impl FnMut(Variant<'_>)) {
    let mut next = 0;
    let mut buffer = String::new();
    for_each_sign(text.as_bytes(), |at| {
        if words.get(next).is_none_or(|word| at + 1 < word.start as usize) {
            return;
        }
        // The words that hold the sign, end just before it, or start just after it.
        while words.get(next).is_some_and(|word| (word.end as usize) < at) {
            next += 1;
        }
        while words.get(next).is_some_and(|word| at + 1 >= word.start as usize) {
            variants_of_word(text, words, next, &mut buffer, &mut emit);
            next += 1;
        }
    });
}

/// Visits each byte near which a word may have a variant. Few words have one, so sixteen bytes are
/// looked at together, each beside the one before it and the one after it.
fn for_each_sign(bytes: &[u8], mut visit: impl FnMut(usize)) {
    for base in (0..bytes.len()).step_by(16) {
        let padded;
        let window: &[u8; 18] =
            match base.checked_sub(1).and_then(|start| bytes[start..].first_chunk()) {
                Some(window) => window,
                None => {
                    padded = std::array::from_fn(|at| {
                        (base + at)
                            .checked_sub(1)
                            .and_then(|at| bytes.get(at))
                            .map_or(b' ', |byte| *byte)
                    });
                    &padded
                }
            };
        let lane = |at: usize| u8x16::from_array(*window[at..].first_chunk().expect("it has 18"));
        let before = lane(0);
        let own = lane(1);
        let after = lane(2);
        let within = |bytes: u8x16, low: u8, high: u8| {
            let offset = bytes - u8x16::splat(low);
            offset.min(u8x16::splat(high - low)).simd_eq(offset)
        };
        let is = |byte: u8| own.simd_eq(u8x16::splat(byte));
        let is_letter = |bytes: u8x16| within(bytes | u8x16::splat(0x20), b'a', b'z');
        let starts_word = is_letter(after)
            | within(after, b'0', b'9')
            | after.simd_eq(u8x16::splat(b'_'))
            | within(after, 0x80, 0xff);
        // 0xe2 starts the hyphens and the apostrophe outside ASCII.
        let joiner = (within(own, b',', b'/') | within(own, b'&', b'\'') | is(0xe2)) & starts_word;
        let is_capital = within(own, b'A', b'Z');
        let is_digit = within(own, b'0', b'9');
        let inner =
            is_letter(before) & (is_capital | is_digit) | within(before, b'0', b'9') & is_capital;
        let mut signs = (joiner | inner | is(b'_') | is(b'+') | is(b'#')).to_bitmask();
        while signs != 0 {
            visit(base + signs.trailing_zeros() as usize);
            signs &= signs - 1;
        }
    }
}

fn variants_of_word(
    text: &str,
    words: &[Span],
    at: usize,
    buffer: &mut String,
    emit: &mut impl FnMut(Variant<'_>),
) {
    let word = words[at].slice(text);
    if word.len() > MAX_NAME_BYTES || !word.is_ascii() && word.starts_with(is_unspaced) {
        return;
    }
    let mut emit_joined = |kind, count: usize, pieces: &mut dyn Iterator<Item = &str>| {
        buffer.clear();
        buffer.extend(pieces);
        emit(Variant { kind, words: at..at + count, text: buffer });
    };
    let before = &text[..words[at].start as usize];
    let after = &text[words[at].end as usize..];
    if let Some([prefix, suffix]) = exact_marks(before, word, after) {
        emit_joined(VariantKind::Exact, 1, &mut [prefix, word, suffix].into_iter());
    }
    if word.bytes().any(|byte| byte == b'_')
        || (1..word.len()).any(|at| starts_part(word.as_bytes(), at))
    {
        for part in parts(word) {
            emit_joined(VariantKind::Part, 1, &mut [part].into_iter());
        }
        if word.trim_matches('_').contains('_') {
            emit_joined(VariantKind::Joined, 1, &mut word.split('_'));
        }
    }
    let run = (at..words.len() - 1)
        .take(MAX_JOINED_WORDS)
        .take_while(|&at| are_joined(text, words[at], words[at + 1]))
        .count()
        + 1;
    let starts_run = || at == 0 || !are_joined(text, words[at - 1], words[at]);
    for count in 2..=run.min(MAX_JOINED_WORDS) {
        if count == 2 && !after.starts_with(',') || count == run && starts_run() {
            emit_joined(
                VariantKind::Joined,
                count,
                &mut words[at..at + count].iter().map(|word| word.slice(text)),
            );
        }
    }
}

/// What stands before and after a word whose symbols or capitals make it another word.
fn exact_marks(before: &str, word: &str, after: &str) -> Option<[&'static str; 2]> {
    if !word.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    for symbol in ["++", "+", "#"] {
        if after.strip_prefix(symbol).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric)) {
            return Some(["", symbol]);
        }
    }
    if before
        .strip_suffix('.')
        .is_some_and(|rest| rest.is_empty() || rest.ends_with([' ', '\n', '(']))
    {
        return Some([".", ""]);
    }
    let is_acronym =
        (2..=4).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_function_word = || {
        let mut lower = [0; 4];
        lower[..word.len()].copy_from_slice(word.as_bytes());
        lower.make_ascii_lowercase();
        str::from_utf8(&lower[..word.len()]).is_ok_and(|lower| FunctionWord::parse(lower).is_some())
    };
    (is_acronym && is_function_word()).then_some(["", CAPITALS_MARK])
}

/// Numbers are joined only by thousands, since `3.14` is not `314`. The `s` of a genitive is not.
fn are_joined(text: &str, first: Span, second: Span) -> bool {
    let bytes = text.as_bytes();
    let gap = &bytes[first.end as usize..second.start as usize];
    if gap == b"," {
        let [first, second] = [first, second].map(|word| word.slice(text).as_bytes());
        return first.len() <= 3
            && second.len() == 3
            && first.iter().chain(second).all(u8::is_ascii_digit);
    }
    let is_apostrophe = matches!(gap, b"'" | b"\xe2\x80\x99");
    if !(is_apostrophe || matches!(gap, [b'-' | b'.' | b'&' | b'/'] | [0xe2, 0x80, 0x90 | 0x91])) {
        return false;
    }
    let next = second.slice(text);
    let are_numbers =
        bytes[first.end as usize - 1].is_ascii_digit() && next.as_bytes()[0].is_ascii_digit();
    !(are_numbers || next == "s" && is_apostrophe)
        && next.len() <= MAX_NAME_BYTES
        && (next.is_ascii() || !next.starts_with(is_unspaced))
}

/// A name is cut at underscores, and where a part starts.
fn parts(name: &str) -> impl Iterator<Item = &str> {
    name.split('_').flat_map(|piece| {
        let mut start = 0;
        let ends =
            (1..piece.len()).filter(|&at| starts_part(piece.as_bytes(), at)).chain([piece.len()]);
        ends.map(move |end| &piece[std::mem::replace(&mut start, end)..end])
            .filter(|part| !part.is_empty())
    })
}

/// At a capital that starts a word, and at a digit after a letter.
#[inline]
fn starts_part(name: &[u8], at: usize) -> bool {
    matches!(
        name[at - 1..],
        [b'a'..=b'z', b'A'..=b'Z', ..]
            | [b'a'..=b'z' | b'A'..=b'Z', b'0'..=b'9', ..]
            // `HTTPServer`, but not `DVDs`.
            | [b'A'..=b'Z' | b'0'..=b'9', b'A'..=b'Z', b'a'..=b'z', b'a'..=b'z', ..]
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::analysis::words::Words;

    fn variants(text: &str, is_plain: bool) -> Vec<String> {
        let mut words = Vec::new();
        let mut found = Vec::new();
        Words::All.find(text, &mut words);
        let mut keep =
            |variant: Variant<'_>| found.push(format!("{}:{}", variant.words.start, variant.text));
        if is_plain {
            (0..words.len())
                .for_each(|at| variants_of_word(text, &words, at, &mut String::new(), &mut keep));
        } else {
            find_variants(text, &words, keep);
        }
        found
    }

    #[test]
    fn words_are_joined_and_names_are_cut() {
        for (text, expected) in [
            ("The Wi-Fi, U.S.A. and O’Neil's 3.14", "1:WiFi 3:US 3:USA 4:SA 7:ONeil"),
            ("1,000 or 2,500,000, not 3,14 or a,bcd", "0:1000 3:2500000"),
            ("getHTTPServer2 user_name DVDs", "0:get 0:HTTP 0:Server 0:2 1:user 1:name 1:username"),
            ("C++ or C# on .NET, a+b; IT is it", "0:C++ 2:C# 4:.NET 7:IT^"),
        ] {
            assert_eq!(variants(text, false).join(" "), expected);
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn the_scan_misses_no_word(text in "(a|b|Cd|IT|1|000|é|  |[-.,'’_+#&/]){0,40}") {
            prop_assert_eq!(variants(&text, false), variants(&text, true));
        }
    }
}
