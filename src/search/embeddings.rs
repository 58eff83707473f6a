//! Search by meaning: passages and queries as vectors from a sentence encoder.
//!
//! A document is its opening, which is as much as the encoder takes, and then each later passage.
//! Its similarity to a query is that of the nearest of them.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;
use std::sync::Once;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::embedding_cache::{EmbeddingCache, Vector};
use super::highlights::Highlighter;
use super::passages::passages;
use super::searcher::best;
use super::snippet::Snippet;
use super::{Index, Method, Subject, language_warning};
use crate::cache::Cache;
use crate::encoder::{DEFAULT_MODEL, Encoder, default_encoder, dot};
use crate::error::Result;
use crate::parallel;
use crate::progress::Progress;

/// Few texts take fewer bytes for a token, so the encoder has read this far when it stops.
const BYTES_PER_TOKEN: usize = 3;
/// What a later passage's similarity is multiplied by. A long text has many chances to match.
const LATER_PASSAGE: f32 = 0.9;
/// A hybrid search reads this many of the best documents by words.
const RERANKED: usize = 50;
/// A corpus of up to this many bytes takes no longer than those, so it is read whole.
const SMALL_CORPUS: u64 = 64 << 10;

fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(default)
}

pub struct Embeddings {
    encoder: Encoder,
    cache: EmbeddingCache,
    /// By document, its opening and its later passages, if the corpus has been read whole.
    all: Option<Vec<Vec<Part>>>,
    query_warning: Once,
}

#[derive(Clone)]
struct Part {
    /// `None` for the opening.
    passage: Option<Range<usize>>,
    /// Of unit length, or of zeros if there is no text.
    vector: Vector,
}

/// How near each document is to one query.
pub struct Similarities<'a> {
    embeddings: &'a Embeddings,
    query: Vector,
    /// By document: a cosine, or zero where that is negative or was not worked out.
    pub scores: Vec<f64>,
    /// By document, its nearest passage, unless that is the opening.
    nearest: Vec<Option<Range<usize>>>,
}

impl Embeddings {
    /// With `reads_all`, or for a small corpus, this embeds every passage that the cache lacks. Each
    /// vector is added to it at once, so that no work is lost.
    pub fn of(
        index: &Index,
        folder: Option<&Path>,
        reads_all: bool,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let cache = Cache::from_env()?;
        let (encoder, name) = match folder {
            Some(folder) => {
                let name = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
                (Encoder::load(folder)?, name.display().to_string())
            }
            None => (default_encoder(cache.as_ref(), progress)?, DEFAULT_MODEL.name.to_owned()),
        };
        if encoder.is_for_english() {
            language_warning::warn_of_languages(index)?;
        }
        let cache = EmbeddingCache::open(cache.as_ref(), &encoder, &name);
        let mut embeddings = Self { encoder, cache, all: None, query_warning: Once::new() };
        if reads_all
            || index.documents().iter().map(|it| it.text.length).sum::<u64>() <= SMALL_CORPUS
        {
            embeddings.all = Some(embeddings.embed_all(index, progress)?);
        }
        Ok(embeddings)
    }

    fn embed_all(&self, index: &Index, progress: &dyn Progress) -> Result<Vec<Vec<Part>>> {
        let (rows, mut queued) = (0..index.documents().len(), HashSet::new());
        let mut missing = Vec::new();
        for row in rows.clone() {
            let text = index.text(row)?;
            let later =
                self.later_passages(index, row, &text).into_iter().map(|passage| &text[passage]);
            let keys = [&*text].into_iter().chain(later).map(|text| xxh3_64(text.as_bytes()));
            let count = keys.filter(|&key| !self.cache.has(key) && queued.insert(key)).count();
            missing.extend((count > 0).then_some((row, count as u64)));
        }
        if !missing.is_empty() {
            let passages = missing.iter().map(|(_, count)| count).sum();
            tracing::info!(
                "embedding {} of {} documents, in {passages} passages; an interrupted run continues where it stopped",
                missing.len(),
                rows.len()
            );
            progress.begin("embedding", Some(passages));
        }
        let parts = |row: usize| {
            let text = index.text(row)?;
            self.parts(&text, self.later_passages(index, row, &text))
        };
        let embed = |(): &mut (), (row, count)| parts(row).map(|_| progress.advance(count));
        parallel::map_with_state(missing.into_iter().map(Ok), || (), embed)?;
        rows.into_par_iter().map(parts).collect()
    }

    fn opening_end(&self) -> usize {
        self.encoder.max_tokens().saturating_mul(BYTES_PER_TOKEN)
    }

