//! Documents as sets of terms, in which a rare term weighs more than a common one.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Record, Scan};
use scp_base::error::Result;
use scp_base::parallel;
use xxhash_rust::xxh3::xxh3_64;

use crate::analysis::{
    Analyzer, LanguageChoice, NgramRange, Normalize, Spellings, StripAccents, TermId, Unit,
    is_word_part,
};
use crate::tfidf::{Counter, Counts, Idf, Options};

/// Weights are whole numbers, so that their sums are exact in any order. This is the weight of one.
const WEIGHT_SCALE: f64 = 256.0;

/// How many words of a text an estimate of its similarities needs.
const ENOUGH_WORDS: usize = 100;
/// A bound is loosened by this share, so that rounding never rules out a pair.
pub const ROUNDING: f64 = 1e-9;

/// What the terms of a set are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shingle {
    Words,
    /// Runs of three and four characters, which survive other spellings of a short name.
    Characters,
}

impl Shingle {
    /// Texts that are no longer than this on average are names or titles.
    const SHORT_TEXT: usize = 120;

    /// For matching the texts of which these are the starts or the middles.
    pub fn for_matching(excerpts: &[String]) -> Self {
        let characters: usize = excerpts.iter().map(|text| text.chars().count()).sum();
        if characters <= Self::SHORT_TEXT * excerpts.len() { Self::Characters } else { Self::Words }
    }

    /// Multiplies a term's weight. Initials come and go, and digits tell two models apart.
    fn emphasis(self, term: &str) -> f64 {
        match self {
            Self::Words if term.len() == 1 && term.as_bytes()[0].is_ascii_alphabetic() => 0.3,
            Self::Characters if term.contains(|c: char| c.is_ascii_digit()) => 2.0,
            _ => 1.0,
        }
    }
}

/// The distinct sets of a corpus. Terms are numbered from the heaviest on, so a set starts with
/// the terms that the fewest others have.
pub struct TermSets {
    /// Each is sorted. They are in the order of their `totals`.
    pub(super) sets: Vec<Box<[TermId]>>,
    /// By term, the square of its weight.
    pub(super) weights: Vec<u32>,
    /// By set, the sum of its terms' `weights`.
    pub(super) totals: Vec<u64>,
    /// By set, the documents that have it, in order. A document without text has no set.
    pub(super) rows: Vec<Vec<usize>>,
}

impl TermSets {
    /// The sets of `corpus`, and after them those of `others`. The records are only the corpus's.
    pub fn read(
        corpus: DocumentStream,
        others: &[Document],
        shingle: Shingle,
        language: LanguageChoice,
        context: &Context,
    ) -> Result<(Self, Vec<Record>)> {
        let mut options = Options::stems().with_language(language).adapted_to(corpus.excerpts());
        let analyzer = &mut options.analyzer;
        analyzer.normalize = Normalize::None;
        if shingle == Shingle::Characters {
            analyzer.unit = Unit::CharWb;
            analyzer.ngram_range = NgramRange { min: 3, max: 4 };
            analyzer.strip_accents = StripAccents::Unicode;
        }
        let analyzer = Analyzer::new(analyzer)?;
        // Two copies must be read by the same rules, even if their words suggest two languages.
        let language = analyzer.options().main_language();
        let count = |counter: &mut Counter, texts: &[String]| {
            let mut text =
                if let [only] = texts { Cow::from(only) } else { texts.join("\n").into() };
            if shingle == Shingle::Characters {
                text.to_mut().retain(|c| is_word_part(c) || c.is_whitespace());
            }
            counter.count(&analyzer, language, &text)
        };
        let Scan { records, mut states, mut results } =
            corpus.scan(context, Counter::default, |counter, _, texts| count(counter, &texts))?;
        let (more_states, more) = parallel::map_with_state(
            others.iter().map(Ok),
            Counter::default,
            |counter, document| count(counter, &document.texts),
        )?;
        results.extend(more.into_iter().map(|(worker, row)| (states.len() + worker, row)));
        states.extend(more_states);
        context.begin("sorting terms", None);
        let Counts { terms, rows } = Counts::merged(states, results, &mut Spellings::default())?;
        let mut emphases: Vec<_> = terms.iter().map(|term| shingle.emphasis(term)).collect();
        let mut sets: Vec<Box<[_]>> =
            rows.into_par_iter().map(|row| row.terms().collect()).collect();
        // A text without any word, such as a row of emoji, is one term by itself.
        let mut wordless = HashMap::new();
        for (set, record) in
            sets.iter_mut().zip(records.iter().chain(others.iter().map(|other| &other.record)))
        {
            if set.is_empty() && record.lengths.iter().any(|&length| length > 0) {
                let next = (emphases.len() + wordless.len()) as TermId;
                *set = [*wordless.entry(record.checksum).or_insert(next)].into();
            }
        }
        emphases.resize(emphases.len() + wordless.len(), 1.0);
        Ok((Self::new(sets, &emphases), records))
    }

