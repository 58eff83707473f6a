//! Whether a document gives a model anything to go by. Without that, its scores only say which
//! classes were common in training.

use std::collections::HashSet;

use super::model::Model;
use crate::analysis::{FunctionWord, Language, Readings, Unit};
use crate::tfidf::{CorpusCounts, Row};

/// A text with fewer distinct words may be mostly names, and still be English.
const FEW_WORDS: usize = 10;

impl Model {
    /// Whether `word` is more than grammar, in the language that the model was trained on.
    pub(super) fn is_content_word(&self, word: &str) -> bool {
        let is_function_word = match self.language() {
            Some(language) => language.for_word(word).is_function_word(word),
            None => FunctionWord::parse(word).is_some(),
        };
        word.len() > 1 && word.contains(char::is_alphabetic) && !is_function_word
    }

    fn language(&self) -> Option<Language> {
        self.featurizer.spec.views[0].options.analyzer.main_language()
    }

    fn known_terms<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        row.iter().filter_map(|(column, _)| Some(self.featurizer.term(column)?.1))
    }

    /// Whether `row` has a number that the model knows. That can decide, as a product's code does,
    /// but is not listed as evidence.
    pub(super) fn knows_number(&self, row: &Row) -> bool {
        let is_number = |term: &str| term.len() > 1 && term.chars().all(char::is_numeric);
        self.featurizer.spec.mask.is_none() && self.known_terms(row).any(is_number)
    }

    /// Whether the few words that the model knows in a document are there by chance, because it is
    /// in another language or in none. `row` has the features of document `at` of `counts`.
    pub(super) fn is_foreign(
        &self,
        counts: &CorpusCounts,
        at: usize,
        row: &Row,
        language: impl FnOnce() -> Option<Language>,
    ) -> bool {
        let options = &self.featurizer.spec.views[0].options.analyzer;
        if options.unit != Unit::Word {
            return false;
        }
        let is_word = |term: &&str| !term.contains(' ') && self.is_content_word(term);
        let known: HashSet<_> = self.known_terms(row).filter(is_word).collect();
        let views = counts.fields.iter();
        let terms = views.flat_map(|view| view.rows[at].terms().map(|term| view.terms.get(term)));
        let words: HashSet<_> = terms.filter(is_word).collect();
        // Most words of a text are known to any model of its language that is not very small.
        if 4 * known.len() > 3 * words.len() {
            return false;
        }
        let own = language();
        if let Some(own) = own
            && Some(own) != self.language()
        {
            // Function words such as `die`, and words such as `chat`, are English too.
            let is_english = self.language() == Some(Language::ENGLISH);
            let is_learnt = |word: &&&str| {
                known.contains(*word) && !(is_english && Readings::look_up(word).is_known())
            };
            let content = || words.iter().filter(|word| !own.for_word(word).is_function_word(word));
            return 2 * content().filter(is_learnt).count() < content().count();
        }
        let one_in = if words.len() < FEW_WORDS { 3 } else { 2 };
        let is_real = |word: &&&str| known.contains(*word) || Readings::look_up(word).is_known();
        own == Some(Language::ENGLISH)
            && one_in * known.len() < words.len()
            && one_in * words.iter().filter(is_real).count() < words.len()
    }
}
