//! Puts the stages together: prepare, split, drop stop words, normalize, build n-grams.
//!
//! Without a language, the whole text is prepared and then split, exactly as scikit-learn does it.
//! With one, the text is split first, and each distinct word is normalized once.

mod split;
mod subwords;
mod tokens;
mod word_ids;

use scp_base::error::{Error, Result};

use super::contractions::CorpusContractions;
use super::function_words::english_function_words;
use super::language::{Language, LanguageChoice, Segmentation, detect};
use super::ngrams::Batcher;
use super::normalize::Normalizer;
use super::options::{
    ALL_WORDS_PATTERN, AnalyzerOptions, LETTERS_PATTERN, Normalize, StopWords, Unit, WORDS_PATTERN,
};
use super::pattern::Pattern;
use super::prepare::prepare;
use super::spelling::Spellings;
use super::table::TermTable;
use super::terms::{Span, TermId};
use super::token_stream::{OffsetMap, Token};
use super::word_cache::{Rules, WordCache};
use super::words::{self, Words};

/// scikit-learn's list, which it has from the Glasgow Information Retrieval Group.
const ENGLISH_STOP_WORDS: &str = include_str!("../english_stop_words.txt");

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
    /// An index shows no terms, so this is false for it.
    hides_contractions: bool,
}

/// Buffers that are reused from one text to the next, by one analyzer.
#[derive(Default)]
pub struct Scratch {
    prepared: String,
    rebuilt: String,
    words: Vec<Span>,
    ids: Vec<TermId>,
    tokens: Vec<Token>,
    offsets: OffsetMap,
    /// A word's characters, a text's runs before they are segmented, or its subwords.
    parts: Vec<Span>,
    batch: Vec<Span>,
    normalizer: Normalizer,
    caches: Vec<(Language, WordCache)>,
    contractions: CorpusContractions,
    /// A regex keeps its caches in a pool that threads would fight over.
    pattern: Option<Box<Pattern>>,
}

impl Scratch {
    /// How many bytes of words it remembers.
    pub fn size(&self) -> usize {
        self.caches.iter().map(|(_, cache)| cache.text.len()).sum()
    }

