//! How near each document is to a query in meaning: as near as its nearest part.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use rayon::prelude::*;

use scp_base::error::{Error, Result};

use super::embedding_cache::Vector;
use super::embeddings::Embedded;

use super::passages::{SENTENCE_BYTES, passages};
use super::searcher::Search;
use super::snippet::Snippet;
use super::top_rows::top_rows;
use super::{Embeddings, Index, Method};
use crate::encoder::dot;

/// A long text has many chances to match, so a later passage loses this share of its cosine for
/// each factor of e in their number.
const LATER_DISCOUNT: f32 = 0.06;
/// The end of an abstract seldom says what its opening does not.
const ABSTRACT_DISCOUNT: f32 = 0.15;
/// A tag adds this share of what its cosine has above the floor, which unrelated words reach.
const TAG_WEIGHT: f32 = 0.3;
const TAG_FLOOR: f32 = 0.2;
/// A hybrid search reads the opening of this many of the best documents by words, and of the first
/// half of them also the passage with the most words.
const RERANKED: usize = 100;
/// One sentence can be lost in its passage, so this many of the best documents are rescored by sentence,
/// if they have at least so many passages.
const RESCORED_BY_SENTENCE: usize = 10;
const MIN_PASSAGES_TO_RESCORE: usize = 5;

pub struct Similarities<'a> {
    embeddings: &'a Embeddings,
    query: Vector,
    /// By document, from 0 to 1. It is zero too where it was not worked out.
    pub scores: Vec<f64>,
    /// By document, the highest cosine before any discount, and its passage unless that is the opening.
    nearest: Vec<(f32, Option<Range<usize>>)>,
}

impl Embeddings {
    /// Compares the query with every document.
    pub(super) fn compare_all(&self, search: &Search<'_>) -> Result<Similarities<'_>> {
        let index = search.index;
        let not_read = || {
            Error::usage("the documents have not been embedded")
                .with_hint("start with `method=semantic`")
        };
        let all = self.all.as_ref().ok_or_else(not_read)?;
        let mut found = self.nothing_compared(search)?;
        for (row, document) in all.iter().enumerate() {
            found.compare(row, document);
        }
        for (row, _) in top_rows(&found.scores, RESCORED_BY_SENTENCE) {
            if all[row].passages >= MIN_PASSAGES_TO_RESCORE {
                found.rescore_by_sentence(index, row, &all[row])?;
            }
        }
        found.add_tags(index).map(|()| found)
    }

    /// Compares the query with the top documents `by_words` only, unless the corpus has been read whole.
    pub(super) fn compare_top(
        &self,
        search: &Search<'_>,
        by_words: &[f64],
    ) -> Result<Similarities<'_>> {
        if self.all.is_some() {
            return self.compare_all(search);
        }
        let index = search.index;
        let embed = |(rank, (row, _)): (usize, (usize, f64))| {
            let with_most_words = |text: &str, later: Vec<Range<usize>>| {
                if rank >= RERANKED / 2 {
                    return Ok(Vec::new());
                }
                let weigh = |passage: &Range<usize>| {
                    search.highlighter(row).weight_of(row, &text[passage.clone()])
                };
                let weights: Vec<_> = later.iter().map(weigh).collect::<Result<_>>()?;
                Ok(top_rows(&weights, 1).into_iter().map(|(at, _)| later[at].clone()).collect())
            };
            Ok((row, self.embed_document(index, row, with_most_words)?))
        };
        let documents: Vec<_> = top_rows(by_words, RERANKED)
            .into_par_iter()
            .enumerate()
            .map(embed)
            .collect::<Result<_>>()?;
        let mut found = self.nothing_compared(search)?;
        for (row, document) in documents {
            found.compare(row, &document);
        }
        found.add_tags(index).map(|()| found)
    }

    fn nothing_compared(&self, search: &Search<'_>) -> Result<Similarities<'_>> {
        let Search { index, query, parsed, context, .. } = *search;
        let query = self.embed_subject(index, query.subject, &parsed.text, context)?;
        let count = index.documents().len();
        Ok(Similarities {
            embeddings: self,
            query,
            scores: vec![0.0; count],
            nearest: vec![(0.0, None); count],
        })
    }
}

impl Similarities<'_> {
    fn compare(&mut self, row: usize, document: &Embedded) {
        self.compare_part(row, &document.opening, 1.0, None);
        let share = later_share(document, 1);
        for (passage, vector) in &document.later {
            self.compare_part(row, vector, share, Some(passage));
        }
    }

