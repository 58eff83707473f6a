//! Repairs UTF-8 that some program read as Windows-1252 or Latin-1 and saved again: `KrakÃ³w`.

use encoding_rs::WINDOWS_1252;

/// What may follow an accented letter in real text, as in `CAFÉ”`, `Fuß…` or `Úžas`.
const USUAL_AFTER_A_LETTER: &str = "’”“‘«»‹›…–—†‡™®°·¹²³\u{a0}\u{ad}ŠšŽž";

/// The text that was meant, if all of `text` is UTF-8 encoded twice.
pub fn repair_mojibake(text: &str) -> Option<String> {
    let start = encoding_rs::Encoding::ascii_valid_up_to(text.as_bytes());
    let mut characters = text[start..].chars();
    // Nearly all real text fails at its first letter outside ASCII.
    let is_candidate = matches!(characters.next().and_then(byte_of), Some(0xc2..=0xf4))
        && matches!(characters.next().and_then(byte_of), Some(0x80..=0xbf));
    if !is_candidate {
        return None;
    }
    let bytes = text.chars().map(byte_of).collect::<Option<Vec<u8>>>()?;
    let repaired = String::from_utf8(bytes).ok()?;
    is_garbled(text).then_some(repaired)
}

/// The byte that one of the two encodings shows as `character`.
fn byte_of(character: char) -> Option<u8> {
    u8::try_from(character).ok().or_else(|| {
        let mut buffer = [0; 4];
        let (bytes, _, is_unmappable) = WINDOWS_1252.encode(character.encode_utf8(&mut buffer));
        (!is_unmappable).then(|| bytes[0])
    })
}

/// Whether some letter is followed by a sign that no language puts there, or a capital that is
/// followed by any sign stands within a word in lower case.
fn is_garbled(text: &str) -> bool {
    let before = std::iter::once(' ').chain(text.chars());
    let triples = before.zip(text.chars()).zip(text.chars().skip(1));
    triples.into_iter().any(|((before, letter), after)| {
        matches!(byte_of(after), Some(0x80..=0xbf))
            && (!USUAL_AFTER_A_LETTER.contains(after)
                || letter.is_uppercase() && before.is_lowercase())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_was_encoded_twice_is_repaired() {
        for meant in ["Kraków", "café", "it’s", "Привет", "東京", "a 😊", "Dziękuję", "£5"]
        {
            let as_latin1: String = meant.bytes().map(char::from).collect();
            let as_windows = WINDOWS_1252.decode(meant.as_bytes()).0;
            assert_eq!(repair_mojibake(&as_latin1).as_deref(), Some(meant));
            assert_eq!(repair_mojibake(&as_windows).as_deref(), Some(meant));
        }
    }

    #[test]
    fn real_text_is_left_alone() {
        for text in ["plain", "Kraków", "CAFÉ”", "Fuß…", "Úžas", "IRMÃ»", "NESTLÉ®", "Ã© is é"]
        {
            assert_eq!(repair_mojibake(text), None, "{text}");
        }
    }
}
