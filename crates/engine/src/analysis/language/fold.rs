//! Makes the spellings of one word equal: case, width, compatibility forms and accents.

use std::borrow::Cow;

use unicode_general_category::{GeneralCategory, get_general_category};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_canonical;

use super::Language;

/// Which letters with a mark are letters of their own in a language.
#[derive(Clone, Copy)]
pub enum Letters {
    All,
    Only(&'static str),
}

/// Soft hyphens, joiners, direction marks, variation selectors, and the Arabic stretching line.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{640}' | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0100}'..='\u{e01ef}')
}

/// NFKC with full case folding, without invisible characters and the vowel points of Arabic and Hebrew.
pub fn fold_case(word: &str, language: Language, lowercase: bool) -> Cow<'_, str> {
    let has_dotless_i = lowercase && language.is_turkic();
    if word.is_ascii() && !(has_dotless_i && word.contains('I')) {
        let has_capitals = lowercase && word.bytes().any(|byte| byte.is_ascii_uppercase());
        return if has_capitals { word.to_ascii_lowercase().into() } else { word.into() };
    }
    let is_point = |c: char| matches!(c, '\u{591}'..='\u{5c7}' | '\u{64b}'..='\u{652}' | '\u{670}');
    let usual_form = |c: char| match c {
        'I' if has_dotless_i => 'ı',
        // Unicode would fold it to an i with a second dot.
        'İ' if lowercase => 'i',
        '’' | 'ʼ' => '\'',
        '״' => '"',
        // Old fonts had only the forms with a cedilla.
        'ş' | 'Ş' if language.code() == "ro" => 'ș',
        'ţ' | 'Ţ' if language.code() == "ro" => 'ț',
        // Arabic keyboards have other forms of these two Persian letters.
        'ي' if matches!(language.code(), "fa" | "ur") => 'ی',
        'ك' if matches!(language.code(), "fa" | "ur") => 'ک',
        _ => ascii_digit(c).unwrap_or(c),
    };
    let composed = word.chars().filter(|&c| !is_invisible(c)).nfkc();
    let word: String =
        composed.filter(|&c| !is_point(c) && !c.is_whitespace()).map(usual_form).collect();
    if lowercase { caseless::default_case_fold_str(&word).nfkc().collect() } else { word.into() }
}

/// Unicode has each script's digits in a row, from zero to nine.
fn ascii_digit(c: char) -> Option<char> {
    let is_digit = |code: &u32| {
        char::from_u32(*code)
            .is_some_and(|c| get_general_category(c) == GeneralCategory::DecimalNumber)
    };
    let place = (0..=u32::from(c)).rev().take_while(is_digit).count().checked_sub(1)?;
    char::from_digit(place as u32 % 10, 10)
}

/// Removes the accents of Latin, Greek and Cyrillic letters, but for the language's own `letters`.
/// In Arabic and Devanagari it joins the variants that writers use for one another.
pub fn fold_accents(word: &str, letters: Letters) -> Cow<'_, str> {
    let Letters::Only(own) = letters else { return word.into() };
    if word.is_ascii() {
        return word.into();
    }
    let mut folded = String::with_capacity(word.len());
    for c in word.chars() {
        match c {
            _ if own.contains(c) || c.to_lowercase().any(|lower| own.contains(lower)) => {
                folded.push(c)
            }
            'آ' | 'أ' | 'إ' | 'ٱ' => folded.push('ا'),
            'ى' => folded.push('ي'),
            'ة' => folded.push('ه'),
            'œ' => folded.push_str("oe"),
            // Nukta and chandrabindu.
            '\u{93c}' => {}
            '\u{901}' => folded.push('\u{902}'),
            ..'\u{530}' | '\u{1e00}'..'\u{2000}' => decompose_canonical(c, |part| {
                folded.extend(Some(part).filter(|part| !('\u{300}'..='\u{36f}').contains(part)));
            }),
            _ => folded.push(c),
        }
    }
    folded.into()
}