    /// The single words that some `fields` have in `rows`, or an even sample of them.
    /// The sets refer to positions in `rows`.
    pub(crate) fn from_counts(fields: &[&Counts], rows: &[usize]) -> Self {
        let mut emphases = Vec::new();
        let mut first_terms = Vec::new();
        for field in fields {
            first_terms.push(emphases.len() as TermId);
            let emphasis =
                |term: &str| if term.contains(' ') { 0.0 } else { Shingle::Words.emphasis(term) };
            emphases.extend(field.terms.iter().map(emphasis));
        }
        // In long texts, every second or third term tells copies apart as well, and sooner.
        let words = |(field, first): (&&Counts, &TermId)| -> usize {
            let terms = rows.iter().flat_map(|&row| field.rows[row].terms());
            terms.filter(|term| emphases[(first + term) as usize] > 0.0).count()
        };
        let mean = fields.iter().zip(&first_terms).map(words).sum::<usize>() / rows.len().max(1);
        let step = (mean / ENOUGH_WORDS).max(1) as TermId;
        let set = |&row: &usize| {
            let terms = fields
                .iter()
                .zip(&first_terms)
                .flat_map(|(field, first)| field.rows[row].terms().map(move |term| first + term));
            terms.filter(|&term| term % step == 0 && emphases[term as usize] > 0.0).collect()
        };
        Self::new(rows.par_iter().map(set).collect(), &emphases)
    }

    /// `documents` have sorted terms, and there is an emphasis for each term.
    pub(super) fn new(documents: Vec<Box<[TermId]>>, emphases: &[f64]) -> Self {
        let mut distinct = distinct_sets(documents);
        // Copies count once, or they would make their own words common.
        let mut frequencies = vec![0; emphases.len()];
        for &term in distinct.iter().flat_map(|(set, _)| set) {
            frequencies[term as usize] += 1;
        }
        let weigh = |term: usize| {
            // The usual square of the IDF would let one id outweigh the hundred words that many
            // near copies share, and have thereby made common.
            let idf = Idf::Smooth.weight(distinct.len(), frequencies[term]);
            ((WEIGHT_SCALE * emphases[term].powi(2) * idf) as u32, term)
        };
        let present = (0..emphases.len()).filter(|&term| frequencies[term] > 0);
        let mut order: Vec<_> = present.map(weigh).collect();
        order.par_sort_unstable_by(|a, b| b.cmp(a));
        let mut ranks = frequencies;
        for (rank, &(_, term)) in (0..).zip(&order) {
            ranks[term] = rank;
        }
        let weights: Vec<_> = order.into_iter().map(|(weight, _)| weight).collect();
        distinct.par_iter_mut().for_each(|(set, _)| {
            set.iter_mut().for_each(|term| *term = ranks[*term as usize]);
            set.sort_unstable();
        });
        let total =
            |set: &[TermId]| set.iter().map(|&term| u64::from(weights[term as usize])).sum::<u64>();
        distinct.par_sort_by_cached_key(|(set, _)| total(set));
        let totals = distinct.par_iter().map(|(set, _)| total(set)).collect();
        let (sets, rows) = distinct.into_iter().unzip();
        Self { sets, weights, totals, rows }
    }

    pub(super) fn weight(&self, term: TermId) -> u64 {
        self.weights[term as usize].into()
    }

    /// The cosine of two sets that share terms of so much weight.
    pub(super) fn cosine(&self, a: usize, b: usize, shared: u64) -> f64 {
        shared as f64 / (self.totals[a] as f64 * self.totals[b] as f64).sqrt()
    }

    pub(super) fn similarity(&self, a: usize, b: usize) -> f64 {
        let mut left = &self.sets[a][..];
        let mut right = &self.sets[b][..];
        let mut shared = 0;
        while let ([first, left_rest @ ..], [second, right_rest @ ..]) = (left, right) {
            let order = first.cmp(second);
            if order == Ordering::Equal {
                shared += self.weight(*first);
            }
            if order.is_le() {
                left = left_rest;
            }
            if order.is_ge() {
                right = right_rest;
            }
        }
        self.cosine(a, b, shared)
    }

    /// The shortest start of a set that has a term of each other set which is at least so similar.
    /// Returns that, and the weight of the rest.
    pub(super) fn prefix(&self, set: usize, similarity: f64) -> (&[TermId], u64) {
        let terms = &self.sets[set];
        let mut rest = self.totals[set];
        let limit = rest as f64 * similarity * similarity * (1.0 - ROUNDING);
        let mut length = 0;
        while length < terms.len() && rest as f64 >= limit {
            rest -= self.weight(terms[length]);
            length += 1;
        }
        (&terms[..length], rest)
    }
}

/// Each set that is not empty, with the documents that have it.
fn distinct_sets(documents: Vec<Box<[TermId]>>) -> Vec<(Box<[TermId]>, Vec<usize>)> {
    let hashed = documents.into_par_iter().enumerate().filter(|(_, set)| !set.is_empty());
    let mut hashed: Vec<_> =
        hashed.map(|(row, set)| (xxh3_64(bytemuck::cast_slice(&set)), set, row)).collect();
    hashed.par_sort_unstable();
    let mut distinct: Vec<(Box<[TermId]>, Vec<usize>)> = Vec::new();
    for (_, set, row) in hashed {
        match distinct.last_mut() {
            Some((last, rows)) if *last == set => rows.push(row),
            _ => distinct.push((set, vec![row])),
        }
    }
    distinct
}
