//! Finds what programs write for each other: media types, ids, checksums, tags and encoded data.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

/// The first halves of media types.
const MEDIA_KINDS: [&str; 9] =
    ["application", "audio", "font", "image", "message", "model", "multipart", "text", "video"];
/// The common second halves that have no sign in them. `audio/video` and `text/image` are prose.
const MEDIA_FORMATS: &str = "alternative basic bmp calendar css csv digest enriched gif gzip html \
    javascript jpeg jpg json markdown mixed mp3 mp4 mpeg msword ogg partial pdf plain png postscript \
    quicktime related report rfc822 richtext rtf signed tiff wav webm webp woff woff2 xml zip";
const PARAMETERS: [&str; 6] = ["boundary=", "charset=", "filename=", "format=", "micalg=", "=?"];
/// A shorter mix of letters and digits may be the name of a product or a compound.
const MIN_ID_BYTES: usize = 12;
const MIN_ENCODED_LINE_BYTES: usize = 40;

/// Whether `word` is a media type such as `text/plain`, one of its parameters, or an id.
pub fn is_code(word: &str) -> bool {
    let starts_with =
        |start: &&str| word.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    is_media_type(word) || PARAMETERS.iter().any(starts_with) || is_id(word)
}

fn is_media_type(word: &str) -> bool {
    let Some((kind, rest)) = word.split_once('/') else { return false };
    if !MEDIA_KINDS.iter().any(|listed| kind.eq_ignore_ascii_case(listed)) {
        return false;
    }
    let format = rest.split(';').next().unwrap_or(rest).to_ascii_lowercase();
    format.starts_with("x-")
        || format.contains(['.', '+'])
        || format.contains('-')
            && ["application", "message", "multipart"].contains(&&*kind.to_ascii_lowercase())
        || MEDIA_FORMATS.split(' ').any(|listed| listed == format)
}

/// Whether `word` has a long number beside letters, or changes between letters and digits as only
/// a machine would: `1993Apr20.151405.8822`, `g7MBYrZ04811`.
fn is_id(word: &str) -> bool {
    if word.len() < MIN_ID_BYTES || !word.is_ascii() || !word.contains(char::is_alphabetic) {
        return false;
    }
    let numbers = word.split(|c: char| !c.is_ascii_digit()).filter(|number| !number.is_empty());
    let lengths: Vec<_> = numbers.map(str::len).collect();
    let longest = lengths.iter().copied().max().unwrap_or(0);
    let long_numbers = lengths.iter().filter(|&&length| length >= 3).count();
    // The name of a compound has many short numbers, and signs between them.
    let is_random = word.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-')
        || word.bytes().all(|byte| byte.is_ascii_alphanumeric())
        || long_numbers >= 3;
    longest >= 8
        || longest >= 5 && lengths.len() >= 2 && !word.contains(['-', '/'])
        || word.len() >= 2 * MIN_ID_BYTES && lengths.len() >= 3 && is_random
}

/// `text` with a semicolon for each HTML tag that has attributes, as the source of a mail has them.
/// A tag without any may be part of prose: `vector<int>`.
pub fn remove_tags(text: &str) -> Cow<'_, str> {
    static TAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"<[A-Za-z][A-Za-z0-9]*\s+[A-Za-z:-]+=[^<>]*>").unwrap());
    if text.contains('<') { TAG.replace_all(text, ";") } else { text.into() }
}

/// Whether `line` is a full line of Base64 or of uuencode.
pub fn is_encoded(line: &str) -> bool {
    if line.len() < MIN_ENCODED_LINE_BYTES {
        return false;
    }
    let is_base64 = line.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
    let is_uuencoded = line.starts_with('M')
        && (60..=62).contains(&line.len())
        && line.bytes().all(|byte| (b'!'..=b'`').contains(&byte));
    is_base64 && line.contains(char::is_uppercase) || is_uuencoded
}

#[cfg(test)]
mod tests {
    use crate::keywords::clean::clean;

    #[test]
    fn media_types_and_ids_are_removed() {
        for code in [
            "TEXT/PLAIN",
            "application/octet-stream",
            "image/svg+xml",
            "charset=US-ASCII",
            "<meta http-equiv=\"Content-Type\">",
            "1993Apr20.151405.8822",
            "g7MBYrZ04811",
            "4592gPjt0-916msGW0934HwlS5",
            "550e8400-e29b-41d4-a716-446655440000",
            "3f786850e387550fdab836ed7e6dc881de23001b",
        ] {
            assert_eq!(clean(&format!("See {code}, then go.")), "See ;, then go.", "{code}");
        }
    }

    #[test]
    fn names_and_pairs_of_words_stay() {
        let text = "audio/video, text/image-based, PSLX350H, Ba0.5Sr0.5Co0.8Fe0.2O3, ISO-8859-15, 1993-2004";
        assert_eq!(clean(text), text);
    }
}