    fn compare_part(
        &mut self,
        row: usize,
        vector: &Vector,
        share: f32,
        passage: Option<&Range<usize>>,
    ) {
        let cosine = dot(&self.query, vector).min(1.0);
        self.scores[row] = self.scores[row].max((share * cosine).into());
        if cosine > self.nearest[row].0 {
            self.nearest[row] = (cosine, passage.cloned());
        }
    }

    /// Compares each sentence of the document's nearest later passage.
    fn rescore_by_sentence(
        &mut self,
        index: &Index,
        row: usize,
        document: &Embedded,
    ) -> Result<()> {
        let cosine = |(_, vector): &&(_, Vector)| dot(&self.query, vector);
        let Some((passage, _)) =
            document.later.iter().max_by(|a, b| cosine(a).total_cmp(&cosine(b)))
        else {
            return Ok(());
        };
        let text = index.text(row)?;
        let sentences = passages(&text[..passage.end], passage.start, SENTENCE_BYTES);
        let share = later_share(document, sentences.len());
        for sentence in sentences {
            let vector = self.embeddings.embed_part(index, row, &text[sentence])?;
            self.compare_part(row, &vector, share, Some(passage));
        }
        Ok(())
    }

    /// `lizard` is near the tag `reptile`, which the text may never say.
    fn add_tags(&mut self, index: &Index) -> Result<()> {
        let rows = (0..self.scores.len()).filter(|&row| self.scores[row] > 0.0);
        let tags: BTreeSet<_> = rows
            .flat_map(|row| &index.documents()[row].metadata.tags)
            .filter(|tag| !index.profile().is_hidden_tag(tag))
            .collect();
        let gain = |tag: &String| {
            let cosine = dot(&self.query, &self.embeddings.embed(&str::replace(tag, '-', " "))?);
            Ok(f64::from(TAG_WEIGHT * (cosine - TAG_FLOOR).max(0.0)))
        };
        let gains: HashMap<&String, f64> = tags
            .into_par_iter()
            .map(|tag| gain(tag).map(|gain| (tag, gain)))
            .collect::<Result<_>>()?;
        for (score, document) in
            self.scores.iter_mut().zip(index.documents()).filter(|(score, _)| **score > 0.0)
        {
            *score = (*score
                + document.metadata.tags.iter().filter_map(|tag| gains.get(tag)).sum::<f64>())
            .min(1.0);
        }
        Ok(())
    }

    /// The passage that matched. Within the opening, a hybrid search shows the words if it has any.
    pub fn snippet(&self, search: &Search<'_>, row: usize) -> Result<Snippet> {
        let index = search.index;
        let highlighter = search.highlighter(row);
        if let (_, passage @ Some(_)) = &self.nearest[row] {
            return highlighter.snippet(row, passage.clone());
        }
        let text = index.text(row)?;
        let early = self.embeddings.divide(index, row, &text).early;
        if matches!(search.query.method, Method::Hybrid(_))
            && let by_words =
                highlighter.snippet(row, (early.len() == 1).then(|| early[0].clone()))?
            && !by_words.matches.is_empty()
        {
            return Ok(by_words);
        }
        if early.len() <= 1 {
            return highlighter.snippet(row, early.first().cloned());
        }
        let mut nearest = (f32::MIN, early.first());
        for passage in &early {
            let cosine =
                dot(&self.query, &self.embeddings.embed_part(index, row, &text[passage.clone()])?);
            if cosine > nearest.0 {
                nearest = (cosine, Some(passage));
            }
        }
        highlighter.snippet(row, nearest.1.cloned())
    }
}

/// What is kept of the cosine of a later part, where each passage has `parts` of them.
fn later_share(document: &Embedded, parts: usize) -> f32 {
    let discount = if document.is_abstract { ABSTRACT_DISCOUNT } else { LATER_DISCOUNT };
    (1.0 - discount * ((document.passages * parts) as f32).ln()).max(0.5)
}
