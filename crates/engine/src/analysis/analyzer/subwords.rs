//! Terms that are less than a word: the parts of words in an index, and character n-grams.

use scp_base::error::Result;

use super::{Analyzer, Scratch, cache_of, check_size};
use crate::analysis::ngrams::{self, Batcher};
use crate::analysis::prepare::prepare;
use crate::analysis::{AnalyzerOptions, Language, Span, Unit, is_unspaced, words};

impl Analyzer {
    /// Emits the parts of each word, and each pair of neighbours where a token is less than a word.
    pub(super) fn subwords(
        &self,
        language: Language,
        scratch: &mut Scratch,
        emit: &mut impl FnMut(&str, &[Span]),
    ) {
        let Scratch { prepared, rebuilt: pairs, words, parts, batch: pair_spans, caches, .. } =
            scratch;
        let cache = cache_of(caches, language);
        let rules = self.rules();
        parts.clear();
        pairs.clear();
        pair_spans.clear();
        let mut last: Option<(Span, Span)> = None;
        let mut rest = &words[..];
        // English words have no parts, so only the foreign ones among them are looked at.
        let next = |rest: &[Span]| match language {
            Language::ENGLISH => words::first_outside_ascii(prepared, rest),
            _ => (!rest.is_empty()).then_some(0),
        };
        while let Some(at) = next(rest) {
            let word = rest[at];
            rest = &rest[at + 1..];
            let id = cache.look_up(language, &rules, prepared, word);
            parts.extend(cache.subwords(id));
            let is_cluster = word.slice(prepared).starts_with(is_unspaced);
            let term = cache.term(id);
            if let Some((before, its_term)) = last
                && term.start < term.end
            {
                let gap = &prepared[before.end as usize..word.start as usize];
                // A line may be wrapped within a word that has no spaces.
                let is_joined = if is_cluster {
                    matches!(gap, "" | "\n")
                } else {
                    gap == " " && language.spaces_syllables()
                };
                if is_joined {
                    let start = pairs.len();
                    pairs.extend([
                        its_term.slice(&cache.text),
                        gap.trim_matches('\n'),
                        term.slice(&cache.text),
                    ]);
                    pair_spans.push(Span::new(start, pairs.len()));
                }
            }
            last = (is_cluster || language.spaces_syllables()).then_some((word, term));
        }
        emit(&cache.text, parts);
        emit(pairs, pair_spans);
        pair_spans.clear();
    }

    pub(super) fn character_ngrams(
        &self,
        text: &str,
        scratch: &mut Scratch,
        emit: impl FnMut(&str, &[Span]),
    ) -> Result<()> {
        let Scratch { prepared, rebuilt, words, parts: characters, batch, .. } = scratch;
        let AnalyzerOptions { unit, ngram_range, lowercase, strip_accents, .. } = self.options;
        prepare(text, lowercase, strip_accents, prepared, |_, _| {});
        check_size(prepared)?;
        if unit == Unit::Char {
            ngrams::collapse_spaces(prepared, rebuilt);
        } else {
            ngrams::pad_words(prepared, rebuilt, words);
        }
        let mut batcher = Batcher { text: rebuilt, batch, emit };
        if unit == Unit::Char {
            ngrams::characters(rebuilt, Span::new(0, rebuilt.len()), characters);
            batcher.ngrams(characters, ngram_range);
        } else {
            for &word in &*words {
                ngrams::characters(rebuilt, word, characters);
                batcher.within_word(characters, ngram_range);
            }
        }
        batcher.flush();
        Ok(())
    }
}
