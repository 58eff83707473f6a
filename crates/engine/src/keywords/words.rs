//! Reads English text as words, each with its class and its terms.

use std::ops::Range;

use scp_base::corpus::Profile;

use super::abbreviations::is_honorific;
use super::acronyms::{is_in_capitals, mark_acronyms};
use super::names::mark_names;
use super::units::{Unit, units};
use super::word_class::WordClass;
use crate::analysis::{FunctionWord, Span, TermId, TermTable, TokenStream, contractions, visible};
use crate::tfidf::TermDictionary;

const MAX_WORD_BYTES: usize = 64;

#[derive(Debug, Clone)]
pub struct Word {
    pub place: Range<usize>,
    pub class: WordClass,
}

impl Word {
    pub fn slice<'a>(&self, text: &'a str) -> &'a str {
        &text[self.place.clone()]
    }

    pub fn ends_sentence(&self, text: &str) -> bool {
        self.class == WordClass::Break
            && matches!(self.slice(text), "" | "." | "!" | "?" | ":" | "\n")
    }
}

pub struct Words {
    pub words: Vec<Word>,
    /// The terms of all words in one row, and where each word's terms start in it.
    terms: Vec<TermId>,
    starts: Vec<usize>,
}

impl Words {
    pub fn terms_of(&self, words: Range<usize>) -> &[TermId] {
        &self.terms[self.starts[words.start]..self.starts[words.end]]
    }
}

/// Looks each distinct unit up in the lexicon once. It serves one dictionary.
#[derive(Default)]
pub struct WordReader {
    units: TermTable,
    /// By unit, its class and where its terms are in `terms`.
    entries: Vec<(WordClass, Range<usize>)>,
    terms: Vec<TermId>,
    /// The corpus counts `C++` as `c` and `IT` as `it`. Here they are terms of their own, numbered
    /// after the dictionary's.
    names: TermTable,
    name_idfs: Vec<f64>,
}

impl WordReader {
    pub fn read(
        &mut self,
        text: &str,
        stream: TokenStream<'_>,
        dictionary: &TermDictionary,
        profile: &Profile,
    ) -> Words {
        let mut words = Vec::new();
        let mut terms = Vec::new();
        let mut starts = vec![0];
        for unit in units(text, stream.tokens) {
            if unit.tokens.is_empty() {
                words.push(Word { place: unit.bytes, class: WordClass::Break });
                starts.push(terms.len());
                continue;
            }
            let id = self.units.intern(text, Span::new(unit.bytes.start, unit.bytes.end)) as usize;
            if id == self.entries.len() {
                self.add(text, &unit, stream, dictionary, profile);
            }
            let (class, own_terms) = self.entries[id].clone();
            let class = if is_redacted(text, &unit.bytes) { WordClass::Break } else { class };
            terms.extend(&self.terms[own_terms]);
            starts.push(terms.len());
            words.push(Word { place: unit.bytes, class });
        }
        mark_in_context(text, &mut words);
        Words { words, terms, starts }
    }

    pub fn idf(&self, term: TermId, dictionary: &TermDictionary) -> f64 {
        match (term as usize).checked_sub(dictionary.len()) {
            Some(name) => self.name_idfs[name],
            None => dictionary.idf(term),
        }
    }

    fn add(
        &mut self,
        text: &str,
        unit: &Unit,
        stream: TokenStream<'_>,
        dictionary: &TermDictionary,
        profile: &Profile,
    ) {
        let written = visible(&text[unit.bytes.clone()]);
        let first = self.terms.len();
        for token in &stream.tokens[unit.tokens.clone()] {
            self.terms.extend(stream.term(token).and_then(|term| dictionary.find(term)));
        }
        let word = written.to_lowercase();
        let has_terms = self.terms.len() > first;
        let class = class_of(&word, has_terms, profile);
        let may_be_acronym = matches!(class, WordClass::Function(_)) && is_in_capitals(&written);
        if has_terms && (unit.has_symbols || may_be_acronym) {
            let parts = self.terms.split_off(first);
            let name = self.name(&word, &parts, dictionary);
            self.terms.push(name);
        } else if is_honorific(&word) {
            // `Dr. Lee` and `Lee` are one candidate.
            self.terms.truncate(first);
        }
        self.entries.push((class, first..self.terms.len()));
    }

    /// A name is at least as rare as its rarest part, and is taken to be in at most √n documents.
    fn name(&mut self, word: &str, parts: &[TermId], dictionary: &TermDictionary) -> TermId {
        let id = self.names.insert(word) as usize;
        if id == self.name_idfs.len() {
            let frequencies = parts.iter().map(|&part| dictionary.frequency(part));
            let frequency = frequencies.fold(dictionary.documents.isqrt() as u32, u32::min);
            self.name_idfs.push(dictionary.idf.weight(dictionary.documents, frequency));
        }
        (dictionary.len() + id) as TermId
    }
}

/// Corrects the classes that the words have alone.
fn mark_in_context(text: &str, words: &mut [Word]) {
    mark_acronyms(text, words);
    for contraction in contractions(text) {
        let first = words.partition_point(|word| word.place.end <= contraction.start);
        for word in words[first..].iter_mut().take_while(|word| word.place.start < contraction.end)
        {
            if !matches!(word.class, WordClass::Function(_)) {
                word.class = WordClass::Function(FunctionWord::BeforeVerb);
            }
        }
    }
    mark_names(text, words);
}

/// What is left of a word that is partly blacked out is a fragment.
fn is_redacted(text: &str, word: &Range<usize>) -> bool {
    text[..word.start].ends_with('█') || text[word.end..].starts_with('█')
}

fn class_of(word: &str, has_terms: bool, profile: &Profile) -> WordClass {
    match word.strip_prefix(['\'', '’']) {
        Some("s") => WordClass::Function(FunctionWord::Determiner),
        Some("m" | "re" | "ve") => WordClass::Function(FunctionWord::Auxiliary),
        Some(_) => WordClass::Function(FunctionWord::BeforeVerb),
        None if profile.is_designation(word)
            || word.len() > MAX_WORD_BYTES
            || !has_terms && FunctionWord::parse(word).is_none() =>
        {
            WordClass::Break
        }
        None => WordClass::guess(word),
    }
}

#[cfg(test)]
pub mod tests {
    use scp_base::corpus::PLAIN;

    use super::*;
    use crate::analysis::{Analyzer, Scratch};
    use crate::keywords::chunks::noun_phrases;
    use crate::tfidf::Options;

    /// The noun phrases of `text` in order, without a corpus.
    pub fn phrases(text: &str) -> Vec<&str> {
        let analyzer = Analyzer::new(&Options::stems().analyzer).unwrap();
        let tokens = analyzer.token_stream(text, &mut Scratch::default()).unwrap().tokens.to_vec();
        let word = |unit: Unit| Word {
            class: class_of(
                &text[unit.bytes.clone()].to_lowercase(),
                !unit.tokens.is_empty(),
                &PLAIN,
            ),
            place: unit.bytes,
        };
        let mut words: Vec<_> = units(text, &tokens).map(word).collect();
        mark_in_context(text, &mut words);
        let as_written = |phrase: Range<usize>| {
            &text[words[phrase.start].place.start..words[phrase.end - 1].place.end]
        };
        noun_phrases(text, &words).into_iter().map(as_written).collect()
    }
}
