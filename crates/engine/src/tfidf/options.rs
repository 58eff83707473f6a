//! What the vectorizer can be told.

use std::str::FromStr;

use scp_base::error::{Error, Result};
use serde::{Deserialize, Serialize};

use crate::analysis::{
    ALL_WORDS_PATTERN, AnalyzerOptions, LETTERS_PATTERN, LanguageChoice, Normalize, StopWords,
    StripAccents,
};

/// The settings of a `Vectorizer`. Start from a preset and change its fields.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// How text becomes terms.
    pub analyzer: AnalyzerOptions,
    /// Terms in fewer documents are dropped.
    pub min_df: DocumentFrequency,
    /// Terms in more documents are dropped.
    pub max_df: DocumentFrequency,
    /// Keeps only this many of the most frequent terms. Ties go to the term that sorts first.
    pub max_features: Option<usize>,
    /// The columns, in order, instead of learning them. The three limits above then do not apply.
    pub vocabulary: Option<Vec<String>>,
    /// Counts each term once per document.
    pub binary: bool,
    /// How a count becomes a term frequency.
    pub tf: TermFrequency,
    /// How rare terms are favoured.
    pub idf: Idf,
    /// How each row is scaled.
    pub norm: Norm,
}

impl Options {
    /// Exactly scikit-learn's `TfidfVectorizer()`.
    pub fn sklearn() -> Self {
        Self {
            analyzer: AnalyzerOptions::default(),
            min_df: DocumentFrequency::Count(1),
            max_df: DocumentFrequency::Share(1.0),
            max_features: None,
            vocabulary: None,
            binary: false,
            tf: TermFrequency::Count,
            idf: Idf::Smooth,
            norm: Norm::L2,
        }
    }

    /// Words of two or more letters, without accents or English stop words.
    pub fn words() -> Self {
        let analyzer = AnalyzerOptions {
            token_pattern: LETTERS_PATTERN.into(),
            stop_words: StopWords::English,
            strip_accents: StripAccents::Unicode,
            ..AnalyzerOptions::default()
        };
        Self { analyzer, ..Self::sklearn() }
    }

    /// The same with [`AnalyzerOptions::with_language`].
    #[must_use]
    pub fn with_language(self, language: LanguageChoice) -> Self {
        Self { analyzer: self.analyzer.with_language(language), ..self }
    }

    /// The same with the corpus's main language noted, if languages are detected.
    #[doc(hidden)]
    pub fn adapted_to<T: AsRef<str>>(&self, sample: &[T]) -> Self {
        let mut options = self.clone();
        options.analyzer.adapt_to(sample);
        options
    }

    /// The stem of every word in its own language, without accents: numbers, single letters and function words too.
    #[doc(hidden)]
    pub fn stems() -> Self {
        let analyzer = AnalyzerOptions {
            token_pattern: ALL_WORDS_PATTERN.into(),
            strip_accents: StripAccents::Unicode,
            normalize: Normalize::Stem,
            ..AnalyzerOptions::default()
        };
        Self { analyzer, ..Self::sklearn() }.with_language(LanguageChoice::Auto)
    }
}

/// A number of documents.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum DocumentFrequency {
    /// A number of documents.
    Count(u64),
    /// This share of all, from 0 to 1. The product is not rounded.
    Share(f64),
}

impl DocumentFrequency {
    pub(crate) fn in_documents(self, documents: usize) -> f64 {
        match self {
            Self::Count(count) => count as f64,
            Self::Share(share) => share * documents as f64,
        }
    }
}

/// As in Python, `5` is a count, and `0.5` and `1.0` are shares.
impl FromStr for DocumentFrequency {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let share =
            || text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).map(Self::Share);
        let parsed = text.parse().ok().map(Self::Count).or_else(share);
        parsed.ok_or_else(|| Error::usage("expected a count such as 5, or a share from 0.0 to 1.0"))
    }
}

/// How a term's count in a document is used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TermFrequency {
    /// The count as it is.
    Count,
    /// 1 + ln(count).
    Sublinear,
    /// Divided by the count of all the document's terms, in the vocabulary or not.
    Relative,
}

/// The weight of a term that is in `df` of `n` documents.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Idf {
    /// ln((1 + n) / (1 + df)) + 1.
    Smooth,
    /// ln(n / df) + 1.
    PlusOne,
    /// ln(n / df).
    Textbook,
    /// 1 / df.
    Reciprocal,
    /// 1.
    None,
}

/// What each row is divided by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Norm {
    /// The row's Euclidean length.
    L2,
    /// The sum of its weights.
    L1,
    /// Nothing.
    None,
}
