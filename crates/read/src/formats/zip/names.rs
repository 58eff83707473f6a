//! The encoding of the names in an archive, which only recent programs state.
//!
//! One name is too short to tell, so one encoding is chosen for all names that are not UTF-8.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252,
};
use unicode_general_category::{GeneralCategory, get_general_category};
use unicode_script::{Script, UnicodeScript};

use super::dos::{self, CP437, CP850};

/// More of the names than this no longer changes the answer.
const ENOUGH_BYTES: usize = 16 << 10;
/// The signs outside ASCII that are usual in a name.
const SIGNS: &str = "°§№£€«»‘’“”„–—…";

/// The other code pages in which Windows writes names. The earlier seldom fit by chance.
static DOS_OTHER: [&Encoding; 5] = [SHIFT_JIS, IBM866, EUC_KR, GBK, BIG5];

/// The kind of system that made an archive.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Windows,
    Unix,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NameEncoding {
    Standard(&'static Encoding),
    /// The characters of the bytes from 0x80 on.
    Dos(&'static str),
}

/// The steps of the names that are not UTF-8. Each counts once, since a folder's name repeats.
#[derive(Default)]
pub struct NameSample {
    steps: Vec<u8>,
    seen: HashSet<Vec<u8>>,
}

impl NameSample {
    pub fn add(&mut self, name: &[u8]) {
        for step in name.split(|&byte| byte == b'/') {
            if !self.is_full() && str::from_utf8(step).is_err() && self.seen.insert(step.to_vec()) {
                self.steps.extend_from_slice(step);
                self.steps.push(b' ');
            }
        }
    }

    pub fn is_full(&self) -> bool {
        self.steps.len() >= ENOUGH_BYTES
    }

    /// The first of the likely encodings in which the names look like words.
    pub fn encoding(&self, origin: Origin) -> NameEncoding {
        if self.steps.is_empty() {
            return NameEncoding::Dos(CP437);
        }
        let guess = detect(&self.steps);
        let mut latin = Vec::new();
        // The commonest accented letters of DOS are control codes in the encodings of Unix.
        if origin == Origin::Windows || self.steps.iter().any(|byte| (0x80..0xa1).contains(byte)) {
            latin.extend(dos::spelling_pages(&self.steps).into_iter().map(NameEncoding::Dos));
            latin.push(NameEncoding::Dos(CP850));
        }
        let mut others = DOS_OTHER.map(NameEncoding::Standard).to_vec();
        if origin == Origin::Unix || DOS_OTHER.contains(&guess) {
            others.insert(0, NameEncoding::Standard(guess));
        }
        let is_latin = dos::has_few_accents(&self.steps);
        let mut candidates = if is_latin { [latin, others] } else { [others, latin] }.concat();
        candidates.extend([guess, WINDOWS_1252, WINDOWS_1251].map(NameEncoding::Standard));
        match candidates.into_iter().find(|candidate| candidate.fits(&self.steps)) {
            Some(encoding) => encoding,
            None if origin == Origin::Windows && guess == WINDOWS_1252 => NameEncoding::Dos(CP437),
            None => NameEncoding::Standard(guess),
        }
    }
}

impl NameEncoding {
    /// Many programs write UTF-8 without saying so. No byte is ever dropped or replaced.
    pub fn decode(self, name: &[u8]) -> String {
        match str::from_utf8(name) {
            Ok(name) if !self.may_resemble(name) => name.to_owned(),
            Ok(text) => self.try_decode(name).unwrap_or_else(|| text.to_owned()),
            Err(_) => self.try_decode(name).unwrap_or_else(|| dos::decode(CP437, name)),
        }
    }

    fn try_decode(self, bytes: &[u8]) -> Option<String> {
        match self {
            Self::Standard(encoding) => encoding
                .decode_without_bom_handling_and_without_replacement(bytes)
                .map(String::from),
            Self::Dos(page) => {
                Some(dos::decode(page, bytes)).filter(|text| !text.contains('\u{fffd}'))
            }
        }
    }

    /// Whether a short word in this encoding can be this UTF-8 by chance, as 目录 in GBK is `Ŀ¼`.
    fn may_resemble(self, name: &str) -> bool {
        let (most_letters, bytes_each) = match self {
            Self::Standard(encoding) if encoding == IBM866 => (2, 3),
            Self::Standard(encoding) if [GBK, EUC_KR, EUC_JP, BIG5].contains(&encoding) => (4, 2),
            _ => return false,
        };
        let is_in_latin_word =
            |pair: &[u8]| !pair.is_ascii() && pair.iter().any(u8::is_ascii_alphabetic);
        let letters = || name.chars().filter(|letter| !letter.is_ascii());
        (1..=most_letters).contains(&letters().count())
            && letters().all(|letter| letter.len_utf8() == bytes_each)
            && !name.as_bytes().windows(2).any(is_in_latin_word)
    }

    /// Whether at most a tenth of the characters outside ASCII is out of place.
    fn fits(self, bytes: &[u8]) -> bool {
        let Some(text) = self.try_decode(bytes) else { return false };
        let misfits = match self {
            Self::Standard(encoding) if !encoding.is_single_byte() => {
                text.chars().filter(|&letter| is_rare(letter, encoding)).count()
            }
            _ => text.split(is_separator).filter(|word| !is_word(word)).map(non_ascii).sum(),
        };
        misfits * 10 <= non_ascii(&text)
    }
}

/// Whether a name that is valid UTF-8 could be in another encoding after all.
pub fn may_be_legacy(name: &str) -> bool {
    [IBM866, GBK].into_iter().any(|encoding| NameEncoding::Standard(encoding).may_resemble(name))
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

fn non_ascii(text: &str) -> usize {
    text.chars().filter(|letter| !letter.is_ascii()).count()
}

/// Each East Asian encoding has its signs, syllables and everyday characters in the first rows.
fn is_rare(letter: char, encoding: &'static Encoding) -> bool {
    let text = letter.to_string();
    !matches!((encoding.name(), &*encoding.encode(&text).0),
        (_, [0..0x80])
        | ("Shift_JIS", [0x81..=0x83 | 0x87..=0x98, _])
        | ("EUC-JP", [0xa1..=0xa5 | 0xb0..=0xcf, _])
        | ("GBK", [0xa1..=0xa3 | 0xb0..=0xd7, 0xa1..=0xfe])
        | ("EUC-KR", [0xa1..=0xa3 | 0xb0..=0xc8, 0xa1..=0xfe])
        | ("Big5", [0xa1..=0xa2 | 0xa4..=0xc6, _]))
}

fn is_separator(sign: char) -> bool {
    sign.is_ascii() && !sign.is_ascii_alphabetic() || SIGNS.contains(sign)
}

/// Whether it is letters of one script, with capitals in their usual places.
fn is_word(word: &str) -> bool {
    let mut letters: Vec<_> = word.chars().collect();
    letters.retain(|&letter| get_general_category(letter) != GeneralCategory::NonspacingMark);
    let is_odd_pair = |pair: &[char]| {
        let is_ascii = pair[0].is_ascii() && pair[1].is_ascii();
        !is_ascii && pair[0].is_lowercase() && pair[1].is_uppercase()
            || pair[0].script() != pair[1].script()
            || "ºªƒ".contains(pair[0])
    };
    // Another script turns into runs of accented letters.
    let is_accented = |letter: &char| !letter.is_ascii() && letter.script() == Script::Latin;
    let is_only_accents = letters.len() > 1 && letters.iter().all(is_accented);
    letters.iter().all(|letter| letter.is_alphabetic())
        && !letters.windows(2).any(is_odd_pair)
        && !is_only_accents
        && !letters.windows(4).any(|run| run.iter().all(is_accented))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(names: &[Vec<u8>], origin: Origin) -> Vec<String> {
        let mut sample = NameSample::default();
        for name in names {
            sample.add(name);
        }
        let encoding = sample.encoding(origin);
        names.iter().map(|name| encoding.decode(name)).collect()
    }

    #[track_caller]
    fn check(encoding: &'static Encoding, names: &[&str], origin: Origin) {
        let bytes: Vec<_> = names.iter().map(|name| encoding.encode(name).0.to_vec()).collect();
        assert_eq!(read(&bytes, origin), names);
    }

    #[test]
    fn other_scripts_are_found_on_any_system() {
        for origin in [Origin::Windows, Origin::Unix] {
            check(SHIFT_JIS, &["予定表", "テスト/ソフト.txt"], origin);
            check(GBK, &["报告/年度总结.txt", "会议记录.txt"], origin);
            check(BIG5, &["報告/年度總結.txt", "會議記錄.txt"], origin);
            check(EUC_KR, &["보고서/회의록.txt", "여행 계획.txt"], origin);
            check(IBM866, &["Отчёты/Годовой отчёт.txt"], origin);
            check(WINDOWS_1251, &["Отчёты/Годовой отчёт.txt"], origin);
        }
    }

    #[test]
    fn unix_has_encodings_of_its_own() {
        check(WINDOWS_1252, &["Mädchen.txt", "café.txt"], Origin::Unix);
        check(EUC_JP, &["旅行/温泉の予定表.txt"], Origin::Unix);
        check(encoding_rs::KOI8_R, &["Отчеты/Годовой отчет.txt"], Origin::Unix);
    }

    #[test]
    fn latin_names_are_read_in_the_code_pages_of_dos() {
        for (page, name) in [
            (CP437, "café.txt"),
            (CP437, "Größe/Straße.txt"),
            (CP437, "été.txt"),
            (CP437, "forêt.txt"),
            (CP437, "Müller à España.txt"),
            (CP437, "quant à.txt"),
            (CP850, "Relatório de produção.txt"),
            (dos::CP852, "Příliš žluťoučký kůň.txt"),
            (dos::CP857, "Çalışma planı değişti.txt"),
        ] {
            let high = |letter| page.chars().position(|known| known == letter);
            let encode = |letter| high(letter).map_or(letter as u8, |at| 0x80 + at as u8);
            assert_eq!(read(&[name.chars().map(encode).collect()], Origin::Windows), [name]);
        }
    }

    #[test]
    fn a_short_name_that_is_utf8_by_chance_follows_the_others() {
        check(GBK, &["目录.txt", "年度总结报告.txt"], Origin::Windows);
        check(IBM866, &["чай.txt", "Годовой отчёт.txt"], Origin::Windows);
    }

    #[test]
    fn utf8_stays_beside_legacy_names() {
        let names = [GBK.encode("年度总结报告").0.to_vec(), "café".into(), "日本".into()];
        assert_eq!(read(&names, Origin::Unix), ["年度总结报告", "café", "日本"]);
    }
}
