//! Answers queries from an index.

use std::path::Path;

use serde::Serialize;

use super::index::{Entry, Index};
use super::query::Subject;
use super::scoring::{bm25_half_point, bm25_idf, bm25_tf, fuse};
use super::semantic::Embeddings;
use super::sieve::Sieve;
use super::snippet::Snippet;
use crate::analysis::{
    ALL_WORDS_PATTERN, Analyzer, FunctionWord, Normalize, TermId, Unit, is_word_part,
};
use crate::error::Result;
use crate::parallel::PerThread;
use crate::progress::Progress;
use crate::tfidf::{KnownWords, Options, best};

/// BM25 stands a document's weightiest terms in for it, and snippets show those.
const TELLING_TERMS: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Bm25,
    Tfidf,
    Semantic,
    Hybrid,
}

/// A hit has one of the labels, if any are given, and all of the tags.
pub struct Filter<'a> {
    pub labels: &'a [String],
    pub tags: &'a [String],
}

impl Filter<'_> {
    pub fn admits(&self, entry: &Entry) -> bool {
        let is_same = |a: &String, b: &String| a.to_lowercase() == b.to_lowercase();
        (self.labels.is_empty()
            || self
                .labels
                .iter()
                .any(|wanted| entry.label.iter().any(|label| is_same(label, wanted))))
            && self.tags.iter().all(|wanted| entry.tags.iter().any(|tag| is_same(tag, wanted)))
    }
}

#[derive(Serialize)]
pub struct Hit {
    pub id: String,
    pub score: f64,
    pub title: Option<String>,
    pub label: Option<String>,
    #[serde(flatten)]
    pub snippet: Snippet,
}

pub struct Searcher<'a> {
    index: &'a Index,
    options: &'a Options,
    method: Method,
    analyzer: Analyzer,
    embeddings: Option<Embeddings>,
    half_points: Vec<f64>,
    admitted: Vec<usize>,
    words: PerThread<KnownWords>,
    /// Whether a query's function words are dropped, unless it has no others.
    pub drops_function_words: bool,
    pub makes_snippets: bool,
}

/// A query's distinct terms, each with its count.
type QueryTerms = Vec<(TermId, u32)>;

impl<'a> Searcher<'a> {
    /// A method that searches by meaning first embeds the documents that are not in the cache.
    pub fn new(
        index: &'a Index,
        options: &'a Options,
        method: Method,
        filter: &Filter<'_>,
        encoder: Option<&Path>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let entries = &index.head.entries;
        let mean_length =
            entries.iter().map(|entry| f64::from(entry.length)).sum::<f64>() / entries.len() as f64;
        Ok(Self {
            index,
            options,
            method,
            analyzer: Analyzer::new(&options.analyzer)?,
            embeddings: matches!(method, Method::Semantic | Method::Hybrid)
                .then(|| Embeddings::of(index, encoder, progress))
                .transpose()?,
            half_points: entries
                .iter()
                .map(|entry| bm25_half_point(entry.length, mean_length))
                .collect(),
            admitted: (0..entries.len()).filter(|&row| filter.admits(&entries[row])).collect(),
            words: PerThread::default(),
            drops_function_words: options.analyzer.unit == Unit::Word,
            makes_snippets: true,
        })
    }

    /// The best documents that score above zero. Ties go by document order.
    pub fn search(&self, subject: &Subject, top: usize) -> Result<Vec<Hit>> {
        let (terms, telling) = self.terms(subject)?;
        let is_other = |&row: &usize| !matches!(subject, Subject::Like(own) if *own == row);
        let rows = self.admitted.iter().copied().filter(is_other);
        let scores = match (&self.embeddings, self.method) {
            (Some(embeddings), Method::Hybrid) => {
                fuse(self.bm25(&telling), &embeddings.similarities(subject)?, rows.clone())
            }
            (Some(embeddings), _) => embeddings.similarities(subject)?,
            (None, Method::Tfidf) => self.cosine(&terms),
            (None, _) => self.bm25(&telling),
        };
        let ranked = best(rows.map(|row| (row, scores[row])), top);
        let sieve = self.sieve(&telling);
        ranked
            .into_iter()
            .filter(|&(_, score)| score > 0.0)
            .map(|(row, score)| {
                let Entry { id, title, label, .. } = &self.index.head.entries[row];
                let snippet = self.snippet(row, &telling, &sieve)?;
                Ok(Hit {
                    id: id.clone(),
                    score,
                    title: title.clone(),
                    label: label.clone(),
                    snippet,
                })
            })
            .collect()
    }

