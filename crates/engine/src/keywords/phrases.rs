//! Ranks a document's noun phrases by the rarity of their words, their frequency and their place.

use std::collections::HashMap;
use std::ops::Range;

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Layout, Record};
use scp_base::error::Result;
use scp_base::parallel::Pool;

use super::acronyms::defined_by;
use super::chunks;
use super::clean::clean;
use super::runs::Runs;
use super::words::{WordReader, Words};
use crate::analysis::{Analyzer, Language, Scratch, Segmentation, TermId, visible};
use crate::tfidf::{CorpusCounts, Counts, Keyword, Options, TermDictionary};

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
    terms: TermDictionary,
    caches: Pool<(Scratch, WordReader)>,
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
        corpus: DocumentStream,
        context: &Context,
    ) -> Result<(Self, Vec<Record>)> {
        let options = &options.adapted_to(corpus.excerpts());
        let analyzer = Analyzer::new(&options.analyzer)?;
        let layout = corpus.layout().clone();
        let mut counts =
            CorpusCounts::count_views(corpus, std::slice::from_ref(&analyzer), context, |texts| {
                vec![prose(&layout, texts)]
            })?;
        let terms = TermDictionary::fit(options, &counts.fields.remove(0))?;
        Ok((Self { layout, analyzer, terms, caches: Pool::default() }, counts.records))
    }

    /// A ranker for one document from outside, as if the corpus had it too. It knows only that
    /// document's words, so the corpus is not counted again.
    pub fn for_draft(&self, texts: Vec<String>) -> Result<Self> {
        let analyzer = Analyzer::new(self.analyzer.options())?;
        let (counts, _) = Counts::from_texts(&analyzer, &[prose(&self.layout, texts)])?;
        let frequency = |term| 1 + self.terms.find(term).map_or(0, |id| self.terms.frequency(id));
        let terms = TermDictionary {
            frequencies: counts.terms.iter().map(frequency).collect(),
            terms: counts.terms.clone(),
            documents: self.terms.documents + 1,
            idf: self.terms.idf,
        };
        Ok(Self { layout: self.layout.clone(), analyzer, terms, caches: Pool::default() })
    }

    /// The best phrases of a document of the corpus, none of which holds another.
    pub fn keyphrases(&self, texts: Vec<String>, top: usize) -> Result<Vec<Keyword>> {
        let text = prose(&self.layout, texts);
        let language = self.analyzer.language_of(&text);
        let caches = &mut *self.caches.get();
        let stream =
            self.analyzer.token_stream_in(language, Segmentation::Words, &text, &mut caches.0)?;
        if let Some(language) = language.filter(|&language| language != Language::ENGLISH) {
            return Ok(Runs::find(&text, language, stream, &self.terms, self.layout.profile)
                .keyphrases(&self.terms, decay, top));
        }
        let reader = &mut caches.1;
        let words = reader.read(&text, stream, &self.terms, self.layout.profile);
        let tokens = &words.words;
        let phrases = chunks::noun_phrases(&text, tokens);
        let mut ranked: Vec<_> = candidates(&text, &phrases, &words)
            .into_iter()
            .map(|candidate| (self.score(&candidate, reader), candidate))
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
            visible(&text[tokens[words.start].place.start..tokens[words.end - 1].place.end])
        };
        Ok(chosen
            .iter()
            .map(|(score, candidate)| Keyword {
                term: as_written(&candidate.tokens),
                score: *score,
            })
            .collect())
    }

    fn score(&self, candidate: &Candidate<'_>, reader: &WordReader) -> f64 {
        let words = candidate.terms.len();
        let rarity = candidate.terms.iter().map(|&term| reader.idf(term, &self.terms)).sum::<f64>()
            / words as f64;
        let length =
            if words == 1 { LONE_WORD_FACTOR } else { (words.min(IDEAL_WORDS) as f64).sqrt() };
        let frequency = (f64::from(candidate.half_counts) / 2.0).sqrt();
        rarity * length * frequency * decay(candidate.tokens.start)
    }
}

/// The corpus is counted in this form too, so that it has the words that were broken at line ends.
fn prose(layout: &Layout, mut texts: Vec<String>) -> String {
    // No sentence goes on from one field to the next.
    for text in &mut texts {
        text.push('\n');
    }
    clean(&layout.joined(texts))
}

fn decay(position: usize) -> f64 {
    (1.0 + position as f64 / OPENING).powf(-DECAY)
}

/// The distinct phrases, in the order in which they first occur.
fn candidates<'a>(text: &str, phrases: &[Range<usize>], words: &'a Words) -> Vec<Candidate<'a>> {
    let terms_of = |tokens: Range<usize>| words.terms_of(tokens);
    let mut candidates = Vec::new();
    let mut places = HashMap::new();
    for tokens in phrases.iter().filter(|&tokens| !terms_of(tokens.clone()).is_empty()) {
        let place = *places.entry(terms_of(tokens.clone())).or_insert_with_key(|&terms| {
            candidates.push(Candidate { terms, tokens: tokens.clone(), half_counts: 0 });
            candidates.len() - 1
        });
        candidates[place].half_counts += 1;
    }
    for tokens in phrases {
        let parts =
            tokens.clone().flat_map(|start| (start + 1..=tokens.end).map(move |end| start..end));
        for &place in parts.filter_map(|part| places.get(terms_of(part))) {
            candidates[place].half_counts += 1;
        }
    }
    // A text that defines an acronym goes on to use it in place of the phrase.
    for tokens in phrases {
        if let Some(at) = defined_by(text, &words.words, tokens)
            && let Some(&phrase) = places.get(terms_of(tokens.clone()))
            && let Some(&acronym) = places.get(terms_of(at..at + 1))
        {
            let uses = candidates[acronym].half_counts;
            candidates[phrase].half_counts = candidates[phrase].half_counts.max(uses);
        }
    }
    candidates
}
