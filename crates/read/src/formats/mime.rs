//! As much of MIME as is needed to find the page in an MHT file.

use std::sync::LazyLock;

use base64::prelude::{BASE64_STANDARD, Engine};
use memchr::memmem;
use regex::bytes::Regex;
use scp_base::files::decode_html;

/// How deep multipart bodies may lie within each other.
const MAX_DEPTH: usize = 4;

pub struct Body {
    pub text: String,
    pub is_html: bool,
}

/// The first page of a message, or else its first plain text. `None` if it is not such a message.
pub fn body(message: &[u8]) -> Option<Body> {
    let message = message.strip_prefix(b"\xef\xbb\xbf").unwrap_or(message).trim_ascii_start();
    let find = |kind| find_text(message, kind, 0);
    let page = find("text/html").map(|text| Body { text, is_html: true });
    page.or_else(|| find("text/plain").map(|text| Body { text, is_html: false }))
}

fn find_text(entity: &[u8], kind: &str, depth: usize) -> Option<String> {
    static HEADERS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?-u)\A([\w-]+:.*\n([ \t]+\S.*\n|\w+=.*\n)*)+[ \t]*\r?\n").unwrap()
    });
    static BOUNDARY: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"(?i-u)boundary\s*=\s*(?:"([^"]+)"|([^\s;]+))"#).unwrap());
    let (headers, content) = entity.split_at(HEADERS.find(entity)?.end());
    let content_type = header(headers, "content-type")?;
    if content_type.starts_with(kind) {
        let bytes = match header(headers, "content-transfer-encoding").as_deref() {
            Some("base64") => decode_base64(content),
            Some("quoted-printable") => decode_quoted_printable(content),
            _ => content.to_vec(),
        };
        // Word calls UTF-16 `unicode`, and generators declare that for any text.
        let declared = (!content_type.contains("unicode")).then_some(&*content_type);
        return Some(decode_html(&bytes, declared));
    }
    if !content_type.starts_with("multipart/") || depth == MAX_DEPTH {
        return None;
    }
    let boundary = BOUNDARY.captures(headers)?.iter().skip(1).flatten().next()?;
    let delimiter = [b"--", boundary.as_bytes()].concat();
    let mut start = 0;
    memmem::find_iter(content, &delimiter).chain([content.len()]).find_map(|end| {
        let part = &content[start..end];
        start = end + delimiter.len();
        find_text(part.trim_ascii_start(), kind, depth + 1)
    })
}

/// The value of a header in lower case, with the lines that continue it.
fn header(headers: &[u8], name: &str) -> Option<String> {
    let headers = String::from_utf8_lossy(headers).to_lowercase();
    let unfolded = headers.replace("\n ", " ").replace("\n\t", " ");
    let value = unfolded.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    Some(value.trim().to_owned())
}

fn decode_quoted_printable(mut rest: &[u8]) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).unwrap_or(0) as u8;
    let mut bytes = Vec::new();
    loop {
        rest = match rest {
            [] => return bytes,
            [b'=', b'\r', b'\n', after @ ..] | [b'=', b'\n', after @ ..] => after,
            [b'=', high, low, after @ ..]
                if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() =>
            {
                bytes.push(digit(high) << 4 | digit(low));
                after
            }
            [byte, after @ ..] => {
                bytes.push(*byte);
                after
            }
        };
    }
}

/// Passes over line ends, padding and anything else that is not a digit of Base64.
pub fn decode_base64(text: &[u8]) -> Vec<u8> {
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    let mut digits: Vec<_> = text.iter().copied().filter(is_digit).collect();
    let length = digits.len() * 3 / 4;
    // The last group is filled with zeros, so that a text which is cut off can be decoded too.
    digits.resize(digits.len().next_multiple_of(4), b'A');
    let mut bytes = BASE64_STANDARD.decode(digits).expect("whole groups of digits are valid");
    bytes.truncate(length);
    bytes
}
