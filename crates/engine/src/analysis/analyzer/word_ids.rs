//! Words as their ids in a cache, for callers that keep something for each distinct word.

use scp_base::error::Result;

use super::{Analyzer, Scratch, cache_of};
use crate::analysis::variants::{Variant, find_variants};
use crate::analysis::word_cache::WordCache;
use crate::analysis::{Language, Span, TermId};

impl Analyzer {
    /// [`Analyzer::analyze_in`] for options under which terms are single words.
    /// `emit` gets only the parts of words. The words are returned, as their ids in the language's cache.
    pub fn word_ids<'a>(
        &self,
        language: Language,
        text: &str,
        scratch: &'a mut Scratch,
        mut emit: impl FnMut(&str, &[Span]),
    ) -> Result<(&'a mut Vec<TermId>, &'a WordCache)> {
        self.find_words_and_parts(Some(language), text, scratch, &mut emit)?;
        let Scratch { prepared, words, ids, caches, .. } = scratch;
        let cache = cache_of(caches, language);
        cache.look_up_all(language, &self.rules(), prepared, words, ids);
        Ok((ids, cache))
    }

    /// [`Analyzer::word_ids`] for an index. `variants` gets each variant's position and id, if the
    /// options ask for parts of words.
    pub fn word_ids_with_variants<'a>(
        &self,
        language: Language,
        text: &str,
        scratch: &'a mut Scratch,
        variants: &mut Vec<(usize, TermId)>,
        emit: impl FnMut(&str, &[Span]),
    ) -> Result<(&'a [TermId], &'a WordCache)> {
        self.word_ids(language, text, scratch, emit)?;
        let Scratch { words, ids, caches, .. } = scratch;
        let cache = cache_of(caches, language);
        let rules = self.rules();
        variants.clear();
        if self.has_variants() {
            find_variants(text, words, |Variant { words, text, .. }| {
                variants.push((
                    words.start,
                    cache.look_up(language, &rules, text, Span::new(0, text.len())),
                ));
            });
        }
        Ok((ids, cache))
    }

    /// Where the words of `text` are, for an analyzer that [has variants](Analyzer::has_variants).
    pub fn word_spans<'a>(
        &self,
        language: Language,
        text: &str,
        scratch: &'a mut Scratch,
    ) -> Result<&'a [Span]> {
        self.find_words(Some(language), self.segmentation(), text, scratch, false)?;
        Ok(&scratch.words)
    }

    /// The term of one word or variant, which is not split again.
    pub fn term_of_word<'a>(
        &self,
        language: Language,
        word: &str,
        scratch: &'a mut Scratch,
    ) -> &'a str {
        let cache = cache_of(&mut scratch.caches, language);
        let id = cache.look_up(language, &self.rules(), word, Span::new(0, word.len()));
        cache.term(id).slice(&cache.text)
    }
}
