//! English stems and lemmas, where no language is chosen. Each distinct word is worked out once, and looked up after that.

use std::borrow::Cow;

use rust_stemmers::{Algorithm, Stemmer};

use super::lexicon::lemma;
use super::options::Normalize;
use super::table::TermTable;
use super::terms::Span;

/// In bytes. No English word is longer, and the stemmer slows with the square of the length.
const LONGEST_WORD: usize = 64;

#[derive(Default)]
pub struct Normalizer {
    words: TermTable,
    /// By word, where its base form is in `text`.
    bases: Vec<Span>,
    text: String,
}

impl Normalizer {
    /// Moves each token to its base form, in the text that is returned. `how` must not change between calls.
    pub fn apply<'a>(&'a mut self, how: Normalize, text: &'a str, tokens: &mut [Span]) -> &'a str {
        if how == Normalize::None {
            return text;
        }
        for token in tokens {
            *token = self.look_up(how, text, *token);
        }
        &self.text
    }

    #[inline(always)]
    fn look_up(&mut self, how: Normalize, text: &str, word: Span) -> Span {
        let id = self.words.intern(text, word) as usize;
        if id == self.bases.len() {
            let start = self.text.len();
            self.text.push_str(&base_form(how, word.slice(text)));
            self.bases.push(Span::new(start, self.text.len()));
        }
        self.bases[id]
    }
}

fn base_form(how: Normalize, word: &str) -> Cow<'_, str> {
    match how {
        Normalize::Stem if word.len() <= LONGEST_WORD => {
            Stemmer::create(Algorithm::English).stem(word)
        }
        Normalize::Lemma if word.is_ascii() => match lemma(&word.to_ascii_lowercase()) {
            // Capitals that were kept stay where they were.
            Some(lemma) => {
                let mut capitals = word.chars().map(|c| c.is_ascii_uppercase());
                lemma
                    .chars()
                    .map(|c| if capitals.next() == Some(true) { c.to_ascii_uppercase() } else { c })
                    .collect()
            }
            None => word.into(),
        },
        _ => word.into(),
    }
}
