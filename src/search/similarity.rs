//! How near each document is to a query in meaning: as near as its nearest part.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use rayon::prelude::*;

use super::embedding_cache::Vector;
use super::embeddings::{Embedded, knob};
use super::highlights::Highlighter;
use super::passages::{SENTENCE_BYTES, passages};
use super::searcher::best;
use super::snippet::Snippet;
use super::{Embeddings, Index, Method, Subject};
use crate::encoder::dot;
use crate::error::{Error, Result};

/// A long text has many chances to match, so a later passage loses this share of its cosine for
/// each factor of e in their number.
const LATER_DISCOUNT: f32 = 0.06;
/// A tag adds this share of what its cosine has above the floor, which unrelated words reach.
const TAG_WEIGHT: f32 = 0.3;
const TAG_FLOOR: f32 = 0.2;
/// A hybrid search reads the opening of this many of the best documents by words, and of the first
/// half of them also the passage with the most words.
const RERANKED: usize = 100;
/// One sentence can be lost in its passage, so this many of the best documents are read more closely,
/// if they have at least so many passages.
const READ_CLOSELY: usize = 10;
const MIN_PASSAGES_TO_READ_CLOSELY: usize = 5;

pub struct Similarities<'a> {
    embeddings: &'a Embeddings,
    query: Vector,
    /// By document, from 0 to 1. It is zero too where it was not worked out.
    pub scores: Vec<f64>,
    /// By document, its nearest passage, unless that is the opening.
    nearest: Vec<Option<Range<usize>>>,
}

impl Embeddings {
    /// Compares the subject with every document. `words` are its own, without operators.
    pub fn of_all(
        &self,
        index: &Index,
        subject: &Subject,
        words: &str,
    ) -> Result<Similarities<'_>> {
        let not_read = || {
            Error::usage("the documents have not been embedded")
                .with_hint("start with `method=semantic`")
        };
        let all = self.all.as_ref().ok_or_else(not_read)?;
        let mut found = self.nothing_compared(index, subject, words)?;
        for (row, document) in all.iter().enumerate() {
            found.compare(row, document);
        }
        for (row, _) in best(&found.scores, READ_CLOSELY) {
            if all[row].passages >= MIN_PASSAGES_TO_READ_CLOSELY {
                found.read_closely(index, row, &all[row])?;
            }
        }
        found.add_tags(index).map(|()| found)
    }

    /// Compares it with the best documents `by_words` only, unless the corpus has been read whole.
    pub fn of_best(
        &self,
        index: &Index,
        subject: &Subject,
        words: &str,
        by_words: &[f64],
        highlighters: &[Highlighter<'_>],
    ) -> Result<Similarities<'_>> {
        if self.all.is_some() {
            return self.of_all(index, subject, words);
        }
        let depth = knob("K_R", RERANKED as f32) as usize;
        let embed = |(rank, (row, _)): (usize, (usize, f64))| {
            let with_most_words = |text: &str, later: Vec<Range<usize>>| {
                let weigh = |passage: &Range<usize>| {
                    highlighters[index.language_index(row)].weight_of(row, &text[passage.clone()])
                };
                let weights: Vec<_> = later
                    .iter()
                    .filter(|_| rank < RERANKED / 2)
                    .map(weigh)
                    .collect::<Result<_>>()?;
                Ok(best(&weights, 1).into_iter().map(|(at, _)| later[at].clone()).collect())
            };
            Ok((row, self.embed_document(index, row, with_most_words)?))
        };
        let documents: Vec<_> =
            best(by_words, depth).into_par_iter().enumerate().map(embed).collect::<Result<_>>()?;
        let mut found = self.nothing_compared(index, subject, words)?;
        for (row, document) in documents {
            found.compare(row, &document);
        }
        found.add_tags(index).map(|()| found)
    }

    fn nothing_compared(
        &self,
        index: &Index,
        subject: &Subject,
        words: &str,
    ) -> Result<Similarities<'_>> {
        let (query, count) = (self.embed_subject(index, subject, words)?, index.documents().len());
        Ok(Similarities {
            embeddings: self,
            query,
            scores: vec![0.0; count],
            nearest: vec![None; count],
        })
    }
}

