//! Documents in memory.

use std::path::Path;
use std::sync::Arc;

use crate::corpus::{self, CorpusReader, FieldNames, Layout, Recognizer, Record};
use crate::error::{Error, Result};
use crate::files::{DecodeErrors, Decoding};
use crate::formats::{InputFormat, Markup, Ocr, Settings};
use crate::progress::Progress;
use crate::wiki::Wiki;

/// One document, with what is known about it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// A row without an id gets its number, from 1.
    pub id: String,
    /// One for each of [`Corpus::fields`].
    pub texts: Vec<String>,
    /// Its class, if it has one.
    pub label: Option<String>,
    /// Search counts its words twice.
    pub title: Option<String>,
    /// Where it can be read.
    pub url: Option<String>,
    /// Who wrote it.
    pub authors: Vec<String>,
    /// What its readers gave it.
    pub rating: Option<f64>,
    /// Any number of them.
    pub tags: Vec<String>,
}

impl Document {
    /// A document of one text. Set its other fields afterwards.
    pub fn new(id: impl Into<String>, text: impl Into<String>) -> Self {
        Self { id: id.into(), texts: vec![text.into()], ..Self::default() }
    }

    fn to_engine(&self) -> corpus::Document {
        let Self { id, texts, label, title, url, authors, rating, tags } = self.clone();
        corpus::Document::new(
            Record { id, label, title, url, authors, rating, tags, ..Record::default() },
            texts,
        )
    }
}

/// How a corpus is read. By default all of this is found out from the file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The fields of a table that have the texts.
    pub text_field: Vec<String>,
    /// The field with the label.
    pub label_field: Option<String>,
    /// The field with the id.
    pub id_field: Option<String>,
    /// Such as `text`, `csv` or `jsonl`.
    pub input_format: Option<String>,
    /// Such as `utf-16` or `shift_jis`.
    pub encoding: Option<String>,
    /// For bytes that are invalid in the encoding: `strict`, which is the default, `ignore` or `replace`.
    pub decode_error: Option<String>,
    /// Which of several tables, sheets or lists in one file.
    pub table: Option<String>,
    /// Whether a table's first row is data. Its columns are then named `1`, `2` and so on.
    pub no_header: bool,
    /// What becomes of Markdown, HTML and the like. `None` is [`Markup::Auto`].
    pub markup: Option<Markup>,
    /// Whether scans and images are read, with an installed `tesseract`.
    pub ocr: bool,
}

/// A list of documents. Cloning it is cheap.
#[derive(Debug, Clone)]
pub struct Corpus {
    layout: Layout,
    documents: Arc<[Document]>,
}

impl Corpus {
    /// Fails unless there are documents, and each has exactly one text.
    pub fn new(documents: Vec<Document>) -> Result<Self> {
        if documents.is_empty() || documents.iter().any(|document| document.texts.len() != 1) {
            return Err(Error::usage("a corpus needs documents, each with exactly one text"));
        }
        Ok(Self::recognized(Layout::single_text(), documents))
    }

    /// Each document has a text for each field of `plain`.
    pub(crate) fn recognized(plain: Layout, documents: Vec<Document>) -> Self {
        let sample: Vec<_> = documents.iter().take(16).map(Document::to_engine).collect();
        Self {
            layout: Wiki.layout(&plain.fields, &[], &sample).unwrap_or(plain),
            documents: documents.into(),
        }
    }

    /// Reads a folder or an archive of documents, a table, or a dataset of the wiki.
    ///
    /// Files of a folder that cannot be read are skipped, with a warning through `tracing`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// [`Corpus::read`] with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read_reporting(path.as_ref(), options, &())
    }

    pub(crate) fn read_reporting(
        path: &Path,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let ReadOptions {
            text_field,
            label_field,
            id_field,
            input_format,
            encoding,
            decode_error,
            table,
            no_header,
            markup,
            ocr,
        } = options.clone();
        let options = corpus::ReadOptions {
            fields: FieldNames {
                text: text_field,
                label: label_field,
                id: id_field,
                ..FieldNames::default()
            },
            settings: Settings {
                decoding: Decoding {
                    encoding: encoding.as_deref().map(Decoding::encoding_named).transpose()?,
                    errors: decode_error.as_deref().map(DecodeErrors::named).transpose()?,
                },
                format: input_format.as_deref().map(InputFormat::named).transpose()?,
                markup,
                ocr: ocr.then(Ocr::default),
                no_header,
                table,
            },
            recognizer: &Wiki,
            ..corpus::ReadOptions::default()
        };
        let reader = CorpusReader::open(path, &options)?;
        let document = |corpus::Document { record, texts }| {
            let Record { id, label, title, url, authors, rating, tags, .. } = record;
            Document { id, texts, label, title, url, authors, rating, tags }
        };
        Ok(Self {
            layout: reader.layout().clone(),
            documents: reader.documents(progress)?.into_iter().map(document).collect(),
        })
    }

    /// The names of the text fields.
    pub fn fields(&self) -> &[String] {
        &self.layout.fields
    }

    /// In the order in which they were read.
    pub fn documents(&self) -> &[Document] {
        &self.documents
    }

    /// Copies only a few documents at a time.
    pub(crate) fn reader(&self) -> CorpusReader {
        let documents = Arc::clone(&self.documents);
        CorpusReader::from_fn(self.layout.clone(), documents.len(), move |row| {
            documents[row].to_engine()
        })
    }
}
