//! The vectorizer's options in version 1. A plain enum was saved as the position of its variant.

use serde::Deserialize;

use crate::analysis::{
    self, AnalyzerOptions, LanguageChoice, NgramRange, Normalize, StripAccents, Unit,
};
use crate::tfidf::{self, Idf, Norm, TermFrequency};

#[derive(Deserialize)]
pub struct Options {
    unit: u32,
    ngram_range: (usize, usize),
    token_pattern: String,
    stop_words: StopWords,
    strip_accents: u32,
    lowercase: bool,
    normalize: u32,
    min_df: DocumentFrequency,
    max_df: DocumentFrequency,
    max_features: Option<usize>,
    vocabulary: Option<Vec<String>>,
    binary: bool,
    tf: u32,
    idf: u32,
    norm: u32,
}

#[derive(Deserialize)]
enum StopWords {
    None,
    English,
    List(Vec<String>),
}

#[derive(Deserialize, Clone, Copy)]
enum DocumentFrequency {
    Count(u64),
    Share(f64),
}

impl Options {
    /// Every field is named, so that a new option cannot be added without a choice for old files.
    pub fn convert(&self) -> Option<tfidf::Options> {
        let frequency = |frequency| match frequency {
            DocumentFrequency::Count(count) => tfidf::DocumentFrequency::Count(count),
            DocumentFrequency::Share(share) => tfidf::DocumentFrequency::Share(share),
        };
        let analyzer = AnalyzerOptions {
            unit: nth(self.unit, [Unit::Word, Unit::Char, Unit::CharWb])?,
            ngram_range: NgramRange::try_from(self.ngram_range).ok()?,
            token_pattern: self.token_pattern.clone(),
            stop_words: match &self.stop_words {
                StopWords::None => analysis::StopWords::None,
                StopWords::English => analysis::StopWords::English,
                StopWords::List(words) => analysis::StopWords::List(words.clone()),
            },
            strip_accents: nth(
                self.strip_accents,
                [StripAccents::None, StripAccents::Unicode, StripAccents::Ascii],
            )?,
            lowercase: self.lowercase,
            normalize: nth(self.normalize, [Normalize::None, Normalize::Stem, Normalize::Lemma])?,
            language: LanguageChoice::None,
            usual_language: None,
            has_subwords: false,
        };
        Some(tfidf::Options {
            analyzer,
            min_df: frequency(self.min_df),
            max_df: frequency(self.max_df),
            max_features: self.max_features,
            vocabulary: self.vocabulary.clone(),
            binary: self.binary,
            tf: nth(
                self.tf,
                [TermFrequency::Count, TermFrequency::Sublinear, TermFrequency::Relative],
            )?,
            idf: nth(
                self.idf,
                [Idf::Smooth, Idf::PlusOne, Idf::Textbook, Idf::Reciprocal, Idf::None],
            )?,
            norm: nth(self.norm, [Norm::L2, Norm::L1, Norm::None])?,
        })
    }
}

fn nth<T, const N: usize>(position: u32, variants: [T; N]) -> Option<T> {
    variants.into_iter().nth(position as usize)
}