impl Similarities<'_> {
    fn compare(&mut self, row: usize, document: &Embedded) {
        self.offer(row, dot(&self.query, &document.opening), None);
        let share = later_share(document.passages);
        for (passage, vector) in &document.later {
            self.offer(row, share * dot(&self.query, vector), Some(passage));
        }
    }

    fn offer(&mut self, row: usize, cosine: f32, passage: Option<&Range<usize>>) {
        if f64::from(cosine) > self.scores[row] {
            (self.scores[row], self.nearest[row]) = (cosine.min(1.0).into(), passage.cloned());
        }
    }

    /// Compares each sentence of the document's nearest later passage.
    fn read_closely(&mut self, index: &Index, row: usize, document: &Embedded) -> Result<()> {
        let cosine = |(_, vector): &&(_, Vector)| dot(&self.query, vector);
        let Some((passage, _)) =
            document.later.iter().max_by(|a, b| cosine(a).total_cmp(&cosine(b)))
        else {
            return Ok(());
        };
        let text = index.text(row)?;
        let sentences = passages(&text[..passage.end], passage.start, SENTENCE_BYTES);
        let share = later_share(document.passages * sentences.len());
        for sentence in sentences {
            let vector = self.embeddings.embed_part(index, row, &text[sentence])?;
            self.offer(row, share * dot(&self.query, &vector), Some(passage));
        }
        Ok(())
    }

    /// `lizard` is near the tag `reptile`, which the text may never say.
    fn add_tags(&mut self, index: &Index) -> Result<()> {
        let rows = (0..self.scores.len()).filter(|&row| self.scores[row] > 0.0);
        let tags: BTreeSet<_> = rows
            .flat_map(|row| &index.documents()[row].tags)
            .filter(|tag| !tag.starts_with('_'))
            .collect();
        let weight = knob("K_T", TAG_WEIGHT);
        let gain = |tag: &String| {
            let cosine = dot(&self.query, &self.embeddings.embed(&str::replace(tag, '-', " "))?);
            Ok(f64::from(weight * (cosine - TAG_FLOOR).max(0.0)))
        };
        let gains: HashMap<&String, f64> = tags
            .into_par_iter()
            .map(|tag| gain(tag).map(|gain| (tag, gain)))
            .collect::<Result<_>>()?;
        for (score, document) in
            self.scores.iter_mut().zip(index.documents()).filter(|(score, _)| **score > 0.0)
        {
            *score = (*score + document.tags.iter().filter_map(|tag| gains.get(tag)).sum::<f64>())
                .min(1.0);
        }
        Ok(())
    }

    /// The passage that matched. Within the opening, a hybrid search shows the words if it has any.
    pub fn snippet(
        &self,
        index: &Index,
        row: usize,
        highlighter: &Highlighter<'_>,
        method: Method<'_>,
    ) -> Result<Snippet> {
        if self.nearest[row].is_some() {
            return highlighter.snippet(row, self.nearest[row].clone());
        }
        let text = index.text(row)?;
        let early = self.embeddings.divide(index, row, &text).early;
        if matches!(method, Method::Hybrid(_))
            && let by_words =
                highlighter.snippet(row, early.first().filter(|_| early.len() == 1).cloned())?
            && !by_words.matches.is_empty()
        {
            return Ok(by_words);
        }
        let mut nearest = (f32::MIN, early.first());
        for passage in early.iter().filter(|_| early.len() > 1) {
            let cosine =
                dot(&self.query, &self.embeddings.embed_part(index, row, &text[passage.clone()])?);
            if cosine > nearest.0 {
                nearest = (cosine, Some(passage));
            }
        }
        highlighter.snippet(row, nearest.1.cloned())
    }
}

fn later_share(passages: usize) -> f32 {
    (1.0 - knob("K_D", LATER_DISCOUNT) * (passages as f32).ln()).max(0.5)
}