    /// How the words that it has seen were written.
    pub fn into_spellings(self) -> Spellings {
        Spellings::new(self.caches.into_iter().map(|(_, cache)| cache), self.contractions)
    }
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
            StopWords::English | StopWords::Language => {
                Some(ENGLISH_STOP_WORDS.split_whitespace().collect())
            }
            StopWords::List(words) => Some(words.iter().map(String::as_str).collect()),
        };
        let hides_contractions = options.hides_contractions() && !options.has_subwords;
        Ok(Self { options: options.clone(), tokenizer, stop_words, hides_contractions })
    }

    /// The same, but for English the language's stop words are only those of grammar. Where people
    /// read the counts, `fire` and `system` must not be missing.
    #[must_use]
    pub fn with_function_words(mut self) -> Self {
        if self.options.stop_words == StopWords::Language {
            self.stop_words = Some(english_function_words().collect());
        }
        self
    }

    pub fn options(&self) -> &AnalyzerOptions {
        &self.options
    }

    /// The language that `text` is analyzed in; `None` where no language's rules apply.
    pub fn language_of(&self, text: &str) -> Option<Language> {
        let main = self.options.main_language()?;
        Some(if self.options.language == LanguageChoice::Auto {
            detect(text, self.options.usual_language)
        } else {
            main
        })
    }

    /// Calls `emit` with batches of terms, each a span of the text that comes with it.
    pub fn analyze(
        &self,
        text: &str,
        scratch: &mut Scratch,
        emit: impl FnMut(&str, &[Span]),
    ) -> Result<()> {
        self.analyze_in(self.language_of(text), text, scratch, emit)
    }

    /// The same for a text that is taken to be in `language`.
    pub fn analyze_in(
        &self,
        language: Option<Language>,
        text: &str,
        scratch: &mut Scratch,
        mut emit: impl FnMut(&str, &[Span]),
    ) -> Result<()> {
        let AnalyzerOptions { unit, ngram_range, .. } = self.options;
        if unit != Unit::Word {
            return self.character_ngrams(text, scratch, emit);
        }
        let is_ascii = self.find_words_and_parts(language, text, scratch, &mut emit)?;
        let Scratch { prepared, rebuilt, words, ids, batch, normalizer, caches, .. } = scratch;
        let is_unchanged = is_ascii
            && language == Some(Language::ENGLISH)
            && self.options.normalize == Normalize::None
            && self.stop_words.is_none()
            && self.word_kind() == Words::All;
        let terms: &str = match language {
            Some(_) if is_unchanged => prepared,
            Some(language) => {
                let cache = cache_of(caches, language);
                let rules = self.rules();
                cache.look_up_all(language, &rules, prepared, words, ids);
                words.clear();
                words.extend(ids.iter().map(|&id| cache.term(id)));
                words::keep(words, |term| term.start < term.end);
                &cache.text
            }
            None => {
                if let Some(stop_words) = &self.stop_words {
                    words::keep(words, |word| !stop_words.contains(prepared, word));
                }
                normalizer.apply(self.options.normalize, prepared, words)
            }
        };
        if ngram_range.max == 1 {
            emit(terms, words);
        } else {
            join(terms, words, rebuilt);
            let mut batcher = Batcher { text: rebuilt, batch, emit };
            batcher.ngrams(words, ngram_range);
            batcher.flush();
        }
        Ok(())
    }

    /// With a pattern of the user's, a word is what that says and nothing else.
    pub fn has_variants(&self) -> bool {
        self.options.has_subwords && matches!(self.tokenizer, Tokenizer::Words(Words::All))
    }

    pub fn segmentation(&self) -> Segmentation {
        if self.options.has_subwords { Segmentation::Clusters } else { Segmentation::Words }
    }

    /// `word` as lower-casing and accent stripping leave it where no language is chosen.
    pub fn prepared(&self, word: &str) -> String {
        let mut prepared = String::new();
        prepare(word, self.options.lowercase, self.options.strip_accents, &mut prepared, |_, _| {});
        prepared
    }

    /// [`Analyzer::find_words`], which also emits the parts of the words if the options ask for them.
    fn find_words_and_parts(
        &self,
        language: Option<Language>,
        text: &str,
        scratch: &mut Scratch,
        emit: &mut impl FnMut(&str, &[Span]),
    ) -> Result<bool> {
        let is_ascii = self.find_words(language, self.segmentation(), text, scratch, false)?;
        if self.hides_contractions && language.is_none_or(|language| language == Language::ENGLISH)
        {
            scratch.contractions.hide();
            // Without a language this is the work of `tfidf`, which shows no terms and must be quick.
            if language.is_some() {
                scratch.contractions.count_homographs(&scratch.prepared);
            }
        }
        if let Some(language) = language
            && self.options.has_subwords
            && !(is_ascii && language == Language::ENGLISH)
        {
            self.subwords(language, scratch, emit);
        }
        Ok(is_ascii)
    }

    fn word_kind(&self) -> Words {
        match self.tokenizer {
            Tokenizer::Words(kind) => kind,
            Tokenizer::Pattern(_) => Words::All,
        }
    }

    fn rules(&self) -> Rules<'_> {
        Rules {
            options: &self.options,
            stop_words: self.stop_words.as_ref(),
            words: self.word_kind(),
        }
    }
}

fn cache_of(caches: &mut Vec<(Language, WordCache)>, language: Language) -> &mut WordCache {
    let at = caches.iter().position(|(known, _)| *known == language).unwrap_or_else(|| {
        caches.push((language, WordCache::default()));
        caches.len() - 1
    });
    &mut caches[at].1
}

fn check_size(text: &str) -> Result<()> {
    if text.len() > MAX_PREPARED_BYTES {
        return Err(Error::data("a document is larger than 2 GiB once its accents are decomposed"));
    }
    Ok(())
}

/// Writes the tokens with one space between them, and moves their spans there.
fn join(text: &str, tokens: &mut [Span], joined: &mut String) {
    joined.clear();
    for token in tokens {
        let start = joined.len();
        joined.push_str(token.slice(text));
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
            terms.extend(spans.iter().map(|span| span.slice(text).to_owned()))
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
