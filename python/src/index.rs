//! Search.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use scp_corpus::binding::{self, Source};
use scp_corpus::{Method, Query, Sort, Value};

use crate::corpus::Corpus;
use crate::errors::{choose, unknown};
use crate::threads::run;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Request {
    kind: String,
    text: String,
    top: usize,
    labels: Vec<String>,
    tags: Vec<String>,
    authors: Vec<String>,
    min_rating: Option<f64>,
    filter: Vec<String>,
    since: Option<String>,
    until: Option<String>,
    sort: String,
    method: String,
}

impl Request {
    fn into_query(self) -> PyResult<Query> {
        let query = match &*self.kind {
            "plain" => Query::new(self.text),
            "operators" => Query::parse(self.text),
            "id" => Query::like(self.text),
            "text" => Query::like_text(self.text),
            other => return Err(unknown("kind of query", other)),
        };
        let mut query = query.top(self.top).sort(match &*self.sort {
            "relevance" => Sort::Relevance,
            "rating" => Sort::Rating,
            other => return Err(unknown("sort", other)),
        });
        query = query.method(choose("method", &self.method, Method::NAMES)?);
        query = self.labels.into_iter().fold(query, Query::label);
        query = self.tags.into_iter().fold(query, Query::tag);
        query = self.authors.into_iter().fold(query, Query::author);
        query = self.filter.into_iter().fold(query, Query::filter);
        query = self.since.into_iter().fold(query, Query::since);
        query = self.until.into_iter().fold(query, Query::until);
        if let Some(rating) = self.min_rating {
            query = query.min_rating(rating);
        }
        Ok(query)
    }
}

/// A hit as a dict.
#[derive(IntoPyObject)]
struct Hit {
    id: String,
    score: f64,
    snippet: String,
    /// In characters, as Python counts.
    highlights: Vec<(usize, usize)>,
    title: Option<String>,
    label: Option<String>,
    url: Option<String>,
    authors: Vec<String>,
    rating: Option<f64>,
    tags: Vec<String>,
    date: Option<String>,
    /// An object of JSON.
    meta: String,
    page: Option<u32>,
    heading: Option<String>,
    line: Option<u32>,
}

impl From<scp_corpus::Hit> for Hit {
    fn from(hit: scp_corpus::Hit) -> Self {
        let character = |byte: usize| hit.snippet[..byte].chars().count();
        let highlights = hit
            .highlights
            .iter()
            .map(|bytes| (character(bytes.start), character(bytes.end)))
            .collect();
        let scp_corpus::Hit {
            id,
            score,
            snippet,
            title,
            label,
            url,
            authors,
            rating,
            tags,
            date,
            meta,
            page,
            heading,
            line,
            ..
        } = hit;
        let meta = Value::Object(meta).to_string();
        Self {
            id,
            score,
            snippet,
            highlights,
            title,
            label,
            url,
            authors,
            rating,
            tags,
            date,
            meta,
            page,
            heading,
            line,
        }
    }
}

#[pyclass(frozen, module = "scp_corpus._native")]
pub struct Index(Arc<scp_corpus::Index>);

#[derive(FromPyObject)]
enum Documents<'py> {
    Corpus(PyRef<'py, Corpus>),
    Path(PathBuf),
}

impl Index {
    fn with_encoder(index: scp_corpus::Index, encoder: Option<PathBuf>) -> Self {
        Self(Arc::new(match encoder {
            Some(folder) => index.with_encoder(folder),
            None => index,
        }))
    }
}

#[pymethods]
impl Index {
    #[new]
    fn new(
        py: Python<'_>,
        documents: Documents<'_>,
        language: String,
        encoder: Option<PathBuf>,
    ) -> PyResult<Self> {
        let source = match documents {
            Documents::Corpus(corpus) => Source::Corpus(corpus.0.clone()),
            Documents::Path(path) => Source::Path(path),
        };
        let index = run(py, move |context| binding::build_index(&source, &language, context))?;
        Ok(Self::with_encoder(index, encoder))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, encoder: Option<PathBuf>) -> PyResult<Self> {
        Ok(Self::with_encoder(run(py, move |_| scp_corpus::Index::load(path))?, encoder))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let index = Arc::clone(&self.0);
        run(py, move |_| index.save(path))
    }

    /// The hits, the corrected query, and the notes.
    fn search(
        &self,
        py: Python<'_>,
        request: Request,
    ) -> PyResult<(Vec<Hit>, Option<String>, Vec<String>)> {
        let index = Arc::clone(&self.0);
        let query = request.into_query()?;
        run(py, move |context| {
            let answer = binding::answer(&index, &query, context)?;
            Ok((answer.hits.into_iter().map(Hit::from).collect(), answer.corrected, answer.notes))
        })
    }
}
