//! Text to terms: tokens, accents, stop words, n-grams, stems and lemmas.

mod analyzer;
mod characters;
mod ngrams;
mod options;
mod pattern;
mod prepare;
mod python_regex;
mod table;
mod terms;
mod word_lists;
mod words;

pub use analyzer::{Analyzer, Scratch};
pub use options::{AnalyzerOptions, LETTERS_PATTERN, NgramRange, StopWords, StripAccents, Unit};
pub use table::TermTable;
pub use terms::{TermId, Terms};
pub use word_lists::{read_stop_words, read_vocabulary};
