//! One thread's work on documents: each becomes a sequence of term ids.

use std::collections::HashMap;

use scp_base::error::Result;
use serde::{Deserialize, Serialize};

use super::spill::Spill;
use super::term_sequence::{FinishedSequence, NO_TERM, TermSequence};
use super::word_list::ListedWords;
use crate::analysis::{Analyzer, Language, Scratch, Span, TermId, TermTable, Terms, Unit};

/// The texts of a document that are searched.
pub struct Fields<'a> {
    pub heading: &'a str,
    pub tags: Vec<&'a str>,
    pub authors: &'a [String],
    pub body: &'a str,
}

/// The position at which each field starts. The heading comes first, twice, so that it counts double.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct FieldStarts {
    pub tags: u32,
    pub authors: u32,
    pub body: u32,
}

pub struct IndexedDocument {
    pub terms: FinishedSequence,
    /// Those whose positions mean nothing: parts of words, and n-grams.
    pub unplaced: FinishedSequence,
    pub starts: FieldStarts,
    /// In terms, without variants.
    pub length: u32,
}

/// Numbers terms as it meets them.
#[derive(Default)]
pub struct Indexer {
    scratch: Scratch,
    table: TermTable,
    /// By language and then by word, its term.
    terms_of_words: HashMap<Language, Vec<TermId>>,
    variants: Vec<(usize, TermId)>,
    terms: TermSequence,
    unplaced: TermSequence,
}

/// Whether each term is one word, and so has a position.
pub fn has_positions(analyzer: &Analyzer) -> bool {
    analyzer.options().unit == Unit::Word && analyzer.options().ngram_range.max == 1
}

impl Indexer {
    pub fn index(
        &mut self,
        analyzer: &Analyzer,
        language: Option<Language>,
        fields: &Fields<'_>,
        spill: &Spill,
    ) -> Result<IndexedDocument> {
        let mut length = 0;
        let mut add = |texts: &mut dyn Iterator<Item = &str>| -> Result<u32> {
            for text in texts.filter(|text| !text.is_empty()) {
                length += self.add(analyzer, language, text)?;
                // No phrase runs from one text into the next.
                self.terms.push(NO_TERM);
            }
            Ok(self.terms.next_position)
        };
        let starts = FieldStarts {
            tags: add(&mut [fields.heading; 2].into_iter())?,
            authors: add(&mut fields.tags.iter().copied())?,
            body: add(&mut fields.authors.iter().map(String::as_str))?,
        };
        add(&mut [fields.body].into_iter())?;
        let length = length + self.unplaced.next_position;
        Ok(IndexedDocument {
            terms: self.terms.finish(spill),
            unplaced: self.unplaced.finish(spill),
            starts,
            length,
        })
    }

    /// Returns how many of the words have a term.
    fn add(&mut self, analyzer: &Analyzer, language: Option<Language>, text: &str) -> Result<u32> {
        let Self { scratch, table, terms_of_words, variants, terms, unplaced } = self;
        let add_unplaced = |text: &str, spans: &[Span]| {
            table.intern_all(text, spans, |ids, _| ids.iter().for_each(|&id| unplaced.push(id)));
        };
        if !has_positions(analyzer) {
            return analyzer.analyze_in(language, text, scratch, add_unplaced).map(|()| 0);
        }
        let Some(language) = language else {
            let stream = analyzer.token_stream_in(None, analyzer.segmentation(), text, scratch)?;
            for token in stream.tokens {
                terms.push(stream.term(token).map_or(NO_TERM, |term| table.insert(term)));
            }
            return Ok(stream.tokens.iter().filter_map(|token| stream.term(token)).count() as u32);
        };
        let (words, cache) =
            analyzer.word_ids_with_variants(language, text, scratch, variants, add_unplaced)?;
        let known = terms_of_words.entry(language).or_default();
        for &term in &cache.terms()[known.len()..] {
            known.push(if term.start < term.end {
                table.intern(&cache.text, term)
            } else {
                NO_TERM
            });
        }
        let mut count = 0;
        let mut done = 0;
        let mut add_words = |terms: &mut TermSequence, end: usize| {
            let some = &words[std::mem::replace(&mut done, end)..end];
            count += terms.extend(some.iter().map(|&word| known[word as usize]));
        };
        for &(position, variant) in &*variants {
            add_words(terms, position + 1);
            terms.push_beside(known[variant as usize]);
        }
        add_words(terms, words.len());
        Ok(count)
    }

    /// Its terms, and the words that are listed for them.
    pub fn finish(self) -> (Terms, ListedWords) {
        let words = ListedWords::new(&self.scratch.into_spellings(), &self.table);
        (self.table.into_terms(), words)
    }
}
