//! Documents as vectors from a sentence encoder: one for the opening, and one for each later passage.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Once;

use rayon::prelude::*;
use scp_base::cache::Cache;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::{inform, parallel, warn};

use super::embedding_cache::{EmbeddingCache, Vector, key_of};
use super::language_warning::ONLY_ENGLISH;
use super::passages::{PASSAGE_BYTES, is_designation, passages, without_designations};
pub(super) use super::similarity::Similarities;
use super::{Index, Subject, language_warning};
use crate::encoder::Encoder;

/// Few texts take fewer bytes for a token, so the encoder has read this far when it stops.
const BYTES_PER_TOKEN: usize = 3;
/// Where most documents are no longer than this, as abstracts are, an opening is as much as the
/// encoder takes. In longer ones it is the first passage, which says best what they are about.
const ABSTRACT_BYTES: u64 = 2500;
/// A corpus of up to this many bytes takes no longer than a hybrid search's best hits.
const SMALL_CORPUS: u64 = 64 << 10;

pub struct Embeddings {
    encoder: Encoder,
    cache: EmbeddingCache,
    has_abstracts: bool,
    /// By document, if the corpus has been read whole.
    pub(super) all: Option<Vec<Embedded>>,
    query_warning: Once,
}

/// How a document's text is divided.
pub(super) struct Division {
    opening: Range<usize>,
    /// The passages within the opening, and those that go beyond it.
    pub early: Vec<Range<usize>>,
    pub later: Vec<Range<usize>>,
}

/// Each vector is of unit length, or of zeros if there is no text.
pub(super) struct Embedded {
    pub opening: Vector,
    /// Some or all of the later passages.
    pub later: Vec<(Range<usize>, Vector)>,
    /// How many passages the document has.
    pub passages: usize,
    /// Whether the opening stands for most of it.
    pub is_abstract: bool,
}

impl Embeddings {
    /// With `reads_all`, or for a small corpus, this embeds every passage that the cache lacks. Each
    /// vector is added to it at once, so that no work is lost.
    pub fn new(
        index: &Index,
        encoder: Encoder,
        encoder_name: &str,
        cache: Option<&Cache>,
        reads_all: bool,
        context: &Context,
    ) -> Result<Self> {
        if encoder.is_for_english() {
            language_warning::warn_of_languages(index, context)?;
        }
        let cache = EmbeddingCache::open(cache, &encoder, encoder_name, context);
        let lengths = index.documents().iter().map(|document| document.text.length);
        let has_abstracts =
            2 * lengths.clone().filter(|&length| length <= ABSTRACT_BYTES).count() >= lengths.len();
        let mut embeddings =
            Self { encoder, cache, has_abstracts, all: None, query_warning: Once::new() };
        if reads_all || lengths.sum::<u64>() <= SMALL_CORPUS {
            embeddings.all = Some(embeddings.embed_all(index, context)?);
        }
        Ok(embeddings)
    }

    fn embed_all(&self, index: &Index, context: &Context) -> Result<Vec<Embedded>> {
        let rows = 0..index.documents().len();
        let mut queued = HashSet::new();
        let mut missing = Vec::new();
        for row in rows.clone() {
            let text = index.text(row)?;
            let id = &index.documents()[row].id;
            let Division { opening, later, .. } = self.divide(index, row, &text);
            let keys = [opening].into_iter().chain(later).map(|part| {
                key_of(&without_designations(&text[part], designation_prefix(index, id)))
            });
            let count = keys.filter(|&key| !self.cache.has(key) && queued.insert(key)).count();
            missing.extend((count > 0).then_some((row, count as u64)));
        }
        if !missing.is_empty() {
            let passages = missing.iter().map(|(_, count)| count).sum();
            inform!(
                context,
                "embedding {} of {} documents, in {passages} passages; an interrupted run continues where it stopped",
                missing.len(),
                rows.len()
            );
            context.begin("embedding", Some(passages));
        }
        let whole = |row: usize| self.embed_document(index, row, |_, later| Ok(later));
        let embed = |(): &mut (), (row, count)| {
            context.check()?;
            whole(row).map(|_| context.advance(count))
        };
        parallel::map_with_state(missing.into_iter().map(Ok), || (), embed)?;
        rows.into_par_iter().map(whole).collect()
    }

    pub(super) fn divide(&self, index: &Index, row: usize, text: &str) -> Division {
        let mut early = passages(text, text.len() - index.body(row, text).len(), PASSAGE_BYTES);
        let first_end = early.first().map_or(text.len(), |first| first.end);
        let read = self.encoder.max_tokens().saturating_mul(BYTES_PER_TOKEN);
        let end = if self.has_abstracts { read } else { first_end.min(read) };
        let later = early.split_off(early.partition_point(|passage| passage.end <= end));
        let id_line =
            text.strip_prefix(&index.documents()[row].id).and_then(|rest| rest.strip_prefix('\n'));
        let start = id_line.map_or(0, |rest| text.len() - rest.len()).min(first_end);
        Division {
            opening: start..if self.has_abstracts { text.len() } else { first_end },
            early,
            later,
        }
    }

    /// The opening, and those of the later passages of the text that `choose` keeps.
    pub(super) fn embed_document(
        &self,
        index: &Index,
        row: usize,
        choose: impl FnOnce(&str, Vec<Range<usize>>) -> Result<Vec<Range<usize>>>,
    ) -> Result<Embedded> {
        let text = index.text(row)?;
        let Division { opening, early, later } = self.divide(index, row, &text);
        let passages = early.len() + later.len();
        let embed = |part: Range<usize>| self.embed_part(index, row, &text[part]);
        let later =
            choose(&text, later)?.into_par_iter().map(|part| Ok((part.clone(), embed(part)?)));
        let is_abstract = self.has_abstracts && text.len() as u64 <= ABSTRACT_BYTES;
        Ok(Embedded {
            later: later.collect::<Result<_>>()?,
            opening: embed(opening)?,
            passages,
            is_abstract,
        })
    }

    /// Some of the text of the document in `row`.
    pub(super) fn embed_part(&self, index: &Index, row: usize, part: &str) -> Result<Vector> {
        self.embed(&without_designations(
            part,
            designation_prefix(index, &index.documents()[row].id),
        ))
    }

    pub(super) fn embed(&self, text: &str) -> Result<Vector> {
        self.cache.embed(&self.encoder, text)
    }

    /// `words` are those of a subject that is a text, without its operators.
    pub(super) fn embed_subject(
        &self,
        index: &Index,
        subject: &Subject,
        words: &str,
        context: &Context,
    ) -> Result<Vector> {
        match subject {
            Subject::Text(_) => {
                if self.encoder.is_for_english()
                    && let Some(warning) = language_warning::query_warning(words)
                {
                    self.query_warning.call_once(
                        || warn!(context, "{warning}, {ONLY_ENGLISH}"; language_warning::HINT),
                    );
                }
                Ok(self.encoder.embed_query(words)?.into())
            }
            Subject::Like(row) => {
                Ok(self.embed_document(index, *row, |_, _| Ok(Vec::new()))?.opening)
            }
            Subject::Draft { text, .. } => {
                // The first document's id shows how those of the corpus are named.
                Ok(self
                    .encoder
                    .embed_document(&without_designations(
                        text,
                        designation_prefix(index, &index.documents()[0].id),
                    ))?
                    .into())
            }
        }
    }
}

/// The profile's, for a document whose own `id` is such a name. Other pages speak of many things.
fn designation_prefix(index: &Index, id: &str) -> Option<&'static str> {
    index.profile().designation_prefix.filter(|prefix| is_designation(id, prefix))
}
