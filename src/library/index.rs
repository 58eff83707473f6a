//! Search.

use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{Metadata, Place};
use scp_base::error::{ErrorKind, Result};
use scp_engine::tfidf::Options;
use scp_service::search::{
    self, Download, Method, SearchRequest, Searcher, Sort, Subject, default_options,
};
use serde_json::{Map, Value};

use super::corpus::conditions;
use super::{Corpus, ReadOptions};

/// Finds documents by their words or by their meaning. It owns all that it needs, and any number of threads may search it at once.
///
/// ```
/// use scp_corpus::{Corpus, Document, Index, Query};
///
/// let corpus = Corpus::new(vec![Document::new("a", "A red door."), Document::new("b", "Two kettles.")])?;
/// let hits = Index::build(&corpus)?.search(&Query::new("kettle").top(3))?;
/// assert_eq!((&*hits[0].id, &hits[0].snippet[hits[0].highlights[0].clone()]), ("b", "kettles"));
/// # Ok::<(), scp_corpus::Error>(())
/// ```
pub struct Index(
    /// A search only fills caches, so a panic cannot leave it half changed.
    AssertUnwindSafe<Searcher>,
);

/// What to look for, and among which documents.
#[derive(Debug, Clone)]
pub struct Query {
    subject: Subject,
    request: SearchRequest,
    /// As they were typed, so that a faulty one is an error of the search.
    conditions: Vec<String>,
}

/// The hits, with what was made of the query.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// Best first.
    pub hits: Vec<Hit>,
    /// The query as it was searched, if a typo was corrected.
    pub corrected: Option<String>,
    /// Anything else that was not done as it was typed, or that the query has no searchable word.
    pub notes: Vec<String>,
}

/// A document that a search found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The document's id.
    pub id: String,
    /// Above zero; higher is better.
    pub score: f64,
    /// The document's title.
    pub title: Option<String>,
    /// The document's label.
    pub label: Option<String>,
    /// The document's address.
    pub url: Option<String>,
    /// The document's authors.
    pub authors: Vec<String>,
    /// The document's rating.
    pub rating: Option<f64>,
    /// The document's tags.
    pub tags: Vec<String>,
    /// The passage that matches best, on one line.
    pub snippet: String,
    /// The bytes of each matching word in the snippet.
    pub highlights: Vec<Range<usize>>,
    /// The document's date, in ISO 8601.
    pub date: Option<String>,
    /// The document's other fields.
    pub meta: Map<String, Value>,
    /// The page or the slide of the passage, from 1.
    pub page: Option<u32>,
    /// The nearest heading above the passage.
    pub heading: Option<String>,
    /// The passage's line in a file of plain text or Markdown, from 1.
    pub line: Option<u32>,
}

impl Query {
    /// The ten best documents for these words.
    pub fn new(text: impl Into<String>) -> Self {
        Self::about(Subject::Words(text.into()))
    }

    fn about(subject: Subject) -> Self {
        let mut request = SearchRequest::default();
        request.options.has_operators = false;
        request.options.corrects_typos = false;
        Self { subject, request, conditions: Vec::new() }
    }

    /// The same for a query as people type it: with `"a phrase"`, `-word`, `+word`, `pre*`, `AND`,
    /// `OR` and `NOT`, and perhaps with typos.
    pub fn parse(text: impl Into<String>) -> Self {
        Self {
            subject: Subject::Words(text.into()),
            request: SearchRequest::default(),
            conditions: Vec::new(),
        }
    }

    /// The ten documents that are most like the one with this id, in any spelling that the command takes.
    pub fn like(id: impl Into<String>) -> Self {
        Self::about(Subject::Like(id.into()))
    }

    /// The ten documents that are most like a text from outside the corpus.
    pub fn like_text(text: impl Into<String>) -> Self {
        Self::about(Subject::Draft(text.into()))
    }

    /// Whether a word that the corpus lacks is replaced by the nearest that it has.
    #[must_use]
    pub fn correct_typos(mut self, corrects_typos: bool) -> Self {
        self.request.options.corrects_typos = corrects_typos;
        self
    }

