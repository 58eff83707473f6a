//! Telling an encoding from the bytes.

use std::sync::LazyLock;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};
use regex::bytes::Regex;

use super::legacy::guess_encoding;

/// Decodes a page as a browser would: byte-order mark, then the header's charset, then `<meta>`.
/// Without a header, valid UTF-8 is believed first, because saving a page often outdates its `<meta>`.
pub fn decode_html(bytes: &[u8], content_type: Option<&str>) -> String {
    static CHARSET: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"(?i-u)charset\s*=\s*["']?([\w:.-]+)"#).unwrap());
    let declared = |text: &[u8]| Encoding::for_label_no_replacement(&CHARSET.captures(text)?[1]);
    let encoding = content_type
        .and_then(|header| declared(header.as_bytes()))
        .or_else(|| unmarked_utf16(&bytes[..bytes.len().min(512)]))
        .or_else(|| is_iso_2022_jp(bytes).then_some(ISO_2022_JP))
        .or_else(|| simdutf8::basic::from_utf8(bytes).ok().map(|_| UTF_8))
        .or_else(|| meta_charset(bytes))
        .unwrap_or_else(|| guess_encoding(bytes));
    encoding.decode(bytes).0.into_owned()
}

/// The encoding that a `<meta>` near the start of a page declares.
pub fn meta_charset(page: &[u8]) -> Option<&'static Encoding> {
    // Comments are matched so that a `<meta>` in one is passed over.
    static META: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?is-u)<!--.*?-->|<meta[^>]*?charset\s*=\s*["']?([\w:.-]+)"#).unwrap()
    });
    let mut labels =
        META.captures_iter(&page[..page.len().min(4096)]).filter_map(|found| found.get(1));
    let declared = labels.find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    declared.map(Encoding::output_encoding)
}

/// Latin text in UTF-16 has a zero in every other byte.
pub fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let even = zeros(0);
    let odd = zeros(1);
    let dominates = |most: usize, fewest: usize| most > head.len() / 4 && fewest <= most / 8;
    dominates(odd, even).then_some(UTF_16LE).or(dominates(even, odd).then_some(UTF_16BE))
}

pub fn is_binary(head: &[u8]) -> bool {
    const SIGNATURES: [&[u8]; 9] = [
        b"PK\x05\x06",
        b"%PDF-",
        b"PK\x03\x04",
        b"PAR1\x15",
        b"\xfd7zXZ",
        b"GIF87a",
        b"GIF89a",
        b"\x89PNG",
        b"\xff\xd8\xff",
    ];
    // Bell, backspace, white space, end of file and escape all occur in text.
    let is_control = |byte: &&u8| matches!(**byte, 1..=6 | 0x10..=0x19);
    SIGNATURES.iter().any(|signature| head.starts_with(signature))
        || head.iter().filter(|&&byte| byte == 0).count() > (head.len() / 64).max(2)
        || str::from_utf8(&head[..head.len().saturating_sub(3)]).is_err()
            && head.iter().filter(is_control).count() > (head.len() / 64).max(2)
}

/// Whether the bytes switch to Japanese as ISO-2022-JP does. Such a file is also valid UTF-8.
pub fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    memchr::memchr_iter(0x1b, bytes).any(|at| matches!(bytes[at + 1..], [b'$', b'B' | b'@', ..]))
        && bytes.is_ascii()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compressed_data_and_pictures_are_not_text() {
        let mut random = fastrand::Rng::with_seed(1);
        assert!(
            is_binary(&(0..512).map(|_| random.u8(1..)).collect::<Vec<_>>())
                && is_binary(b"GIF89a Z")
        );
        assert!(!is_binary(b"\x1b[1mcaf\xe9\x1b[0m\x0c\x07 and more"));
    }

    #[test]
    fn a_page_is_decoded_by_header_then_meta_then_guess() {
        assert_eq!(decode_html(b"\xe4", Some("text/html; charset=\"KOI8-R\"")), "Д");
        assert!(decode_html(b"<meta charset=koi8-r>\xe4", Some("text/html")).ends_with('Д'));
        assert_eq!(decode_html(b"<p>un caf\xe9 tr\xe8s noir", None), "<p>un café très noir");
    }
}
