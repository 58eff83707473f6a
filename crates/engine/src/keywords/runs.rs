//! Phrases in languages for which we have no grammar: short runs of words between function words.

use std::collections::HashMap;
use std::ops::Range;

use scp_base::corpus::Profile;

use super::abbreviations::is_dotted;
use super::units::units;
use crate::analysis::{
    Language, TermId, Token, TokenStream, contractions, fold_case, has_no_spaces, is_unspaced,
    visible,
};
use crate::tfidf::{Keyword, TermDictionary};

const MAX_WORDS: usize = 3;
/// Neighbours that occur once may be a noun and a verb, so they count less than either word alone.
const CHANCE_FACTOR: f64 = 0.6;
const LONE_WORD_FACTOR: f64 = 0.7;

/// The words that can be in a phrase, in one row.
pub struct Runs<'a> {
    text: &'a str,
    language: Language,
    terms: Vec<TermId>,
    words: Vec<Word>,
}

struct Word {
    bytes: Range<usize>,
    position: usize,
    /// Whether it can be in one phrase with the word before it.
    is_joined: bool,
}

impl<'a> Runs<'a> {
    pub fn find(
        text: &'a str,
        language: Language,
        stream: TokenStream<'_>,
        dictionary: &TermDictionary,
        profile: &Profile,
    ) -> Self {
        let mut runs = Self { text, language, terms: Vec::new(), words: Vec::new() };
        // An apostrophe is left out, since it mostly follows an article: `l'eau`.
        let mut names = units(text, stream.tokens)
            .filter(|unit| {
                let name = &text[unit.bytes.clone()];
                unit.has_symbols
                    && name.is_ascii()
                    && name.contains(char::is_uppercase)
                    && (!name.contains('\'') || name.starts_with("O'"))
                    && !is_dotted(name.trim_end_matches('.'))
            })
            .peekable();
        // Texts in other languages quote English.
        let contractions = contractions(text);
        let is_piece = |word: &Range<usize>| {
            let after = contractions.partition_point(|found| found.end <= word.start);
            contractions.get(after).is_some_and(|found| found.start < word.end)
        };
        let mut next = 0;
        while let Some(mut token) = stream.tokens.get(next) {
            let mut bytes = token.offsets.range();
            if let Some(name) = names.next_if(|name| name.tokens.start == next) {
                // A name such as `Node.js` is one word, and counts as its rarest part.
                let frequency = |token: &&Token| {
                    let term = stream.term(token).and_then(|term| dictionary.find(term));
                    term.map_or(u32::MAX, |term| dictionary.frequency(term))
                };
                bytes = name.bytes;
                next = name.tokens.end;
                token = stream.tokens[name.tokens].iter().min_by_key(frequency).unwrap_or(token);
            } else {
                next += 1;
            }
            let word = &text[bytes.clone()];
            let own = language.for_word(word);
            // A name such as `AB-12` is several tokens.
            let after = text[bytes.end..].strip_prefix('-').and_then(|rest| rest.chars().next());
            let name = after.map(|next| format!("{word}-{next}").to_lowercase());
            let is_content = word.contains(char::is_alphabetic)
                && (word.chars().nth(1).is_some() || word.starts_with(is_unspaced))
                && !word.contains(|c| matches!(c, 'ぁ'..='ゖ'))
                && !own.is_function_word(&fold_case(word, own, true))
                && !is_piece(&bytes)
                && !name.is_some_and(|name| profile.is_designation(&name));
            if !is_content {
                continue;
            }
            let Some(term) = stream.term(token).and_then(|term| dictionary.find(term)) else {
                continue;
            };
            let is_joined =
                runs.words.last().is_some_and(|last| match &text[last.bytes.end..bytes.start] {
                    "" | "-" | "・" => true,
                    // Where words have no spaces between them, a space ends a clause.
                    " " => !word.starts_with(has_no_spaces),
                    _ => false,
                });
            runs.terms.push(term);
            runs.words.push(Word { bytes, position: token.position as usize, is_joined });
        }
        runs
    }

    /// The best phrases, no two of which share a word. `decay` weighs a phrase by where it is first seen.
    pub fn keyphrases(
        &self,
        dictionary: &TermDictionary,
        decay: fn(usize) -> f64,
        top: usize,
    ) -> Vec<Keyword> {
        let mut candidates = HashMap::<&[TermId], (Range<usize>, u32)>::new();
        for start in 0..self.words.len() {
            let joined = self.words[start + 1..]
                .iter()
                .take(MAX_WORDS - 1)
                .take_while(|word| word.is_joined);
            for end in start + 1..=start + 1 + joined.count() {
                candidates.entry(&self.terms[start..end]).or_insert((start..end, 0)).1 += 1;
            }
        }
        let score = |(words, count): (Range<usize>, u32)| {
            let rarity =
                self.terms[words.clone()].iter().map(|&term| dictionary.idf(term)).sum::<f64>()
                    / words.len() as f64;
            let score = rarity
                * self.shape_factor(&words, count)
                * f64::from(count).sqrt()
                * decay(self.words[words.start].position);
            (score, words)
        };
        let mut ranked: Vec<_> =
            candidates.into_values().map(score).filter(|&(score, _)| score > 0.0).collect();
        ranked.sort_by(|(a, first), (b, second)| {
            b.total_cmp(a).then((first.start, first.end).cmp(&(second.start, second.end)))
        });
        let mut chosen = Vec::new();
        let mut used = Vec::<TermId>::new();
        for (score, words) in ranked {
            let terms = &self.terms[words.clone()];
            if chosen.len() < top && !terms.iter().any(|term| used.contains(term)) {
                used.extend(terms);
                chosen.push(Keyword { term: visible(self.written(&words)), score });
            }
        }
        chosen
    }

    fn written(&self, words: &Range<usize>) -> &str {
        &self.text[self.words[words.start].bytes.start..self.words[words.end - 1].bytes.end]
    }

    /// How much like a noun phrase the words look; zero if not at all.
    fn shape_factor(&self, words: &Range<usize>, count: u32) -> f64 {
        let has_capital =
            |at: usize| self.text[self.words[at].bytes.clone()].starts_with(char::is_uppercase);
        let written = self.written(words);
        let last = words.end - 1;
        let is_unspaced = written.starts_with(is_unspaced);
        let is_cut = |at: usize| {
            self.words
                .get(at)
                .is_some_and(|word| word.is_joined && self.text[..word.bytes.start].ends_with('-'))
        };
        let needs_capital = self.language.capitalizes_nouns();
        if needs_capital && !has_capital(last)
            || is_unspaced && written.chars().nth(1).is_none()
            || is_cut(words.start)
            || is_cut(words.end)
        {
            return 0.0;
        }
        if words.len() == 1 {
            return LONE_WORD_FACTOR;
        }
        let is_whole_run = !self.words[words.start].is_joined
            && self.words.get(words.end).is_none_or(|next| !next.is_joined);
        let is_name = words.clone().all(has_capital) || !written.contains(' ') && !is_unspaced;
        // A German adjective before its noun has one of these endings. A noun before an adjective ends a phrase.
        let has_adjectives = needs_capital
            && (words.start..last).all(|at| {
                let word = &self.text[self.words[at].bytes.clone()];
                !has_capital(at)
                    && ["e", "en", "er", "es", "em"].iter().any(|ending| word.ends_with(ending))
            });
        let is_compound = is_whole_run && (is_unspaced || self.language.spaces_syllables());
        if count > 1 || is_name || has_adjectives || is_compound {
            (words.len() as f64).sqrt()
        } else {
            CHANCE_FACTOR
        }
    }
}
