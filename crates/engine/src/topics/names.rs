//! Names a topic by its best terms, each within the phrase in which its documents mostly have it.

use std::collections::{BTreeMap, BTreeSet};

use scp_base::error::Result;

use super::describe::Topic;
use super::terms::TopicTerms;
use crate::analysis::{Language, Scratch, Segmentation, has_no_spaces, visible};
use crate::keywords::WordClass;

const PHRASES_PER_NAME: usize = 3;
/// A phrase stands for a term if so many of the term's uses are in it.
const PHRASE_SHARE: f64 = 0.35;
/// Only so much of each document is read.
const OPENING_BYTES: usize = 4000;

/// How often and where two terms are neighbours, and how they are written then.
#[derive(Default)]
struct Pair {
    documents: BTreeSet<usize>,
    spellings: BTreeMap<String, usize>,
}

impl Pair {
    fn uses(&self) -> usize {
        self.spellings.values().sum()
    }
}

impl TopicTerms {
    /// `documents` are the texts of some of the topic's documents.
    pub fn name(&self, topic: &Topic, documents: Vec<Vec<String>>) -> Result<String> {
        let stems: Vec<_> = topic.term_ids.iter().map(|&term| self.terms.get(term)).collect();
        let mut uses = vec![0; stems.len()];
        let mut pairs = BTreeMap::<[String; 2], Pair>::new();
        let mut scratch = Scratch::default();
        for (document, texts) in documents.into_iter().enumerate() {
            let text = Self::prose(&self.layout, texts);
            let text = &text[..text.floor_char_boundary(OPENING_BYTES)];
            let language = self.analyzer.language_of(text);
            let stream =
                self.analyzer.token_stream_in(language, Segmentation::Words, text, &mut scratch)?;
            for term in stream.tokens.iter().filter_map(|token| stream.term(token)) {
                if let Some(at) = stems.iter().position(|&stem| stem == term) {
                    uses[at] += 1;
                }
            }
            for [first, second] in stream.tokens.array_windows() {
                let gap = &text[first.offsets.end as usize..second.offsets.start as usize];
                let [Some(a), Some(b)] = [first, second].map(|token| stream.term(token)) else {
                    continue;
                };
                let is_known = |term| self.terms.find_sorted(term).is_some();
                if matches!(gap, " " | "" | "-")
                    && a != b
                    && (stems.contains(&a) || stems.contains(&b))
                    && is_known(a)
                    && is_known(b)
                {
                    let pair = pairs.entry([a.into(), b.into()]).or_default();
                    pair.documents.insert(document);
                    let written =
                        visible(&text[first.offsets.start as usize..second.offsets.end as usize]);
                    *pair.spellings.entry(in_lower_case(written, language)).or_default() += 1;
                }
            }
        }
        let mut named: Vec<&str> = Vec::new();
        let mut phrases: Vec<&str> = Vec::new();
        for ((stem, word), uses) in stems.iter().zip(&topic.terms).zip(uses) {
            // A name such as "israel, israeli" says one thing twice.
            let is_said =
                |said: &&str| said == stem || is_variant(said, stem) || is_variant(stem, said);
            if phrases.len() == PHRASES_PER_NAME || named.iter().any(is_said) {
                continue;
            }
            let candidates = pairs.iter().filter(|(terms, pair)| {
                terms.iter().any(|term| term == stem)
                    && !terms.iter().any(|term| named.contains(&&**term))
                    && pair.documents.len() > 2
                    && pair.uses() as f64 >= PHRASE_SHARE * uses as f64
            });
            if let Some((terms, pair)) = candidates.max_by_key(|(_, pair)| pair.uses()) {
                named.extend(terms.iter().map(String::as_str));
                phrases.extend(
                    pair.spellings.iter().max_by_key(|&(_, count)| count).map(|(text, _)| &**text),
                );
            } else if !self.is_english() || may_be_noun(word) {
                named.push(stem);
                phrases.push(word);
            }
        }
        if phrases.is_empty() {
            phrases.extend(topic.terms.iter().take(PHRASES_PER_NAME).map(String::as_str));
        }
        Ok(if phrases.is_empty() { "other".into() } else { phrases.join(", ") })
    }
}

/// Whether `longer` is `shorter` with an ending that the stemmer has left.
fn is_variant(shorter: &str, longer: &str) -> bool {
    let ending = longer.strip_prefix(shorter).filter(|ending| ending.chars().count() <= 3);
    ending.is_some() && shorter.chars().count() >= 4 && !shorter.starts_with(has_no_spaces)
}

fn may_be_noun(word: &str) -> bool {
    use WordClass::*;
    matches!(
        WordClass::guess(word),
        Noun | NounOrAdjective | NounOrVerb | PluralOrVerb | Gerund { is_noun: true }
    )
}

/// As single terms are spelt. Turkish has capitals of its own, which stay.
fn in_lower_case(phrase: String, language: Option<Language>) -> String {
    if language.is_some_and(Language::is_turkic) { phrase } else { phrase.to_ascii_lowercase() }
}
