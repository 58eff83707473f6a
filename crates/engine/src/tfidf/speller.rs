//! Shows a document's terms as that document writes them, and tells those that are no words of it.

use std::cell::OnceCell;

use scp_base::error::Result;
use scp_base::parallel::Pool;

use super::spec::FeatureSpec;
use crate::analysis::{
    Analyzer, Language, Scratch, TermTable, contraction_pieces, without_contractions,
};

pub struct Speller {
    analyzer: Analyzer,
    scratch: Pool<Scratch>,
    /// The terms that a contraction can leave. It is empty if the options show those.
    pieces: TermTable,
}

impl Speller {
    pub fn new(spec: &FeatureSpec) -> Result<Self> {
        let options = &spec.views[0].options.analyzer;
        let analyzer = Analyzer::new(options)?;
        let mut pieces = TermTable::default();
        if options.hides_contractions() {
            let words = contraction_pieces().collect::<Vec<_>>().join(" ");
            let language = options.main_language().map(|_| Language::ENGLISH);
            let mut scratch = Scratch::default();
            let stream = analyzer.token_stream_in(
                language,
                analyzer.segmentation(),
                &words,
                &mut scratch,
            )?;
            // The lemma of `won` is `win`.
            let terms = stream.tokens.iter().filter_map(|token| stream.term(token));
            pieces = contraction_pieces().collect();
            for term in terms {
                pieces.insert(term);
            }
        }
        Ok(Self { analyzer, scratch: Pool::default(), pieces })
    }

    /// Without a language, terms are shown as scikit-learn would show them.
    pub fn changes_terms(&self) -> bool {
        self.analyzer.options().main_language().is_some()
    }

    pub fn language_of(&self, text: &str) -> Option<Language> {
        self.analyzer.language_of(text)
    }

    /// Changes those of `terms` that `text` has.
    pub fn spell<'a>(&self, text: &str, terms: impl Iterator<Item = &'a mut String>) -> Result<()> {
        let terms: Vec<_> = terms.collect();
        let wanted: Vec<_> = terms.iter().map(|term| term.as_str()).collect();
        let spelt = self.analyzer.spell(text, &wanted, &mut self.scratch.get())?;
        for (term, spelt) in terms.into_iter().zip(spelt) {
            if let Some(spelt) = spelt {
                *term = spelt;
            }
        }
        Ok(())
    }

    /// Whether only its text can tell `term` from a piece of a contraction.
    pub fn may_be_piece(&self, term: &str) -> bool {
        term.to_lowercase().split(' ').any(|word| self.pieces.get(word).is_some())
    }

    /// A test of whether `text` has a term only as a piece of a contraction, as `won't` has `won`.
    /// The text is analyzed once, and only if a term is in doubt.
    pub fn piece_test<'a>(&'a self, text: &'a str) -> impl Fn(&str) -> bool + 'a {
        let whole_words = OnceCell::new();
        move |term| {
            self.may_be_piece(term) && {
                let words = whole_words.get_or_init(|| self.whole_words(text));
                !words.contains(&format!(" {term} "))
            }
        }
    }

    /// The terms of the words of `text` outside its contractions, with a space around each.
    fn whole_words(&self, text: &str) -> String {
        let language = self.language_of(text);
        let text = without_contractions(text);
        let scratch = &mut *self.scratch.get();
        let mut words = String::from(" ");
        // This fails only for a text that could not have been counted.
        if let Ok(stream) =
            self.analyzer.token_stream_in(language, self.analyzer.segmentation(), &text, scratch)
        {
            let terms = stream.tokens.iter().filter_map(|token| stream.term(token));
            words.extend(terms.flat_map(|term| [term, " "]));
        }
        words
    }
}
