//! Text to terms: tokens, accents, stop words, n-grams, stems and lemmas.

mod analyzer;
mod characters;
mod contractions;
mod function_words;
mod language;
mod lexicon;
mod ngrams;
mod normalize;
mod options;
mod pattern;
mod prepare;
mod python_regex;
mod sieve;
mod spelling;
mod table;
mod terms;
mod token_stream;
mod variants;
mod word_cache;
mod words;

pub use analyzer::{Analyzer, Scratch};
pub use characters::is_word_part;
pub use contractions::{contraction_pieces, contractions, without_contractions};
pub use function_words::{FunctionWord, english_function_words};
#[cfg(feature = "semantic")]
pub use language::detect;
pub use language::{
    Language, LanguageChoice, Segmentation, detect_main, fold_case, has_no_spaces, is_unspaced,
};
pub use lexicon::Readings;
pub use options::{
    ALL_WORDS_PATTERN, AnalyzerOptions, LETTERS_PATTERN, NgramRange, Normalize, StopWords,
    StripAccents, Unit, WORDS_PATTERN,
};
pub use sieve::{SIEVE, passing};
pub use spelling::{Spellings, visible};
pub use table::TermTable;
pub use terms::{Span, TermId, Terms};
pub use token_stream::{Token, TokenStream};
pub use variants::{VariantKind, find_variants};
pub use word_cache::{SUBWORD_CHARACTERS, SUBWORD_MARK, WORD_EDGES};
