//! Ranks a document's noun phrases by the rarity of their words, their frequency and their place.

use std::collections::HashMap;
use std::ops::Range;

use super::chunks::{self, Token};
use super::word_class::WordClass;
use crate::analysis::{Analyzer, FunctionWord, TermId};
use crate::corpus::{Corpus, Layout, Record};
use crate::error::Result;
use crate::parallel::PerThread;
use crate::progress::Progress;
use crate::tfidf::{CorpusCounts, Keyword, KnownWords, Options, WeightedTerms};

/// People choose a lone word less often than a phrase of the same weight.
const LONE_WORD_FACTOR: f64 = 0.4;
/// Words past this many make a phrase no better.
const IDEAL_WORDS: usize = 3;
/// A phrase first seen after `n` tokens is weighed by (1 + n / OPENING) ^ -DECAY.
const OPENING: f64 = 20.0;
const DECAY: f64 = 0.35;

pub struct PhraseRanker {
    layout: Layout,
    analyzer: Analyzer,
    terms: WeightedTerms,
    words: PerThread<(KnownWords, Vec<WordClass>)>,
}

struct Candidate<'a> {
    terms: &'a [TermId],
    /// The tokens of its first occurrence.
    tokens: Range<usize>,
    /// Whole occurrences count twice, and those within a longer phrase once.
    half_counts: u32,
}

impl PhraseRanker {
    /// `options` must make single words.
    pub fn fit(
        options: &Options,
        corpus: Corpus,
        progress: &dyn Progress,
    ) -> Result<(Self, Vec<Record>)> {
        let (analyzer, layout) = (Analyzer::new(&options.analyzer)?, corpus.layout().clone());
        let mut counts = CorpusCounts::of_views(corpus, &[&analyzer], progress, |texts| {
            vec![layout.joined(texts)]
        })?;
        let terms = WeightedTerms::fit(options, &counts.fields.remove(0))?;
        Ok((Self { layout, analyzer, terms, words: PerThread::default() }, counts.records))
    }

    /// The best phrases of a document of the corpus, none of which holds another.
    pub fn keyphrases(&self, texts: Vec<String>, top: usize) -> Result<Vec<Keyword>> {
        let text = self.layout.joined(texts);
        let (tokens, terms, starts) = self.read(&text)?;
        let phrases = chunks::noun_phrases(&text, &tokens);
        let mut ranked: Vec<_> = candidates(&phrases, &terms, &starts)
            .into_iter()
            .map(|candidate| (self.score(&candidate), candidate))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let holds = |outer: &[TermId], inner: &[TermId]| {
            outer.windows(inner.len()).any(|part| part == inner)
        };
        let mut chosen: Vec<(f64, Candidate<'_>)> = Vec::new();
        for (score, candidate) in ranked {
            if chosen.len() < top
                && !chosen.iter().any(|(_, other)| {
                    holds(other.terms, candidate.terms) || holds(candidate.terms, other.terms)
                })
            {
                chosen.push((score, candidate));
            }
        }
        let as_written = |words: &Range<usize>| {
            text[tokens[words.start].place.start..tokens[words.end - 1].place.end].to_owned()
        };
        Ok(chosen
            .iter()
            .map(|(score, candidate)| Keyword {
                term: as_written(&candidate.tokens),
                score: *score,
            })
            .collect())
    }

    /// The tokens, their terms in one row, and where each token's terms start in it.
    fn read(&self, text: &str) -> Result<(Vec<Token>, Vec<TermId>, Vec<usize>)> {
        let (known, classes) = &mut *self.words.get();
        let (mut tokens, mut terms, mut starts) = (Vec::new(), Vec::new(), vec![0]);
        for place in chunks::split(text) {
            let (word, its_terms) =
                known.look_up(&text[place.clone()], &self.analyzer, &self.terms)?;
            if word == classes.len() {
                classes.push(self.class_of(&text[place.clone()].to_lowercase(), its_terms));
            }
            terms.extend(its_terms);
            starts.push(terms.len());
            tokens.push(Token { place, class: classes[word] });
        }
        Ok((tokens, terms, starts))
    }

    fn class_of(&self, word: &str, terms: &[TermId]) -> WordClass {
        // `SCP-682`, `Site-19` and `D-9341` name things without saying anything about them.
        let is_designation = word.starts_with("scp-")
            || self.layout == Layout::Article
                && word.contains(|c: char| c.is_ascii_digit() || c == '_');
        match word.strip_prefix(['\'', '’']) {
            Some("s") => WordClass::Function(FunctionWord::Determiner),
            Some("" | "m" | "re" | "ve") => WordClass::Function(FunctionWord::Auxiliary),
            Some(_) => WordClass::Function(FunctionWord::BeforeVerb),
            None if is_designation
                || word.len() > 64
                || terms.is_empty() && FunctionWord::of(word).is_none() =>
            {
                WordClass::Break
            }
            None => WordClass::of(word),
        }
    }

    fn score(&self, candidate: &Candidate<'_>) -> f64 {
        let words = candidate.terms.len();
        let rarity =
            candidate.terms.iter().map(|&term| self.terms.idf(term)).sum::<f64>() / words as f64;
        let length =
            if words == 1 { LONE_WORD_FACTOR } else { (words.min(IDEAL_WORDS) as f64).sqrt() };
        let frequency = (f64::from(candidate.half_counts) / 2.0).sqrt();
        rarity * length * frequency * (1.0 + candidate.tokens.start as f64 / OPENING).powf(-DECAY)
    }
}

/// The distinct phrases, in the order in which they first occur.
fn candidates<'a>(
    phrases: &[Range<usize>],
    terms: &'a [TermId],
    starts: &[usize],
) -> Vec<Candidate<'a>> {
    let terms_of = |tokens: Range<usize>| &terms[starts[tokens.start]..starts[tokens.end]];
    let (mut candidates, mut places) = (Vec::new(), HashMap::new());
    for tokens in phrases {
        let place = *places.entry(terms_of(tokens.clone())).or_insert_with_key(|&terms| {
            candidates.push(Candidate { terms, tokens: tokens.clone(), half_counts: 0 });
            candidates.len() - 1
        });
        candidates[place].half_counts += 1;
    }
    for tokens in phrases {
        let parts =
            tokens.clone().flat_map(|start| (start + 1..=tokens.end).map(move |end| start..end));
        parts
            .filter_map(|part| places.get(terms_of(part)))
            .for_each(|&place| candidates[place].half_counts += 1);
    }
    candidates
}