    /// All the query's terms, and those that matter most. They differ only for a whole document.
    fn terms(&self, subject: &Subject) -> Result<(QueryTerms, QueryTerms)> {
        let terms = match subject {
            Subject::Text(text) if self.drops_function_words => {
                self.count(&without_function_words(text))?
            }
            Subject::Text(text) => self.count(text)?,
            Subject::Like(row) => {
                let (all, known) = (self.count(&self.index.text(*row)?)?, &self.index.head.terms);
                // Numbers are rare, but two texts that share one are seldom alike.
                let has_meaning = |stem: &str| {
                    !stem.contains(char::is_numeric) && FunctionWord::of(stem).is_none()
                };
                let is_telling = |term| known.frequency(term) > 1 && has_meaning(known.term(term));
                let shared = all.iter().filter(|(term, _)| is_telling(*term));
                let weights = shared
                    .map(|&(term, count)| (term, f64::from(count).sqrt() * self.rarity(term)));
                let mut telling: QueryTerms =
                    best(weights, TELLING_TERMS).into_iter().map(|(term, _)| (term, 1)).collect();
                telling.sort_unstable();
                return Ok((all, telling));
            }
        };
        Ok((terms.clone(), terms))
    }

    fn count(&self, text: &str) -> Result<QueryTerms> {
        let mut terms = Vec::new();
        self.index.head.terms.find_in(
            text,
            &self.analyzer,
            &mut self.words.get().scratch,
            &mut terms,
        )?;
        terms.sort_unstable();
        Ok(terms.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect())
    }

    fn rarity(&self, term: TermId) -> f64 {
        bm25_idf(self.half_points.len(), self.index.head.terms.frequency(term))
    }

    fn bm25(&self, terms: &QueryTerms) -> Vec<f64> {
        let weights =
            terms.iter().map(|&(term, repeats)| (term, f64::from(repeats) * self.rarity(term)));
        self.accumulate(weights, |row, count| bm25_tf(count, self.half_points[row]))
    }

    fn cosine(&self, terms: &QueryTerms) -> Vec<f64> {
        let head = &self.index.head;
        let weight =
            |&(term, count): &(TermId, u32)| self.options.term_weight(count) * head.terms.idf(term);
        let norm = terms.iter().map(|term| weight(term).powi(2)).sum::<f64>().sqrt();
        // A weight above zero also means that neither norm is zero.
        let weights = terms
            .iter()
            .filter(|term| weight(term) > 0.0)
            .map(|term| (term.0, weight(term) / norm * head.terms.idf(term.0)));
        self.accumulate(weights, |row, count| {
            self.options.term_weight(count) / head.entries[row].norm
        })
    }

    /// By document, the sum over the terms of their weight times `share` of their count there.
    fn accumulate(
        &self,
        weights: impl Iterator<Item = (TermId, f64)>,
        share: impl Fn(usize, u32) -> f64,
    ) -> Vec<f64> {
        let mut scores = vec![0.0; self.half_points.len()];
        for (term, weight) in weights {
            for (row, count) in self.index.head.postings.of_term(term) {
                let Some(score) = scores.get_mut(row) else { break };
                *score += weight * share(row, count);
            }
        }
        scores
    }

    /// A lemma may start otherwise than its word does, and so may what a user's pattern finds in it.
    fn sieve(&self, terms: &QueryTerms) -> Sieve<'_> {
        let analyzer = &self.options.analyzer;
        let keeps_starts = analyzer.unit == Unit::Word
            && analyzer.normalize != Normalize::Lemma
            && analyzer.token_pattern == ALL_WORDS_PATTERN;
        if keeps_starts {
            Sieve::of(terms.iter().map(|&(term, _)| self.index.head.terms.term(term)))
        } else {
            Sieve::of([""])
        }
    }

    fn snippet(&self, row: usize, terms: &QueryTerms, sieve: &Sieve<'_>) -> Result<Snippet> {
        if !self.makes_snippets {
            return Ok(Snippet::default());
        }
        let (text, mut words) = (self.index.text(row)?, self.words.get());
        let weights: Vec<_> = terms.iter().map(|&(term, _)| self.rarity(term)).collect();
        Snippet::cut(self.index.body(row, &text), &weights, |word| {
            if !sieve.passes(word) {
                return Ok(None);
            }
            let (_, found) = words.look_up(word, &self.analyzer, &self.index.head.terms)?;
            Ok(found
                .iter()
                .find_map(|term| terms.binary_search_by_key(term, |&(term, _)| term).ok()))
        })
    }
}

/// They are in the index, so that `the who` can be found, but would only blur a question.
fn without_function_words(text: &str) -> String {
    let is_content = |word: &&str| {
        FunctionWord::of(&word.trim_matches(|c| !is_word_part(c)).to_lowercase()).is_none()
    };
    let content = text.split_whitespace().filter(is_content).collect::<Vec<_>>().join(" ");
    if content.contains(is_word_part) { content } else { text.into() }
}