    fn later_passages(&self, index: &Index, row: usize, text: &str) -> Vec<Range<usize>> {
        let mut later = passages(text, text.len() - index.body(row, text).len());
        later.retain(|passage| passage.end > self.opening_end());
        later
    }

    /// The opening, and then each of `later`.
    fn parts(&self, text: &str, later: Vec<Range<usize>>) -> Result<Vec<Part>> {
        let part = |passage: Option<Range<usize>>| {
            Ok(Part { vector: self.embed(passage.clone().map_or(text, |it| &text[it]))?, passage })
        };
        [None].into_par_iter().chain(later.into_par_iter().map(Some)).map(part).collect()
    }

    fn embed(&self, text: &str) -> Result<Vector> {
        self.cache.get_or_make(xxh3_64(text.as_bytes()), || self.encoder.embed_document(text))
    }

    /// `words` are those of a subject that is a text, without its operators.
    fn compare(&self, index: &Index, subject: &Subject, words: &str) -> Result<Similarities<'_>> {
        let query = match subject {
            Subject::Text(_) => {
                if let Some(warning) =
                    language_warning::of_query(words).filter(|_| self.encoder.is_for_english())
                {
                    self.query_warning.call_once(|| tracing::warn!("{warning}"));
                }
                self.encoder.embed_query(words)?.into()
            }
            Subject::Like(row) => self.embed(&index.text(*row)?)?,
            Subject::Draft { text, .. } => self.encoder.embed_document(text)?.into(),
        };
        let count = index.documents().len();
        Ok(Similarities {
            embeddings: self,
            query,
            scores: vec![0.0; count],
            nearest: vec![None; count],
        })
    }

    /// Compares the subject with every document.
    pub fn of_all(
        &self,
        index: &Index,
        subject: &Subject,
        words: &str,
    ) -> Result<Similarities<'_>> {
        let all = self.all.as_ref().ok_or_else(|| {
            crate::error::Error::usage("the documents have not been embedded")
                .with_hint("start with `method=semantic`")
        })?;
        let mut similarities = self.compare(index, subject, words)?;
        for (row, parts) in all.iter().enumerate() {
            similarities.note(row, parts);
        }
        Ok(similarities)
    }

    /// Compares it with the best documents `by_words`: the opening of each, and its passage with the most words.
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
        let parts = |(row, _): (usize, f64)| {
            let text = index.text(row)?;
            let highlighter = &highlighters[index.language_index(row)];
            let mut weights = Vec::new();
            let later = self.later_passages(index, row, &text);
            for passage in &later {
                weights.push(highlighter.weight_of(row, &text[passage.clone()])?);
            }
            let chosen = best(&weights, knob("K_LATER", 1.0) as usize)
                .into_iter()
                .map(|(at, _)| later[at].clone());
            Ok((row, self.parts(&text, chosen.collect())?))
        };
        let found: Vec<_> = best(by_words, knob("K_R", RERANKED as f32) as usize)
            .into_par_iter()
            .map(parts)
            .collect::<Result<_>>()?;
        let mut similarities = self.compare(index, subject, words)?;
        for (row, parts) in found {
            similarities.note(row, &parts);
        }
        Ok(similarities)
    }
}

impl Similarities<'_> {
    fn note(&mut self, row: usize, parts: &[Part]) {
        let later = knob("K_LP", LATER_PASSAGE);
        for Part { passage, vector } in parts {
            let cosine =
                dot(&self.query, vector).min(1.0) * if passage.is_some() { later } else { 1.0 };
            if f64::from(cosine) > self.scores[row] {
                (self.scores[row], self.nearest[row]) = (cosine.into(), passage.clone());
            }
        }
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
        if matches!(method, Method::Hybrid(_))
            && let by_words = highlighter.snippet(row, None)?
            && !by_words.matches.is_empty()
        {
            return Ok(by_words);
        }
        let text = index.text(row)?;
        let mut early = passages(&text, text.len() - index.body(row, &text).len());
        early.retain(|passage| passage.start < self.embeddings.opening_end());
        let mut cosines = vec![1.0; early.len().min(1)];
        if early.len() > 1 {
            let cosine = |it: &Range<usize>| {
                Ok(2.0 + f64::from(dot(&self.query, &self.embeddings.embed(&text[it.clone()])?)))
            };
            cosines = early.iter().map(cosine).collect::<Result<_>>()?;
        }
        highlighter.snippet(row, best(&cosines, 1).first().map(|&(at, _)| early[at].clone()))
    }
}
