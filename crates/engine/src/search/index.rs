//! The inverted index, and the texts that snippets are cut from.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::OnceLock;

use scp_base::corpus::{Aliases, Metadata, Profile, Skipped};
use scp_base::error::Result;
use scp_base::parallel::{Pool, Pooled};
use serde::{Deserialize, Serialize};

use super::filter::SiftCache;
use super::ids::Ids;
use super::indexer::FieldStarts;
use super::postings::{self, Block, Posting, PostingList};
use super::scoring::{bm25_idf, bm25_k1, bm25_length_norm};
use super::storage::{Extent, Storage};
use super::word_list::WordList;
use crate::analysis::{Analyzer, Language, Scratch, TermId, TokenStream};
use crate::tfidf::{Options, TermDictionary, TermFrequency};

/// A scratch remembers each word that it meets, and a server meets new ones without end.
const MAX_SCRATCH_BYTES: usize = 1 << 20;
/// The lists of common terms stay decoded, up to this many postings in all. A short one is not worth it.
const KEPT_POSTINGS: usize = 1 << 21;
const SHORTEST_KEPT: u32 = 128;

pub fn default_options() -> Options {
    Options { tf: TermFrequency::Sublinear, ..Options::stems() }
}

/// This is also its layout in the file, so a change needs a new version there.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct StoredDocument {
    pub id: String,
    /// It lacks the date and `meta`, which [`Index::metadata`] adds.
    #[serde(with = "super::index_file::metadata")]
    pub metadata: Metadata,
    /// A position in [`Contents::languages`].
    pub(super) language: u8,
    /// The number of its terms.
    pub(super) length: u32,
    /// The Euclidean length of its TF-IDF row.
    pub(super) norm: f64,
    pub(super) starts: FieldStarts,
    /// Its heading, and then its body.
    pub(super) text: Extent,
    /// The bytes of the text that say what it is about start here, and end there.
    pub(super) body_start: usize,
    pub(super) subject_end: usize,
}

/// What every search needs, and where the rest is.
pub(super) struct Contents {
    /// A hash of the data and the program that this was built from.
    pub fingerprint: u128,
    /// Says which files were not read, for every search that uses this index.
    pub skipped: Skipped,
    pub profile: &'static Profile,
    pub aliases: Aliases,
    pub options: Options,
    pub documents: Vec<StoredDocument>,
    /// Those that documents were analyzed in; never empty.
    pub languages: Vec<Option<Language>>,
    pub terms: TermDictionary,
    pub blocks: Vec<Block>,
    /// Holds the [`WordList`].
    pub words: Block,
    pub details: Vec<Block>,
}

pub struct Index {
    pub(super) contents: Contents,
    pub(super) analyzer: Analyzer,
    pub(super) storage: Storage,
    pub(super) k1: f64,
    pub(super) length_norms: Vec<f64>,
    /// By row, for the scoring loop, which would miss the cache in `documents`.
    language_of_rows: Vec<u8>,
    rows_by_language: Vec<Vec<usize>>,
    /// By row, the texts that are not in the storage.
    texts: Vec<Option<String>>,
    /// By rising term, those that stay decoded.
    common_lists: Vec<(TermId, OnceLock<Vec<Posting>>)>,
    scratch: Pool<Scratch>,
    word_list: OnceLock<WordList>,
    ids: OnceLock<Ids>,
    pub(super) sift_cache: SiftCache,
}

impl Index {
    pub(super) fn new(
        contents: Contents,
        texts: Vec<Option<String>>,
        storage: Storage,
    ) -> Result<Self> {
        // A length is compared with those of its own language, which have as many terms for a word.
        let lengths = contents
            .documents
            .iter()
            .map(|document| (usize::from(document.language), document.length));
        let mut totals = vec![(0.0, 0.0); contents.languages.len()];
        for (language, length) in lengths.clone() {
            totals[language] = (totals[language].0 + f64::from(length), totals[language].1 + 1.0);
        }
        let postings: f64 = contents.terms.frequencies.iter().copied().map(f64::from).sum();
        let tokens: f64 = totals.iter().map(|(sum, _)| sum).sum();
        let k1 = bm25_k1(contents.options.analyzer.main_language(), tokens / postings.max(1.0));
        let norm = |(language, length): (usize, u32)| {
            let (sum, count) = totals[language];
            bm25_length_norm(k1, length, sum / count)
        };
        let mut rows_by_language = vec![Vec::new(); totals.len()];
        for (row, (language, _)) in lengths.clone().enumerate() {
            rows_by_language[language].push(row);
        }
        Ok(Self {
            rows_by_language,
            analyzer: Analyzer::new(&contents.options.analyzer)?,
            length_norms: lengths.map(norm).collect(),
            language_of_rows: contents.documents.iter().map(|document| document.language).collect(),
            common_lists: common_terms(&contents.terms.frequencies)
                .into_iter()
                .map(|term| (term, OnceLock::new()))
                .collect(),
            k1,
            contents,
            storage,
            texts,
            scratch: Pool::default(),
            word_list: OnceLock::new(),
            ids: OnceLock::new(),
            sift_cache: SiftCache::default(),
        })
    }

