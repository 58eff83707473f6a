//! One thread's count of the terms in its documents.

use std::collections::HashMap;

use scp_base::error::{Error, Result};

use super::count_row::{CountRow, MAX_TERMS, TermCount};
use crate::analysis::{
    Analyzer, Language, SIEVE, Scratch, Span, Spellings, TermId, TermTable, Terms, Unit, passing,
};

/// The term of a stop word.
const DROPPED: TermId = TermId::MAX;
/// How many words are counted at a time, so that the buffers stay in the cache.
const GROUP: usize = 1024;

/// Numbers terms as it meets them; `merge` puts the threads' numbers in order.
#[derive(Default)]
pub struct Counter {
    scratch: Scratch,
    table: TermTable,
    /// By language and then by word, its term. This saves looking up a word and then its stem.
    terms_of_words: HashMap<Language, Vec<TermId>>,
    tally: Tally,
}

/// The counts of the current document.
#[derive(Default)]
struct Tally {
    /// By term; all zero between documents.
    counts: Vec<u32>,
    /// Starts with the document's `distinct` terms.
    seen: Vec<TermId>,
    distinct: usize,
}

impl Tally {
    /// Every id is below `known`.
    #[inline]
    fn add(&mut self, ids: &[TermId], known: usize) {
        self.counts.resize(known, 0);
        if self.seen.len() < self.distinct + ids.len() {
            self.seen.resize(self.distinct + ids.len(), 0);
        }
        let counts = &mut self.counts[..];
        let seen = &mut self.seen[..];
        let mut next = self.distinct;
        for ids in ids.chunks(SIEVE) {
            let is_new = |id: TermId| {
                counts[id as usize] += 1;
                counts[id as usize] == 1
            };
            for at in passing(ids, is_new) {
                seen[next] = ids[at];
                next += 1;
            }
        }
        self.distinct = next;
    }

    fn take(&mut self) -> Result<CountRow> {
        if self.counts.len() > MAX_TERMS {
            return Err(too_many_terms());
        }
        let seen = &self.seen[..std::mem::take(&mut self.distinct)];
        let counts = &mut self.counts[..];
        Ok(seen
            .iter()
            .map(|&term| TermCount { term, count: std::mem::take(&mut counts[term as usize]) })
            .collect())
    }
}

pub(super) fn too_many_terms() -> Error {
    Error::data("there are more than the limit of 268 million distinct terms")
        .with_hint("narrow `ngram_range`")
}

impl Counter {
    pub fn count(
        &mut self,
        analyzer: &Analyzer,
        language: Option<Language>,
        text: &str,
    ) -> Result<CountRow> {
        let Self { scratch, table, terms_of_words, tally } = self;
        let add = |text: &str, spans: &[Span]| {
            table.intern_all(text, spans, |ids, known| tally.add(ids, known))
        };
        let options = analyzer.options();
        let is_by_word = options.unit == Unit::Word && options.ngram_range.max == 1;
        let language = match language {
            Some(language) if is_by_word => language,
            _ => {
                analyzer.analyze_in(language, text, scratch, add)?;
                return tally.take();
            }
        };
        let (ids, cache) = analyzer.word_ids(language, text, scratch, add)?;
        let terms = terms_of_words.entry(language).or_default();
        for &term in &cache.terms()[terms.len()..] {
            terms.push(if term.start < term.end {
                table.intern(&cache.text, term)
            } else {
                DROPPED
            });
        }
        for group in ids.chunks_mut(GROUP) {
            group.iter_mut().for_each(|id| *id = terms[*id as usize]);
            let mut kept = 0;
            for at in 0..group.len() {
                let term = group[at];
                group[kept] = term;
                kept += usize::from(term != DROPPED);
            }
            tally.add(&group[..kept], table.terms().len());
        }
        tally.take()
    }

    /// Counts the terms that `find` hands to its second argument, as spans of some text.
    pub fn count_found(
        &mut self,
        find: impl FnOnce(&mut Scratch, &mut dyn FnMut(&str, &[Span])) -> Result<()>,
    ) -> Result<CountRow> {
        let Self { scratch, table, tally, .. } = self;
        find(scratch, &mut |text, spans| {
            table.intern_all(text, spans, |ids, known| tally.add(ids, known))
        })?;
        tally.take()
    }

    pub fn finish(self) -> (Terms, Spellings) {
        (self.table.into_terms(), self.scratch.into_spellings())
    }
}
