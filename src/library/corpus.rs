//! Documents in memory.

use std::path::Path;
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{self, Layout, Markup, Metadata, Record};
use scp_base::error::{Error, Result};
use scp_base::files::{DecodeErrors, Decoding};
use scp_read::corpus::{FieldNames, ProfileChoice};
use scp_read::formats::{FileOptions, InputFormat, Ocr};
use scp_wiki::Wiki;

/// How many documents are looked at to recognize a corpus.
const SAMPLE: usize = 16;

/// One document, with what is known about it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// A row without an id gets its number, from 1.
    pub id: String,
    /// One for each of [`Corpus::fields`].
    pub texts: Vec<String>,
    /// The document's class, if it has one.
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

    pub(super) fn to_engine(&self) -> corpus::Document {
        let Self { id, texts, label, title, url, authors, rating, tags } = self.clone();
        corpus::Document::new(
            Record::new(id, Metadata { title, label, url, authors, rating, tags }),
            texts,
        )
    }

    fn from_engine(corpus::Document { record, texts }: corpus::Document) -> Self {
        let Metadata { title, label, url, authors, rating, tags } = record.metadata;
        Self { id: record.id, texts, label, title, url, authors, rating, tags }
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
    /// Whether the SCP wiki's rules apply.
    pub profile: ProfileChoice,
}

impl ReadOptions {
    /// The corpus at `path`, as the service takes it.
    pub(crate) fn corpus_at(&self, path: &Path) -> Result<scp_service::Corpus> {
        let fields = FieldNames {
            text: self.text_field.clone(),
            label: self.label_field.clone(),
            id: self.id_field.clone(),
            ..FieldNames::default()
        };
        let settings = FileOptions {
            decoding: Decoding {
                encoding: self.encoding.as_deref().map(Decoding::encoding_named).transpose()?,
                errors: self.decode_error.as_deref().map(DecodeErrors::named).transpose()?,
            },
            format: self.input_format.as_deref().map(InputFormat::named).transpose()?,
            markup: self.markup,
            ocr: self.ocr.then(Ocr::default),
            no_header: self.no_header,
            table: self.table.clone(),
        };
        let options = scp_read::corpus::ReadOptions {
            fields,
            settings,
            profile: self.profile,
            ..knowing_the_wiki()
        };
        Ok(scp_service::Corpus::Files { path: path.to_owned(), options })
    }
}

fn knowing_the_wiki() -> scp_read::corpus::ReadOptions {
    scp_read::corpus::ReadOptions { recognizer: &Wiki, ..Default::default() }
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
        let sample: Vec<_> = documents.iter().take(SAMPLE).map(Document::to_engine).collect();
        Self {
            layout: knowing_the_wiki().recognize(plain, &[], &sample),
            documents: documents.into(),
        }
    }

    /// Reads a folder or an archive of documents, a table, or a dataset of the wiki.
    ///
    /// A dataset has the articles that are fit for training. [`Index::read`](crate::Index::read)
    /// takes every page. Files of a folder that cannot be read are skipped, with a warning through `tracing`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// [`Corpus::read`] with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read_reporting(path.as_ref(), options, &Context::default())
    }

    pub(crate) fn read_reporting(
        path: &Path,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<Self> {
        let stream = options.corpus_at(path)?.open(context)?;
        Ok(Self {
            layout: stream.layout().clone(),
            documents: stream.documents(context)?.into_iter().map(Document::from_engine).collect(),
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
    pub(crate) fn to_service(&self) -> scp_service::Corpus {
        let documents = Arc::clone(&self.documents);
        scp_service::Corpus::Memory {
            layout: self.layout.clone(),
            count: documents.len(),
            document: Arc::new(move |row| documents[row].to_engine()),
        }
    }
}
