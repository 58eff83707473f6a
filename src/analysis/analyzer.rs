//! Puts the stages together: prepare, split, drop stop words, normalize, build n-grams.

use super::ngrams::{self, Batcher};
use super::normalize::Normalizer;
use super::options::{
    ALL_WORDS_PATTERN, AnalyzerOptions, LETTERS_PATTERN, Normalize, StopWords, Unit, WORDS_PATTERN,
};
use super::pattern::Pattern;
use super::prepare::prepare;
use super::table::TermTable;
use super::terms::Span;
use super::word_lists::ENGLISH_STOP_WORDS;
use super::words::{self, Words};
use crate::error::{Error, Result};

/// Spans count in 32 bits, and padding each word can make a text half as long again.
const MAX_PREPARED_BYTES: usize = 1 << 31;

enum Tokenizer {
    Words(Words),
    Pattern(Box<Pattern>),
}

/// Turns text into terms. One is shared by all threads, each with a [`Scratch`] of its own.
pub struct Analyzer {
    options: AnalyzerOptions,
    tokenizer: Tokenizer,
    stop_words: Option<TermTable>,
}

/// Buffers that are reused from one text to the next, by one analyzer.
#[derive(Default)]
pub struct Scratch {
    prepared: String,
    rebuilt: String,
    tokens: Vec<Span>,
    characters: Vec<Span>,
    batch: Vec<Span>,
    normalizer: Normalizer,
    /// A regex keeps its caches in a pool that threads would fight over.
    pattern: Option<Box<Pattern>>,
}

impl Analyzer {
    pub fn new(options: &AnalyzerOptions) -> Result<Self> {
        let bare = |pattern| str::trim_start_matches(pattern, "(?u)");
        let tokenizer = match bare(&options.token_pattern) {
            pattern if pattern == bare(ALL_WORDS_PATTERN) || pattern == r"\w+" => {
                Tokenizer::Words(Words::All)
            }
            pattern if pattern == bare(WORDS_PATTERN) => Tokenizer::Words(Words::TwoOrMore),
            pattern if pattern == bare(LETTERS_PATTERN) => {
                Tokenizer::Words(Words::TwoOrMoreLetters)
            }
            _ => Tokenizer::Pattern(Box::new(Pattern::new(&options.token_pattern)?)),
        };
        let stop_words = match &options.stop_words {
            StopWords::None => None,
            StopWords::English => Some(ENGLISH_STOP_WORDS.split_whitespace().collect()),
            StopWords::List(words) => Some(words.iter().map(String::as_str).collect()),
        };
        Ok(Self { options: options.clone(), tokenizer, stop_words })
    }

    /// Calls `emit` with batches of terms, each a span of the text that comes with it.
    pub fn analyze(
        &self,
        text: &str,
        scratch: &mut Scratch,
        mut emit: impl FnMut(&str, &[Span]),
    ) -> Result<()> {
        let Scratch { prepared, rebuilt, tokens, characters, batch, normalizer, pattern } = scratch;
        let AnalyzerOptions { unit, ngram_range, lowercase, strip_accents, normalize, .. } =
            self.options;
        prepare(text, lowercase, strip_accents, prepared);
        if prepared.len() > MAX_PREPARED_BYTES {
            return Err(Error::data(
                "a document is larger than 2 GiB once its accents are decomposed",
            ));
        }
        match unit {
            Unit::Word => {
                match &self.tokenizer {
                    Tokenizer::Words(words) => words.find(prepared, tokens),
                    Tokenizer::Pattern(shared) => {
                        pattern.get_or_insert_with(|| shared.clone()).find(prepared, tokens)?
                    }
                }
                if let Some(stop_words) = &self.stop_words {
                    words::keep(tokens, |token| stop_words.find(prepared, token).is_none());
                }
                let words = if normalize == Normalize::None {
                    prepared
                } else {
                    normalizer.apply(normalize, prepared, tokens)
                };
                if ngram_range.max == 1 {
                    emit(words, tokens);
                    return Ok(());
                }
                join(words, tokens, rebuilt);
            }
            Unit::Char => {
                ngrams::collapse_spaces(prepared, rebuilt);
                ngrams::characters(rebuilt, Span::new(0, rebuilt.len()), tokens);
            }
            Unit::CharWb => ngrams::pad_words(prepared, rebuilt, tokens),
        }
        let mut batcher = Batcher { text: rebuilt, batch, emit };
        if unit == Unit::CharWb {
            for &word in &*tokens {
                ngrams::characters(rebuilt, word, characters);
                batcher.within_word(characters, ngram_range);
            }
        } else {
            batcher.ngrams(tokens, ngram_range);
        }
        batcher.flush();
        Ok(())
    }

    /// `word` as lower-casing and accent stripping leave it.
    pub fn prepared(&self, word: &str) -> String {
        let mut prepared = String::new();
        prepare(word, self.options.lowercase, self.options.strip_accents, &mut prepared);
        prepared
    }
}

/// Writes the tokens with one space between them, and moves their spans there.
fn join(text: &str, tokens: &mut [Span], joined: &mut String) {
    joined.clear();
    for token in tokens {
        let start = joined.len();
        joined.push_str(token.of(text));
        *token = Span::new(start, joined.len());
        joined.push(' ');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms(unit: Unit, range: &str, text: &str) -> Vec<String> {
        let options = AnalyzerOptions {
            unit,
            ngram_range: range.parse().unwrap(),
            stop_words: StopWords::English,
            ..Default::default()
        };
        let mut terms = Vec::new();
        let keep = |text: &str, spans: &[Span]| {
            terms.extend(spans.iter().map(|span| span.of(text).to_owned()))
        };
        Analyzer::new(&options).unwrap().analyze(text, &mut Scratch::default(), keep).unwrap();
        terms
    }

    #[test]
    fn stop_words_go_before_ngrams_are_built() {
        assert_eq!(terms(Unit::Word, "1,2", "Acid, in the TANK"), ["acid", "tank", "acid tank"]);
    }

    #[test]
    fn character_ngrams_have_their_own_rules_for_spaces() {
        assert_eq!(terms(Unit::Char, "2", "a\tb \n c"), ["a\t", "\tb", "b ", " c"]);
        assert_eq!(terms(Unit::CharWb, "4,5", "a\tbcd"), [" a ", " bcd", "bcd ", " bcd "]);
    }
}
