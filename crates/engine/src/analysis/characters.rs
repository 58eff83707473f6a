//! Python's classes of characters, which differ from Rust's and from the regex crate's.

use unicode_general_category::GeneralCategory::*;
use unicode_general_category::get_general_category;

use super::language::is_invisible;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// `[^\W\d_]`, which takes in numbers such as `²` that are no decimal digits.
    Letter,
    /// `[\d_]`
    DigitOrUnderscore,
    /// `\W`, which takes in combining marks.
    Other,
}

#[inline]
pub fn class_of(c: char) -> Class {
    match get_general_category(c) {
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
        | LetterNumber | OtherNumber => Class::Letter,
        DecimalNumber => Class::DigitOrUnderscore,
        _ if c == '_' => Class::DigitOrUnderscore,
        _ => Class::Other,
    }
}

/// [`class_of`] as a reader sees it: marks and invisible characters do not end a word.
#[inline]
pub fn reader_class_of(c: char) -> Class {
    match class_of(c) {
        // The ranges are circled letters, and the radicals that PDF files have for Chinese characters.
        Class::Other
            if is_mark(c)
                || is_invisible(c)
                || matches!(c, 'Ⓐ'..='ⓩ' | '\u{2f00}'..='\u{2fd5}') =>
        {
            Class::Letter
        }
        class => class,
    }
}

#[inline]
pub fn is_mark(c: char) -> bool {
    matches!(get_general_category(c), NonspacingMark | SpacingMark)
}

#[inline]
pub fn is_word_part(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        reader_class_of(c) != Class::Other
    }
}

/// `\s`, and what `str.split` splits at.
#[inline]
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\x1c'..='\x1f')
}
