//! The names of the pages' files, which are also their ids in a corpus.

use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::urls::{split_key, without_index};

/// The length of the longest readable name, in bytes.
const MAX_STEM: usize = 100;
const PAGE_ENDINGS: [&str; 8] = ["html", "htm", "xhtml", "shtml", "php", "asp", "aspx", "jsp"];

/// The words of the address, in any script. Two pages may have the same.
pub fn readable_stem(key: &str) -> String {
    let (path, query) = split_key(key);
    let path = match without_index(path).rsplit_once('.') {
        Some((rest, ending)) if PAGE_ENDINGS.contains(&&*ending.to_ascii_lowercase()) => rest,
        _ => without_index(path),
    };
    let address = format!("{} {query}", if path == "/" { "index" } else { path });
    let text: String =
        percent_decode_str(&address).decode_utf8_lossy().to_lowercase().nfc().collect();
    let words = text.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    let stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    let stem = stem[..stem.floor_char_boundary(MAX_STEM)].trim_end_matches('-');
    if stem.is_empty() || is_device(stem) { format!("page-{}", hash(key)) } else { stem.to_owned() }
}

/// The name for a page whose readable name is taken.
pub fn unique_stem(key: &str) -> String {
    format!("{}_{}", readable_stem(key), hash(key))
}

/// The name that releases up to 0.2 gave. A page that has such a file keeps it.
pub fn legacy_stem(key: &str) -> String {
    let path = key.strip_prefix('/').unwrap_or(key);
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
    let is_reserved =
        is_device(path) || path.trim_end_matches(|c: char| c.is_ascii_digit()) == "index";
    if path.is_empty() {
        return "index".into();
    }
    if path.chars().all(is_plain)
        && path.len() <= MAX_STEM
        && !is_reserved
        && !path.starts_with('-')
    {
        return path.into();
    }
    let lower = path.to_ascii_lowercase();
    let words: Vec<_> =
        lower.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut readable = words.join("-");
    readable.truncate(MAX_STEM);
    format!("{readable}_{}", hash(key))
}

/// Windows allows no file of these names.
fn is_device(stem: &str) -> bool {
    matches!(stem.trim_end_matches(char::is_numeric), "con" | "prn" | "aux" | "nul" | "com" | "lpt")
}

/// The top 48 bits, as 12 hex digits.
fn hash(key: &str) -> String {
    format!("{:012x}", xxhash_rust::xxh3::xxh3_64(key.as_bytes()) >> 16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_the_words_of_the_address() {
        for (key, stem) in [
            ("/", "index"),
            ("/docs/index.html", "docs"),
            ("/docs/Set_Up.HTML", "docs-set-up"),
            ("/%D0%9F%D1%82%D0%B8%D1%86%D1%8B.html", "птицы"),
            ("/हिन्दी/e%CC%81", "हिन्दी-é"),
            ("/index.php?page=2", "index-page-2"),
            ("/manual.pdf", "manual-pdf"),
            ("/..%2f..%2fetc%00%1b%E2%80%AE", "etc"),
        ] {
            assert_eq!(readable_stem(key), stem);
        }
    }

    #[test]
    fn every_name_is_one_that_a_file_can_have() {
        for key in ["//", "/nul", "/COM1.html", "/%FF"] {
            assert!(readable_stem(key).starts_with("page-"), "{key}");
        }
        assert!(unique_stem(&"/図".repeat(999)).len() < 120);
        assert_ne!(unique_stem("/a/b"), unique_stem("/a-b"));
    }
}
