//! Which legacy encoding some bytes are in, and whether that is sure enough to read them.
//!
//! The detector always has an answer and gives no confidence, so its answer is tested here.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, KOI8_R, KOI8_U, WINDOWS_1252};

use super::spelling;

/// More bytes outside ASCII than this no longer change the answer.
const ENOUGH_BYTES: usize = 4096;
const MAX_SAMPLE_BYTES: usize = 256 << 10;
/// The fewest letters outside ASCII that make a guess sure. Below these, misreadings were measured.
const FEWEST_LATIN: usize = 6;
const FEWEST_ALPHABETIC: usize = 32;
const FEWEST_CJK: usize = 16;
/// Each part of the sample must give the same answer on its own.
const PARTS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Sure(&'static Encoding),
    Likely(&'static Encoding),
    /// UTF-8 with stray bytes.
    Damaged,
    Unknown,
}

/// The words of a file that are not ASCII. Each counts once, since a repeat is no new evidence.
#[derive(Default)]
pub struct Sample {
    words: Vec<u8>,
    seen: HashSet<Vec<u8>>,
    non_ascii: usize,
    /// How many words were ASCII and how many were not, with repeats.
    plain_words: usize,
    other_words: usize,
    /// The start of a word that the next bytes may continue.
    open_word: Vec<u8>,
}

impl Sample {
    pub fn add(&mut self, bytes: &[u8], is_last: bool) {
        for &byte in bytes {
            // None of these is the second byte of a character in any encoding.
            if byte > b' ' && !b",\"<>".contains(&byte) {
                self.open_word.push(byte);
                if self.open_word.len() < MAX_SAMPLE_BYTES {
                    continue;
                }
            }
            self.end_word();
            if self.is_full() {
                return;
            }
        }
        if is_last {
            self.end_word();
        }
    }

    fn end_word(&mut self) {
        let word = &self.open_word;
        self.plain_words += usize::from(word.is_ascii() && !word.is_empty());
        self.other_words += usize::from(!word.is_ascii());
        if !word.is_ascii() && !self.is_full() && self.seen.insert(word.clone()) {
            self.non_ascii += word.iter().filter(|byte| !byte.is_ascii()).count();
            self.words.extend_from_slice(word);
            self.words.push(b' ');
        }
        self.open_word.clear();
    }

    pub fn is_full(&self) -> bool {
        self.non_ascii >= ENOUGH_BYTES || self.words.len() >= MAX_SAMPLE_BYTES
    }

    /// Whether more of the sample is UTF-8 than a legacy encoding gives by chance.
    pub fn is_mostly_utf8(&self) -> bool {
        let (valid, invalid) = utf8_counts(&self.words);
        valid >= invalid
    }

    pub fn verdict(&self) -> Verdict {
        if self.is_mostly_utf8() {
            return Verdict::Damaged;
        }
        let mut encoding = guess_encoding(&self.words);
        if spelling::is_latin(encoding) && spelling::is_western_after_all(&self.words, encoding) {
            encoding = WINDOWS_1252;
        }
        let text = decode(encoding, &self.words);
        let is_western = text == decode(WINDOWS_1252, &self.words);
        let is_latin = is_western || spelling::is_latin(encoding);
        // Latin letters seldom form UTF-8 by chance, so there a little of it is enough.
        let (valid, invalid) = utf8_counts(&self.words);
        if is_latin && (valid * 4 >= invalid || self.starts_as_utf8()) || self.has_utf8_word() {
            return Verdict::Damaged;
        }
        if is_western {
            // One curly quote is all that most such files have, so little evidence must do.
            return match spelling::rival_of_western(&self.words) {
                // A few foreign words in an English text can fit another alphabet by chance.
                Some(rival) if self.other_words * 10 >= self.plain_words => Verdict::Likely(rival),
                _ if spelling::is_garbled_western(&text) => Verdict::Unknown,
                _ => Verdict::Sure(WINDOWS_1252),
            };
        }
        if encoding == KOI8_U && text == decode(KOI8_R, &self.words) {
            encoding = KOI8_R;
        }
        let letters = text.chars().filter(|c| !c.is_ascii() && c.is_alphabetic()).count();
        let is_proven = if is_latin {
            letters >= FEWEST_LATIN && spelling::is_best_alphabet(&self.words, encoding)
        } else {
            let fewest = if encoding.is_single_byte() { FEWEST_ALPHABETIC } else { FEWEST_CJK };
            letters >= fewest && parts_agree(&text, encoding)
        };
        let is_sure = is_proven && spelling::is_well_formed(&text, encoding);
        if is_sure { Verdict::Sure(encoding) } else { Verdict::Likely(encoding) }
    }

    fn starts_as_utf8(&self) -> bool {
        self.words.utf8_chunks().next().is_some_and(|chunk| !chunk.valid().is_ascii())
    }

    /// A long word of valid UTF-8 is no accident: the file joins two encodings.
    fn has_utf8_word(&self) -> bool {
        let mut words = self.seen.iter().filter_map(|word| str::from_utf8(word).ok());
        words.any(|word| word.chars().filter(|c| !c.is_ascii()).count() >= 7)
    }
}

pub fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], false);
    detector.guess(None, Utf8Detection::Deny)
}

fn decode(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// The characters outside ASCII that are valid UTF-8, and the bytes that are not.
fn utf8_counts(bytes: &[u8]) -> (usize, usize) {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    (valid, invalid)
}

fn parts_agree(text: &str, encoding: &'static Encoding) -> bool {
    let starts: Vec<_> = text.match_indices(|c: char| !c.is_ascii()).map(|(at, _)| at).collect();
    let cut = |part| starts.get(starts.len() * part / PARTS).copied().unwrap_or(text.len());
    (0..PARTS).all(|part| {
        let bytes = encoding.encode(&text[cut(part)..cut(part + 1)]).0;
        decode(guess_encoding(&bytes), &bytes) == decode(encoding, &bytes)
    })
}
