//! From terms back to words as they are written, for what people are shown.

use std::cmp::Reverse;
use std::collections::HashMap;

use scp_base::error::Result;

use super::analyzer::{Analyzer, Scratch};
use super::contractions::CorpusContractions;
use super::language::{Language, Segmentation, has_no_spaces, is_invisible};
use super::table::TermTable;
use super::word_cache::{SeenWords, WordCache};

/// `text` without the characters that only say where a line may break. Joiners are part of the spelling.
pub fn visible(text: &str) -> String {
    text.replace(|c| is_invisible(c) && !matches!(c, '\u{200c}' | '\u{200d}'), "")
}

impl Analyzer {
    /// How `text` writes each of `terms`; `None` for one that it lacks. English is given in lower
    /// case, and other languages as they are if the text has no form in lower case.
    pub fn spell(
        &self,
        text: &str,
        terms: &[&str],
        scratch: &mut Scratch,
    ) -> Result<Vec<Option<String>>> {
        let mut spelt = vec![None; terms.len()];
        if terms.is_empty() {
            return Ok(spelt);
        }
        let Some(language) = self.language_of(text) else {
            return Ok(spelt);
        };
        let stream = self.token_stream_in(Some(language), Segmentation::Words, text, scratch)?;
        let firsts: TermTable = terms.iter().filter_map(|term| term.split(' ').next()).collect();
        let words: Vec<_> = stream
            .tokens
            .iter()
            .filter_map(|token| Some((stream.term(token)?, token.offsets)))
            .collect();
        let has_capitals = |word: &String| word.contains(char::is_uppercase);
        for at in (0..words.len()).filter(|&at| firsts.get(words[at].0).is_some()) {
            for (term, spelt) in terms
                .iter()
                .zip(&mut spelt)
                .filter(|(_, spelt)| spelt.as_ref().is_none_or(has_capitals))
            {
                let length = term.split(' ').count();
                let Some(found) = words
                    .get(at..at + length)
                    .filter(|found| found.iter().map(|(term, _)| *term).eq(term.split(' ')))
                else {
                    continue;
                };
                let mut written = join(found.iter().map(|(_, offsets)| offsets.slice(text)));
                if self.options().lowercase
                    && language == Language::ENGLISH
                    && !written.contains('İ')
                {
                    written = written.to_lowercase();
                }
                if spelt.is_none() || !has_capitals(&written) {
                    *spelt = Some(written);
                }
            }
        }
        Ok(spelt)
    }
}

/// With spaces between the words, unless their script has none.
fn join<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let mut joined = String::new();
    for word in words {
        let is_one_run = joined.ends_with(has_no_spaces) && word.starts_with(has_no_spaces);
        if !(joined.is_empty() || is_one_run) {
            joined.push(' ');
        }
        joined += &visible(word);
    }
    joined
}

/// The words of a whole corpus with their terms, for where its texts are no longer at hand.
#[derive(Default)]
pub struct Spellings {
    seen: Vec<SeenWords>,
    contractions: CorpusContractions,
}

impl Spellings {
    pub(super) fn new(
        caches: impl Iterator<Item = WordCache>,
        contractions: CorpusContractions,
    ) -> Self {
        Self { seen: caches.map(WordCache::into_seen).collect(), contractions }
    }

    pub fn append(&mut self, mut other: Self) {
        self.seen.append(&mut other.seen);
        self.contractions.merge(other.contractions);
    }

    /// Whether `term` has a piece of a contraction, and so is not to be shown.
    pub fn has_piece(&self, term: &str) -> bool {
        self.contractions.has_piece(term)
    }

    /// Each word with its term, which is empty for a stop word. A word may come more than once.
    pub fn words(&self) -> impl Iterator<Item = (&str, &str)> {
        self.seen.iter().flat_map(SeenWords::iter).map(|(word, term, _)| (word, term))
    }

    /// Replaces each term with the commonest word that has it, and likewise each part of an n-gram.
    pub fn spell<'a>(&self, terms: impl Iterator<Item = &'a mut String>) {
        if self.seen.is_empty() {
            return;
        }
        let terms: Vec<_> = terms.collect();
        let parts = terms.iter().flat_map(|term| term.split(' '));
        let mut words_of: HashMap<String, HashMap<&str, u64>> =
            parts.map(|part| (part.to_owned(), HashMap::new())).collect();
        for (word, term, uses) in self.seen.iter().flat_map(SeenWords::iter) {
            if let Some(words) = words_of.get_mut(term) {
                *words.entry(word).or_default() += u64::from(uses);
            }
        }
        for term in terms {
            *term = join(term.split(' ').map(|part| commonest(&words_of[part]).unwrap_or(part)));
        }
    }
}

/// A word in lower case comes first, since a capital may only mark the start of a sentence.
fn commonest<'a>(uses: &HashMap<&'a str, u64>) -> Option<&'a str> {
    let rank = |&word: &&'a str| {
        (word.contains(char::is_uppercase), Reverse(uses[word]), word.len(), word)
    };
    uses.keys().copied().min_by_key(rank)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{AnalyzerOptions, LanguageChoice, Normalize};

    #[test]
    fn a_stem_is_shown_as_its_commonest_word_in_all_threads() {
        let options = AnalyzerOptions { normalize: Normalize::Stem, ..AnalyzerOptions::default() };
        let analyzer = Analyzer::new(&options.with_language(LanguageChoice::Auto)).unwrap();
        let mut spellings = Spellings::default();
        for text in ["the anim, the anim and the animal", "the animal bit the animal in the cells"]
        {
            let mut scratch = Scratch::default();
            analyzer.analyze(text, &mut scratch, |_, _| {}).unwrap();
            spellings.append(scratch.into_spellings());
        }
        let mut terms = ["anim", "anim cell", "unseen"].map(String::from);
        spellings.spell(terms.iter_mut());
        assert_eq!(terms, ["animal", "animal cells", "unseen"]);
    }
}
