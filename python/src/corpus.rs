//! Documents in memory, and their keyphrases.

use std::path::PathBuf;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use scp_corpus::{
    Clutter, DateOrder, Document, Markup, ProfileChoice, ReadOptions, Value, binding,
};

use crate::errors::{choose, guard, unknown};
use crate::threads::run;

/// A document as a dict.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct Fields {
    id: String,
    texts: Vec<String>,
    label: Option<String>,
    title: Option<String>,
    url: Option<String>,
    authors: Vec<String>,
    rating: Option<f64>,
    tags: Vec<String>,
    date: Option<String>,
    /// An object of JSON.
    meta: String,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reading {
    text_field: Vec<String>,
    label_field: Option<String>,
    id_field: Option<String>,
    input_format: Option<String>,
    encoding: Option<String>,
    decode_error: Option<String>,
    table: Option<String>,
    no_header: bool,
    markup: String,
    ocr: bool,
    profile: String,
    date_field: Option<String>,
    date_order: Option<String>,
    filter: Vec<String>,
    since: Option<String>,
    until: Option<String>,
    exclude: Vec<String>,
    gitignore: bool,
    drop: Vec<String>,
}

#[pyclass(frozen, module = "scp_corpus._native")]
pub struct Corpus(pub scp_corpus::Corpus);

#[pymethods]
impl Corpus {
    #[new]
    fn new(fields: Vec<String>, documents: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut all = Vec::new();
        for item in documents.try_iter()? {
            let given: Fields = item?.extract()?;
            let mut document = Document::default();
            document.id = given.id;
            document.texts = given.texts;
            document.label = given.label;
            document.title = given.title;
            document.url = given.url;
            document.authors = given.authors;
            document.rating = given.rating;
            document.tags = given.tags;
            document.date = given.date;
            guard(|| binding::complete(&mut document, &given.meta))?;
            all.push(document);
        }
        guard(|| binding::corpus_of(fields, all)).map(Self)
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, reading: Reading) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.text_field = reading.text_field;
        options.label_field = reading.label_field;
        options.id_field = reading.id_field;
        options.input_format = reading.input_format;
        options.encoding = reading.encoding;
        options.decode_error = reading.decode_error;
        options.table = reading.table;
        options.no_header = reading.no_header;
        options.ocr = reading.ocr;
        options.date_field = reading.date_field;
        options.date_order = reading
            .date_order
            .map(|order| choose("date_order", &order, DateOrder::NAMES))
            .transpose()?;
        options.filter = reading.filter;
        options.since = reading.since;
        options.until = reading.until;
        options.exclude = reading.exclude;
        options.gitignore = reading.gitignore;
        options.drop = reading
            .drop
            .iter()
            .map(|kind| choose("drop", kind, Clutter::NAMES))
            .collect::<PyResult<_>>()?;
        options.profile = choose("profile", &reading.profile, ProfileChoice::NAMES)?;
        options.markup = match &*reading.markup {
            "auto" => Some(Markup::Auto),
            "raw" => Some(Markup::Raw),
            other => return Err(unknown("markup", other)),
        };
        run(py, move |context| binding::read_corpus(&path, &options, context)).map(Self)
    }

    fn __len__(&self) -> usize {
        self.0.documents().len()
    }

    fn fields(&self) -> Vec<String> {
        self.0.fields().to_vec()
    }

    fn document(&self, row: usize) -> PyResult<Fields> {
        let Some(document) = self.0.documents().get(row) else {
            return Err(PyIndexError::new_err("corpus index out of range"));
        };
        let Document { id, texts, label, title, url, authors, rating, tags, date, meta, .. } =
            document.clone();
        let meta = Value::Object(meta).to_string();
        Ok(Fields { id, texts, label, title, url, authors, rating, tags, date, meta })
    }

    fn keyphrases(
        &self,
        py: Python<'_>,
        background: Option<&Self>,
        language: String,
        top: usize,
    ) -> PyResult<Vec<Vec<(String, f64)>>> {
        let documents = self.0.clone();
        let background = background.map(|corpus| corpus.0.clone());
        let found = run(py, move |context| {
            binding::keyphrases(&documents, background.as_ref(), &language, top, context)
        })?;
        let mut lists = Vec::new();
        for phrases in found {
            lists.push(phrases.into_iter().map(|phrase| (phrase.term, phrase.score)).collect());
        }
        Ok(lists)
    }
}