    /// How the documents are ranked. A method by meaning needs the Cargo feature `semantic`, and
    /// downloads the default encoder on first use, unless [`Index::with_encoder`] names one.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.request.method = method;
        self
    }

    /// The order of the hits.
    #[must_use]
    pub fn sort(mut self, sort: Sort) -> Self {
        self.request.sort = sort;
        self
    }

    /// Only documents by this author, or by another who is given in this way.
    #[must_use]
    pub fn author(mut self, author: impl Into<String>) -> Self {
        self.request.filter.authors.push(author.into());
        self
    }

    /// Only documents with at least this rating.
    #[must_use]
    pub fn min_rating(mut self, rating: f64) -> Self {
        self.request.filter.min_rating = Some(rating);
        self
    }

    /// Only documents that pass this condition, and all others that are given in this way. It is
    /// `FIELD=VALUE`, or the same with `!=`, `<`, `<=`, `>`, `>=`, or `~` and a glob.
    #[must_use]
    pub fn filter(mut self, condition: impl Into<String>) -> Self {
        self.conditions.push(condition.into());
        self
    }

    /// Only documents of this date or later: `2024`, `2024-03`, `2024-03-05`, or an age such as `7d`.
    #[must_use]
    pub fn since(self, date: impl AsRef<str>) -> Self {
        self.filter(format!("date>={}", date.as_ref()))
    }

    /// Only documents of this date or earlier.
    #[must_use]
    pub fn until(self, date: impl AsRef<str>) -> Self {
        self.filter(format!("date<={}", date.as_ref()))
    }

    /// At most this many hits.
    #[must_use]
    pub fn top(mut self, top: usize) -> Self {
        self.request.top = top;
        self
    }

    /// Only documents with this label, or with another that is given in this way.
    #[must_use]
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.request.filter.labels.push(label.into());
        self
    }

    /// Only documents with this tag, and with all others that are given in this way.
    #[must_use]
    pub fn tag(mut self, tag: impl Into<String>) -> Self {
        self.request.filter.tags.push(tag.into());
        self
    }
}

impl Index {
    /// Indexes every word by its stem, as `scp search` does.
    pub fn build(corpus: &Corpus) -> Result<Self> {
        Self::build_with(corpus, &default_options())
    }

    /// Indexes the terms that `options` give.
    pub fn build_with(corpus: &Corpus, options: &Options) -> Result<Self> {
        Self::build_reporting(&corpus.to_service(), options, &Context::default())
    }

    /// Indexes what `scp search` reads at `path`, without holding the texts in memory. Of a
    /// processed folder that is every page, and not only the articles that [`Corpus::read`] gives.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// [`Index::read`] with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::build_reporting(
            &options.corpus_at(path.as_ref())?,
            &default_options(),
            &Context::default(),
        )
    }

    pub(crate) fn build_reporting(
        corpus: &scp_service::Corpus,
        options: &Options,
        context: &Context,
    ) -> Result<Self> {
        Ok(Self(AssertUnwindSafe(Searcher::build(corpus, options, context)?)))
    }

    /// Searches by meaning with the sentence encoder in `folder`.
    #[must_use]
    pub fn with_encoder(self, folder: impl AsRef<Path>) -> Self {
        Self(AssertUnwindSafe(self.0.0.with_encoder(Some(folder.as_ref()))))
    }

    /// The hits, best first.
    pub fn search(&self, query: &Query) -> Result<Vec<Hit>> {
        Ok(self.answer(query)?.hits)
    }

    /// The same, with what was made of the query.
    pub fn answer(&self, query: &Query) -> Result<Answer> {
        self.answer_reporting(query, &Context::default())
    }

    pub(crate) fn answer_reporting(&self, query: &Query, context: &Context) -> Result<Answer> {
        let mut request = query.request.clone();
        request.filter.conditions = conditions(&query.conditions, None, None)?;
        self.0.prepare(request.method, Download::IfNeeded, context)?;
        let answer =
            self.0.search(&query.subject, &request, context).map_err(|error| {
                match error.kind() {
                    ErrorKind::NoSuchDocument => error.with_kind(ErrorKind::Usage),
                    _ => error,
                }
            })?;
        let hits = answer.hits.into_iter().map(Hit::from_engine).collect();
        Ok(Answer { hits, corrected: answer.corrected, notes: answer.notes })
    }

    /// Writes the index with a copy of the texts. Only an earlier index is replaced.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.0.save(path.as_ref())
    }

    /// Opens a saved index. Its texts stay on disk until a snippet needs them.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self(AssertUnwindSafe(Searcher::load(path.as_ref())?)))
    }
}

impl Hit {
    fn from_engine(search::Hit { id, score, metadata, snippet }: search::Hit) -> Self {
        let Metadata { title, label, url, authors, rating, tags, date, meta } = metadata;
        let Place { page, heading, line, .. } = snippet.place;
        Self {
            id,
            score,
            title,
            label,
            url,
            authors,
            rating,
            tags,
            snippet: snippet.text,
            highlights: snippet.matches,
            date: date.map(|date| date.to_string()),
            meta: meta.0.into_iter().collect(),
            page,
            heading,
            line,
        }
    }
}