    #[inline]
    pub fn documents(&self) -> &[StoredDocument] {
        &self.contents.documents
    }

    pub fn profile(&self) -> &'static Profile {
        self.contents.profile
    }

    /// What [`Index::build`] was given to stand for the data.
    pub fn fingerprint(&self) -> u128 {
        self.contents.fingerprint
    }

    /// The files of its corpus that it lacks.
    pub fn skipped(&self) -> &Skipped {
        &self.contents.skipped
    }

    /// Reads all that is on disk now, so that no later search meets damage.
    pub fn verify(&self) -> Result<()> {
        self.word_list()?;
        for block in &self.contents.blocks {
            block.read(&self.storage)?;
        }
        for block in &self.contents.details {
            block.read_once(&self.storage)?;
        }
        (0..self.documents().len()).try_for_each(|row| self.text(row).map(drop))
    }

    /// The position of a document's language among those of the index.
    #[inline]
    pub(super) fn language_index(&self, row: usize) -> usize {
        self.language_of_rows[row].into()
    }

    pub(super) fn rows_in_language(&self, language_index: usize) -> &[usize] {
        &self.rows_by_language[language_index]
    }

    pub(super) fn language_of(&self, row: usize) -> Option<Language> {
        self.contents.languages[self.language_index(row)]
    }

    pub(super) fn idf(&self, term: TermId) -> f64 {
        bm25_idf(self.documents().len(), self.contents.terms.frequency(term))
    }

    pub(super) fn postings(&self, term: TermId) -> Result<PostingList<'_>> {
        let at = self.common_lists.binary_search_by_key(&term, |&(term, _)| term);
        let kept = at.ok().map(|at| &self.common_lists[at].1);
        postings::read(&self.contents.blocks, &self.storage, term, self.documents().len(), kept)
    }

    pub(super) fn word_list(&self) -> Result<&WordList> {
        if let Some(words) = self.word_list.get() {
            return Ok(words);
        }
        let words =
            WordList::decode(self.contents.words.read(&self.storage)?, self.contents.terms.len());
        let words = words.ok_or_else(|| self.storage.damaged())?;
        Ok(self.word_list.get_or_init(|| words))
    }

    pub(super) fn ids(&self) -> &Ids {
        self.ids.get_or_init(|| Ids::new(self.documents(), |word| self.is_usual_word(word)))
    }

    /// Whether most documents have `word`.
    fn is_usual_word(&self, word: &str) -> bool {
        let terms = self.analyzed(word, self.contents.languages[0], &mut self.scratch());
        let term = terms.ok().and_then(|terms| self.contents.terms.find(terms.last()?));
        term.is_some_and(|term| {
            2 * self.contents.terms.frequency(term) as usize > self.documents().len()
        })
    }

    /// The terms that a document in `language` would have for `text`.
    pub(super) fn analyzed(
        &self,
        text: &str,
        language: Option<Language>,
        scratch: &mut Scratch,
    ) -> Result<Vec<String>> {
        let mut terms = Vec::new();
        self.analyzer.analyze_in(language, text, scratch, |text, spans| {
            terms.extend(spans.iter().map(|span| span.slice(text).to_owned()))
        })?;
        Ok(terms)
    }

    /// The tokens of `text`, divided as those of a document in `language` are.
    pub(super) fn tokens<'a>(
        &self,
        text: &str,
        language: Option<Language>,
        scratch: &'a mut Scratch,
    ) -> Result<TokenStream<'a>> {
        self.analyzer.token_stream_in(language, self.analyzer.segmentation(), text, scratch)
    }

    pub(super) fn scratch(&self) -> Pooled<'_, Scratch> {
        let mut scratch = self.scratch.get();
        if scratch.size() > MAX_SCRATCH_BYTES {
            *scratch = Scratch::default();
        }
        scratch
    }

    /// A document's heading and body.
    pub fn text(&self, row: usize) -> Result<Cow<'_, str>> {
        if let Some(Some(text)) = self.texts.get(row) {
            return Ok(text.into());
        }
        let bytes = self.storage.read(&self.documents()[row].text)?;
        String::from_utf8(bytes).map(Cow::from).map_err(|_| self.storage.damaged())
    }

    /// `text`, which is that of `row`, without its heading.
    pub fn body<'a>(&self, row: usize, text: &'a str) -> &'a str {
        text.get(self.documents()[row].body_start..)
            .filter(|body| !body.trim().is_empty())
            .unwrap_or(text)
    }
}

/// The terms whose postings stay decoded, in rising order.
fn common_terms(frequencies: &[u32]) -> Vec<TermId> {
    let frequency = |&term: &TermId| frequencies[term as usize];
    let mut terms: Vec<_> =
        (0..frequencies.len() as TermId).filter(|term| frequency(term) >= SHORTEST_KEPT).collect();
    terms.sort_unstable_by_key(|term| Reverse(frequency(term)));
    let mut postings = 0;
    terms.retain(|term| {
        postings += frequency(term) as usize;
        postings <= KEPT_POSTINGS
    });
    terms.sort_unstable();
    terms
}
