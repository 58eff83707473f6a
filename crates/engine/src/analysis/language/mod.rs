//! Languages: which one a text is in, and what that means for its words.

mod detect;
mod fold;
mod function_words;
mod light_stemmers;
mod segment;
mod table;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

pub use detect::{detect, detect_main};
pub use fold::{fold_case, is_invisible};
use scp_base::error::{Error, Result};
pub use segment::{Segmentation, has_no_spaces, is_inner_mark, is_unspaced, segment};
use serde::{Deserialize, Serialize};
use table::{LANGUAGES, Row, Stemmer};
use unicode_script::{Script, UnicodeScript};

use super::TermTable;

/// A language that words can be analyzed in. It is parsed from its ISO 639-1 code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
pub struct Language(u8);

/// Whose rules find and normalize words.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LanguageChoice {
    /// No language's: words are what scikit-learn finds, and stems are English.
    #[default]
    None,
    /// Each text's own language, which is detected.
    Auto,
    /// All documents are in this language.
    Fixed(Language),
}

impl Language {
    #[doc(hidden)]
    pub const ENGLISH: Self = Self(0);

    /// Its ISO 639-1 code, such as `de`.
    pub fn code(self) -> &'static str {
        self.row().code
    }

    /// The language's name in English.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..LANGUAGES.len() as u8).map(Self)
    }

    fn row(self) -> &'static Row {
        &LANGUAGES[usize::from(self.0)]
    }

    fn uses(self, script: Script) -> bool {
        self.row().scripts.contains(&script)
    }

    /// The commonest language that is written in `script`.
    fn commonest_in(script: Script) -> Option<Self> {
        Self::all().find(|language| language.uses(script))
    }

    /// The language of `word` in a text of this language. A word in another script is not of it.
    pub(crate) fn for_word(self, word: &str) -> Self {
        let mut letters = word.chars().filter(|c| c.is_alphabetic());
        match letters.next().map(|c| if c.is_ascii() { Script::Latin } else { c.script() }) {
            // A symbol, as in `α-helix` or `μm`.
            Some(Script::Greek) if letters.all(|c| c.is_ascii()) => self,
            Some(script) if !self.uses(script) => Self::commonest_in(script).unwrap_or(self),
            _ => self,
        }
    }

    /// Whether `I` is the capital of `ı`, and an apostrophe starts a suffix.
    pub(crate) fn is_turkic(self) -> bool {
        matches!(self.code(), "tr" | "az")
    }

    /// Whether a space stands between syllables, so that many words are two tokens.
    pub(crate) fn spaces_syllables(self) -> bool {
        self.code() == "vi"
    }

    /// Whether every noun starts with a capital.
    pub(crate) fn capitalizes_nouns(self) -> bool {
        self.code() == "de"
    }

    /// Whether scikit-learn's token pattern can find its words.
    #[doc(hidden)]
    pub fn suits_token_pattern(self) -> bool {
        use Script::*;
        matches!(
            self.row().scripts[0],
            Latin | Cyrillic | Greek | Armenian | Georgian | Hebrew | Arabic | Ethiopic
        )
    }

    /// `word` has been through [`fold_case`].
    pub(crate) fn stem(self, word: &str) -> Cow<'_, str> {
        match self.row().stemmer {
            Stemmer::None => word.into(),
            Stemmer::English => {
                rust_stemmers::Stemmer::create(rust_stemmers::Algorithm::English).stem(word)
            }
            Stemmer::Snowball(algorithm) => frostem::Stemmer::new(algorithm).stem(word),
            Stemmer::Light(affixes) => affixes.strip(word).into(),
        }
    }

    /// `word` without the marks that are only accents in this language.
    pub(crate) fn fold_accents(self, word: &str) -> Cow<'_, str> {
        fold::fold_accents(word, self.row().letters)
    }

    /// `word` has been through [`fold_case`].
    pub(crate) fn is_function_word(self, word: &str) -> bool {
        static TABLES: [OnceLock<TermTable>; LANGUAGES.len()] =
            [const { OnceLock::new() }; LANGUAGES.len()];
        let table = TABLES[usize::from(self.0)].get_or_init(|| {
            let words: Vec<_> = self.function_words().collect();
            words.iter().map(|word| &**word).collect()
        });
        // Arabic and Hebrew join "and", and Hebrew "that", to the next word.
        let bare = ["و", "וש", "ו"].iter().find_map(|prefix| word.strip_prefix(prefix));
        let is_listed = |word| table.get(&self.function_word_key(word)).is_some();
        is_listed(word) || bare.is_some_and(is_listed) || segment::is_particle(word)
    }

    fn function_words(self) -> impl Iterator<Item = Cow<'static, str>> {
        function_words::listed(self).map(move |word| {
            if word.bytes().all(|byte| byte.is_ascii_lowercase()) {
                return word.into();
            }
            self.function_word_key(&fold_case(word, self, true)).into_owned().into()
        })
    }

    /// In Latin letters an accent tells `thé` from `the`. Other scripts' lists often leave theirs out.
    fn function_word_key(self, word: &str) -> Cow<'_, str> {
        if self.uses(Script::Latin) { word.into() } else { self.fold_accents(word) }
    }
}

/// Takes a region too, as in `pt-BR`, and ignores it.
impl FromStr for Language {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let code = text.split(['-', '_']).next().unwrap_or(text).to_lowercase();
        let code = match &*code {
            "nb" | "nn" => "no",
            "bs" => "hr",
            code => code,
        };
        Self::all().find(|language| language.code() == code).ok_or_else(|| {
            let mut codes: Vec<_> = Self::all().map(Self::code).collect();
            codes.sort_unstable();
            Error::usage(format!("{text:?} is not one of the language codes {}", codes.join(", ")))
        })
    }
}

/// Reads `auto` or a code.
impl FromStr for LanguageChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "auto" { Ok(Self::Auto) } else { text.parse().map(Self::Fixed) }
    }
}

impl TryFrom<String> for Language {
    type Error = Error;

    fn try_from(code: String) -> Result<Self> {
        code.parse()
    }
}

impl From<Language> for &str {
    fn from(language: Language) -> Self {
        language.code()
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

#[cfg(test)]
mod tests;
