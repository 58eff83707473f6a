//! From words to terms by the rules of a language. Each distinct word is worked out once.

use std::borrow::Cow;
use std::ops::Range;

use super::language::{Language, fold_case, is_unspaced};
use super::lexicon::lemma;
use super::options::{AnalyzerOptions, Normalize, StopWords, StripAccents};
use super::prepare::prepare;
use super::table::TermTable;
use super::terms::{Span, TermId, Terms};
use super::words::Words;

/// No word starts with this, so a part of a word is never taken for a whole one.
pub const SUBWORD_MARK: char = '#';
/// Stand before and after a word, so that its first and last parts are known as such.
pub const WORD_EDGES: [char; 2] = ['<', '>'];
/// Stemmers slow with the square of the length, and no real word has more bytes.
const LONGEST_WORD: usize = 120;
pub const SUBWORD_CHARACTERS: usize = 4;

/// What decides a word's term, beside its language.
pub struct Rules<'a> {
    pub options: &'a AnalyzerOptions,
    /// The options' list of stop words, which for a language's own is the English one.
    pub stop_words: Option<&'a TermTable>,
    pub words: Words,
}

/// The words of all texts in one language.
#[derive(Default)]
pub struct WordCache {
    words: TermTable,
    /// By word, where its term is in `text`. A word that is dropped has an empty one.
    terms: Vec<Span>,
    /// By word, how often it was looked up.
    uses: Vec<u32>,
    details: Vec<Details>,
    subwords: Vec<Span>,
    pub text: String,
}

pub struct Details {
    /// The word before it is stemmed.
    pub folded: Span,
    subwords: Range<u32>,
}

/// What is worth keeping of a cache once all texts are read.
pub struct SeenWords {
    words: Terms,
    terms: Vec<Span>,
    uses: Vec<u32>,
    text: String,
}

impl SeenWords {
    /// Each word with its term and its number of uses.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str, u32)> {
        let words = self.words.iter().zip(&self.terms).zip(&self.uses);
        words.map(|((word, term), &uses)| (word, term.slice(&self.text), uses))
    }
}

impl WordCache {
    #[inline]
    pub fn look_up(
        &mut self,
        language: Language,
        rules: &Rules<'_>,
        text: &str,
        word: Span,
    ) -> TermId {
        let id = self.words.intern(text, word);
        if id as usize == self.terms.len() {
            self.add(language.for_word(word.slice(text)), rules, word.slice(text));
        }
        self.count(id);
        id
    }

    /// Replaces the contents of `ids` with those of `words`.
    pub fn look_up_all(
        &mut self,
        language: Language,
        rules: &Rules<'_>,
        text: &str,
        words: &[Span],
        ids: &mut Vec<TermId>,
    ) {
        ids.clear();
        self.words.intern_all(text, words, |some, _| ids.extend_from_slice(some));
        for id in self.terms.len()..self.words.terms().len() {
            let word = self.words.terms().get(id as TermId).to_owned();
            self.add(language.for_word(&word), rules, &word);
        }
        ids.iter().for_each(|&id| self.count(id));
    }

    #[inline]
    fn count(&mut self, word: TermId) {
        let uses = &mut self.uses[word as usize];
        *uses = uses.saturating_add(1);
    }

    /// The term of each word.
    pub fn terms(&self) -> &[Span] {
        &self.terms
    }

    #[inline]
    pub fn term(&self, word: TermId) -> Span {
        self.terms[word as usize]
    }

    pub fn details(&self, word: TermId) -> &Details {
        &self.details[word as usize]
    }

    pub fn subwords(&self, word: TermId) -> &[Span] {
        let Range { start, end } = self.details(word).subwords;
        &self.subwords[start as usize..end as usize]
    }

    pub fn into_seen(self) -> SeenWords {
        let Self { words, terms, uses, text, .. } = self;
        SeenWords { words: words.into_terms(), terms, uses, text }
    }

    #[inline(never)]
    fn add(&mut self, language: Language, rules: &Rules<'_>, word: &str) {
        self.uses.push(0);
        let options = rules.options;
        let lower = fold_case(word, language, options.lowercase);
        let folded = fold_accents(&lower, language, options.strip_accents);
        let is_stop_word =
            if options.stop_words == StopWords::Language && language != Language::ENGLISH {
                language.is_function_word(&lower)
            } else {
                rules.stop_words.is_some_and(|list| {
                    [word, &lower, &folded].iter().any(|form| list.get(form).is_some())
                })
            };
        let first = self.subwords.len() as u32;
        if is_stop_word || !rules.words.accepts(&folded) {
            self.terms.push(Span::default());
            return self.details.push(Details { folded: Span::default(), subwords: first..first });
        }
        let stem = match options.normalize {
            _ if folded.len() > LONGEST_WORD => None,
            Normalize::None => None,
            Normalize::Lemma if language == Language::ENGLISH => lemma(&folded).map(Cow::from),
            _ if language == Language::ENGLISH => Some(language.stem(&folded)),
            // Other stemmers know endings by their accents.
            _ => Some(
                fold_accents(&language.stem(&lower), language, options.strip_accents)
                    .into_owned()
                    .into(),
            ),
        };
        let folded_span = self.push(&[&folded]);
        // Most stems are the start of their word, and need no copy.
        let term = match stem.filter(|stem| !stem.is_empty()) {
            Some(stem) if folded.starts_with(&*stem) => {
                Span { end: folded_span.start + stem.len() as u32, ..folded_span }
            }
            Some(stem) => self.push(&[&stem]),
            None => folded_span,
        };
        self.terms.push(term);
        let is_divisible = language != Language::ENGLISH
            && !language.spaces_syllables()
            && !folded.starts_with(is_unspaced);
        if options.has_subwords
            && options.normalize != Normalize::None
            && is_divisible
            && folded.len() <= LONGEST_WORD
            && folded.contains(char::is_alphabetic)
        {
            self.add_subwords(&folded);
        }
        self.details
            .push(Details { folded: folded_span, subwords: first..self.subwords.len() as u32 });
    }

    /// Overlapping parts of the word. They match where the stemmer fails, and within compounds.
    fn add_subwords(&mut self, word: &str) {
        let edged = format!("{}{word}{}", WORD_EDGES[0], WORD_EDGES[1]);
        let starts: Vec<_> = edged.char_indices().map(|(at, _)| at).chain([edged.len()]).collect();
        for part in starts.windows(starts.len().min(SUBWORD_CHARACTERS + 1)) {
            let span = self.push(&[
                SUBWORD_MARK.encode_utf8(&mut [0; 4]),
                &edged[part[0]..part[part.len() - 1]],
            ]);
            self.subwords.push(span);
        }
    }

    fn push(&mut self, parts: &[&str]) -> Span {
        let start = self.text.len();
        self.text.extend(parts.iter().copied());
        Span::new(start, self.text.len())
    }
}

fn fold_accents(word: &str, language: Language, how: StripAccents) -> Cow<'_, str> {
    match how {
        StripAccents::None => word.into(),
        StripAccents::Language => language.fold_accents(word),
        StripAccents::Unicode | StripAccents::Ascii => {
            let mut stripped = String::new();
            prepare(word, false, how, &mut stripped, |_, _| {});
            stripped.into()
        }
    }
}
