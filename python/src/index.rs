//! Search.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use scp_corpus::{Query, Sort, binding};

use crate::corpus::Corpus;
use crate::errors::unknown;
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
    sort: String,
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
        query = self.labels.into_iter().fold(query, Query::label);
        query = self.tags.into_iter().fold(query, Query::tag);
        query = self.authors.into_iter().fold(query, Query::author);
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
}

impl From<scp_corpus::Hit> for Hit {
    fn from(hit: scp_corpus::Hit) -> Self {
        let character = |byte: usize| hit.snippet[..byte].chars().count();
        let highlights =
            hit.highlights.iter().map(|it| (character(it.start), character(it.end))).collect();
        let scp_corpus::Hit {
            id, score, snippet, title, label, url, authors, rating, tags, ..
        } = hit;
        Self { id, score, snippet, highlights, title, label, url, authors, rating, tags }
    }
}

#[pyclass(frozen, module = "scp_corpus._native")]
pub struct Index(Arc<scp_corpus::Index>);

#[pymethods]
impl Index {
    #[new]
    fn new(py: Python<'_>, corpus: &Corpus, language: String) -> PyResult<Self> {
        let corpus = corpus.0.clone();
        Ok(Self(Arc::new(run(py, move |cancel| binding::build_index(&corpus, &language, cancel))?)))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Ok(Self(Arc::new(run(py, move |_| scp_corpus::Index::load(path))?)))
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
        let (index, query) = (Arc::clone(&self.0), request.into_query()?);
        run(py, move |_| {
            let answer = index.answer(&query)?;
            Ok((answer.hits.into_iter().map(Hit::from).collect(), answer.corrected, answer.notes))
        })
    }
}
