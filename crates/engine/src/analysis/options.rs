//! What the analyzer can be told.

use std::str::FromStr;

use scp_base::error::{Error, Result};
use scp_base::message;
use serde::{Deserialize, Serialize};

use super::language::{Language, LanguageChoice, detect_main};

/// scikit-learn's token pattern: two or more letters, digits or underscores.
pub const WORDS_PATTERN: &str = r"(?u)\b\w\w+\b";
/// Whole words of two or more letters.
pub const LETTERS_PATTERN: &str = r"(?u)\b[^\W\d_]{2,}\b";
/// Every word, however short.
pub const ALL_WORDS_PATTERN: &str = r"(?u)\b\w+\b";
const MAX_NGRAM: usize = 16;

/// How text becomes terms. The default is that of scikit-learn's `TfidfVectorizer`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AnalyzerOptions {
    /// What n-grams are made of.
    pub unit: Unit,
    /// How many units make a term.
    pub ngram_range: NgramRange,
    /// What a word is, as a Python regular expression with at most one capture group.
    pub token_pattern: String,
    /// Words that are dropped before n-grams are built.
    pub stop_words: StopWords,
    /// Applied after lower-casing.
    pub strip_accents: StripAccents,
    /// Whether the text is lower-cased first.
    pub lowercase: bool,
    /// Applied to each word that is no stop word.
    pub normalize: Normalize,
    /// Whose rules find the words, fold their case, and give their stems.
    #[serde(default)]
    pub language: LanguageChoice,
    /// The main language of the fitted corpus, for texts that are too short to show their own.
    #[serde(default)]
    pub(crate) usual_language: Option<Language>,
    /// Whether parts of words are terms too, as in an index.
    #[serde(default)]
    pub(crate) has_subwords: bool,
}

impl AnalyzerOptions {
    /// The same for another language. English stop words become that language's, and of the accents
    /// only those are stripped that it treats as accents. [`LanguageChoice::None`] undoes that.
    #[must_use]
    pub fn with_language(mut self, language: LanguageChoice) -> Self {
        self.language = language;
        if language != LanguageChoice::None {
            if self.stop_words == StopWords::English {
                self.stop_words = StopWords::Language;
            }
            if self.strip_accents == StripAccents::Unicode {
                self.strip_accents = StripAccents::Language;
            }
        } else {
            if self.stop_words == StopWords::Language {
                self.stop_words = StopWords::English;
            }
            if self.strip_accents == StripAccents::Language {
                self.strip_accents = StripAccents::Unicode;
            }
        }
        self
    }

    /// Notes the main language of a corpus, if languages are detected.
    pub(crate) fn adapt_to<T: AsRef<str>>(&mut self, sample: &[T]) {
        if self.language == LanguageChoice::Auto {
            self.usual_language = Some(detect_main(sample));
        }
    }

    /// The language of most texts; `None` where no language's rules apply.
    #[doc(hidden)]
    pub fn main_language(&self) -> Option<Language> {
        match self.language {
            _ if self.unit != Unit::Word => None,
            LanguageChoice::None => None,
            LanguageChoice::Auto => Some(self.usual_language.unwrap_or(Language::ENGLISH)),
            LanguageChoice::Fixed(language) => Some(language),
        }
    }
}

impl Default for AnalyzerOptions {
    fn default() -> Self {
        Self {
            unit: Unit::Word,
            ngram_range: NgramRange { min: 1, max: 1 },
            token_pattern: WORDS_PATTERN.into(),
            stop_words: StopWords::None,
            strip_accents: StripAccents::None,
            lowercase: true,
            normalize: Normalize::None,
            language: LanguageChoice::None,
            usual_language: None,
            has_subwords: false,
        }
    }
}

/// What n-grams are made of: scikit-learn's `analyzer`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Unit {
    /// The matches of the token pattern.
    Word,
    /// Characters, across words.
    Char,
    /// Characters within a word, which is padded with a space on each side.
    CharWb,
}

/// Which words are dropped.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StopWords {
    /// No word is dropped.
    None,
    /// The 318 words of scikit-learn's list, which come from the Glasgow Information Retrieval Group.
    English,
    /// These, which are compared with the words after lower-casing and accent stripping.
    List(Vec<String>),
    /// The function words of each word's language. For English, and without a language, [`StopWords::English`].
    Language,
}

/// How accents are removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StripAccents {
    /// Accents stay.
    None,
    /// NFKD, then without combining marks.
    Unicode,
    /// NFKD, then without anything that is not ASCII.
    Ascii,
    /// Only where the word's language treats them as accents. Without a language they stay.
    Language,
}

/// How the forms of a word are made one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Normalize {
    /// Each form is a term of its own.
    None,
    /// By the Snowball stemmer: `regenerates` becomes `regener`.
    Stem,
    /// By WordNet: `corpora` becomes `corpus`. Other languages than English get their stems.
    Lemma,
}

/// The shortest and the longest n-gram.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "(usize, usize)", into = "(usize, usize)")]
pub struct NgramRange {
    #[doc(hidden)]
    pub min: usize,
    #[doc(hidden)]
    pub max: usize,
}

impl NgramRange {
    /// Fails unless 1 ≤ `min` ≤ `max` ≤ 16.
    pub fn new(min: usize, max: usize) -> Result<Self> {
        if !(1 <= min && min <= max && max <= MAX_NGRAM) {
            return Err(Error::usage(message!(
                "`ngram_range` needs 1 <= MIN <= MAX <= {}, not {},{}",
                MAX_NGRAM,
                min,
                max
            )));
        }
        Ok(Self { min, max })
    }
}

impl TryFrom<(usize, usize)> for NgramRange {
    type Error = Error;

    fn try_from((min, max): (usize, usize)) -> Result<Self> {
        Self::new(min, max)
    }
}

impl From<NgramRange> for (usize, usize) {
    fn from(range: NgramRange) -> Self {
        (range.min, range.max)
    }
}

/// Reads `1,2` or `(1, 2)`; one number is both ends.
impl FromStr for NgramRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim_matches(['(', ')', ' ']);
        let (min, max) = text.split_once(',').unwrap_or((text, text));
        match (min.trim().parse(), max.trim().parse()) {
            (Ok(min), Ok(max)) => Self::new(min, max),
            _ => Err(Error::usage("`ngram_range` is two whole numbers, such as 1,2")),
        }
    }
}
