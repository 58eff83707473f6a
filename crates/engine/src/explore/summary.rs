//! Picks the sentences that are most like their whole document, and least like each other: the
//! maximal marginal relevance of Carbonell and Goldstein (1998).

use std::collections::{BTreeMap, HashSet};

use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Mark, Part, Record};
use scp_base::error::Result;
use scp_base::parallel::Pool;

use super::sentences::{is_complete, sentences};
use crate::analysis::{Analyzer, Scratch, Span, TermId};
use crate::tfidf::{CorpusCounts, Idf, Options, TermDictionary, TermFrequency};

/// A sentence with fewer terms than this counts for less.
const FULL_SENTENCE: f64 = 6.0;
/// Writers open with what matters: the nth sentence of the subject gains this share, divided by n.
const LEAD_BONUS: f64 = 1.0;
/// The weight of a sentence outside the part that a profile takes for the subject.
const ASIDE: f64 = 0.5;
/// How much a likeness to a chosen sentence counts against another.
const REPETITION: f64 = 0.9;

/// Terms and their weights, of length one.
type Vector = BTreeMap<TermId, f64>;

pub struct Summarizer {
    layout: Layout,
    analyzer: Analyzer,
    terms: TermDictionary,
    scratches: Pool<Scratch>,
}

impl Summarizer {
    /// Learns how rare each word is.
    pub fn fit(
        options: &Options,
        corpus: DocumentStream,
        context: &Context,
    ) -> Result<(Self, Vec<Record>)> {
        let options = options.adapted_to(corpus.excerpts());
        let analyzer = Analyzer::new(&options.analyzer)?;
        let analyzers = std::slice::from_ref(&analyzer);
        let CorpusCounts { layout, records, fields, .. } =
            CorpusCounts::count_views(corpus, analyzers, context, |texts| vec![texts.join("\n")])?;
        let terms = TermDictionary::fit(&options, &fields[0])?;
        Ok((Self { layout, analyzer, terms, scratches: Pool::default() }, records))
    }

    /// At most `count` sentences of a document of the corpus, as they are written and in their order.
    pub fn summarize(&self, document: &Document, count: usize) -> Result<Vec<String>> {
        let text = document.text();
        let candidates = self.candidates(document, &text, count);
        let language = self.analyzer.language_of(&text);
        let scratch = &mut *self.scratches.get();
        let mut counts = Vec::new();
        let mut all_counts = BTreeMap::new();
        for sentence in &candidates {
            let mut own = BTreeMap::new();
            self.analyzer.analyze_in(
                language,
                sentence,
                scratch,
                |terms: &str, spans: &[Span]| {
                    for term in spans.iter().filter_map(|span| self.terms.find(span.slice(terms))) {
                        *own.entry(term).or_insert(0) += 1;
                    }
                },
            )?;
            own.keys().for_each(|&term| *all_counts.entry(term).or_insert(0) += 1);
            counts.push(own);
        }
        // A term of a single sentence is no theme, however rare it is.
        let whole = self.vector(&all_counts, |sentences| f64::from(sentences).ln() + 0.1);
        let sublinear = |count| TermFrequency::Sublinear.weight(count, 1.0);
        let vectors: Vec<_> = counts.iter().map(|counts| self.vector(counts, sublinear)).collect();
        let subject = self.layout.subject(document.texts.clone());
        let lead = candidates
            .iter()
            .position(|sentence| subject.trim_start().starts_with(sentence))
            .unwrap_or(0);
        // The subject's sentences are the lead and those after it, as far as it has them.
        let mut rest = &*subject;
        let mut take =
            |sentence: &&&str| rest.split_once(**sentence).map(|(_, after)| rest = after).is_some();
        let in_subject = lead..lead + candidates[lead..].iter().take_while(&mut take).count();
        let relevance = |(at, vector): (usize, &Vector)| {
            let place = if in_subject.contains(&at) {
                1.0 + LEAD_BONUS / (at - lead + 1) as f64
            } else {
                ASIDE
            };
            cosine(vector, &whole) * (vector.len() as f64 / FULL_SENTENCE).min(1.0) * place
        };
        let relevances: Vec<_> = vectors.iter().enumerate().map(relevance).collect();
        let chosen = choose(&vectors, &relevances, count);
        Ok(chosen.into_iter().map(|at| candidates[at].to_owned()).collect())
    }

    /// The distinct sentences of the prose. Fragments count only if there are too few whole ones.
    fn candidates<'a>(&self, document: &Document, text: &'a str, count: usize) -> Vec<&'a str> {
        let structure = self.layout.structure(document);
        let mut blocks: Vec<_> =
            document.field_ranges().flat_map(|range| structure.blocks(text, range)).collect();
        if blocks.len() > 1 && is_mail_header(&text[blocks[0].1.clone()]) {
            blocks.remove(0);
        }
        let of_parts = |is_wanted: fn(&Part) -> bool| {
            let blocks = blocks.iter().filter(|Mark(part, _)| is_wanted(part));
            let mut seen = HashSet::new();
            let all = blocks.flat_map(|Mark(_, range)| sentences(&text[range.clone()]));
            all.filter(|&sentence| {
                sentence.contains(char::is_alphanumeric) && seen.insert(sentence)
            })
            .collect::<Vec<_>>()
        };
        let prose = of_parts(|part| matches!(part, Part::Paragraph | Part::Quotation));
        let whole: Vec<_> =
            prose.iter().copied().filter(|sentence| is_complete(sentence)).collect();
        if whole.len() >= count {
            whole
        } else if prose.is_empty() {
            of_parts(|_| true)
        } else {
            prose
        }
    }

    fn vector(&self, counts: &BTreeMap<TermId, u32>, frequency: impl Fn(u32) -> f64) -> Vector {
        let idf = |term| Idf::Smooth.weight(self.terms.documents, self.terms.frequency(term));
        let mut vector: Vector =
            counts.iter().map(|(&term, &count)| (term, frequency(count) * idf(term))).collect();
        let length = vector.values().map(|weight| weight * weight).sum::<f64>().sqrt();
        vector.values_mut().for_each(|weight| *weight /= length);
        vector
    }
}

fn is_mail_header(block: &str) -> bool {
    ["From:", "Subject:"].iter().all(|name| block.lines().any(|line| line.starts_with(name)))
}

fn cosine(a: &Vector, b: &Vector) -> f64 {
    a.iter().filter_map(|(term, weight)| Some(weight * b.get(term)?)).sum()
}

/// The positions of `count` sentences, in order.
fn choose(vectors: &[Vector], relevances: &[f64], count: usize) -> Vec<usize> {
    // Each sentence that is left, with its greatest likeness to a chosen one.
    let mut left: Vec<_> = (0..vectors.len()).map(|at| (at, 0.0)).collect();
    let mut chosen = Vec::new();
    while chosen.len() < count {
        let score = |place: usize| relevances[left[place].0] * (1.0 - REPETITION * left[place].1);
        let Some(best) = (0..left.len()).rev().max_by(|&a, &b| score(a).total_cmp(&score(b)))
        else {
            break;
        };
        let (next, _) = left.remove(best);
        for (at, likeness) in &mut left {
            *likeness = cosine(&vectors[*at], &vectors[next]).max(*likeness);
        }
        chosen.push(next);
    }
    chosen.sort_unstable();
    chosen
}
