//! Documents in memory.

use std::path::Path;
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{
    self, Clutter, Condition, Date, DateOrder, Layout, Markup, Metadata, Record, Structure,
};
use scp_base::error::{Error, Result};
use scp_base::files::{DecodeErrors, Decoding};
use scp_read::corpus::{Exclusions, FieldNames, ProfileChoice};
use scp_read::formats::{FileOptions, InputFormat, Ocr};
use scp_wiki::Wiki;
use serde_json::{Map, Value};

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
    /// When it was written, in ISO 8601. Other usual spellings are read too, and one that cannot be
    /// read counts as none.
    pub date: Option<String>,
    /// All else that came with it: a table's other columns, front matter, a file's `path`.
    pub meta: Map<String, Value>,
}

impl Document {
    /// A document of one text. Set its other fields afterwards.
    pub fn new(id: impl Into<String>, text: impl Into<String>) -> Self {
        Self { id: id.into(), texts: vec![text.into()], ..Self::default() }
    }

    pub(super) fn to_engine(&self) -> corpus::Document {
        let Self { id, texts, label, title, url, authors, rating, tags, date, meta } = self.clone();
        let date = date.and_then(|date| Date::parse(&date, None));
        let metadata =
            Metadata { title, label, url, authors, rating, tags, date, meta: meta.into() };
        corpus::Document::new(Record::new(id, metadata), texts)
    }

    fn from_engine(corpus::Document { record, texts, .. }: corpus::Document) -> Self {
        let Metadata { title, label, url, authors, rating, tags, date, meta } = record.metadata;
        let date = date.map(|date| date.to_string());
        let meta = meta.0.into_iter().collect();
        Self { id: record.id, texts, label, title, url, authors, rating, tags, date, meta }
    }
}

/// Conditions as people type them. They are checked when they are used.
pub(super) fn conditions(
    typed: &[String],
    since: Option<&str>,
    until: Option<&str>,
) -> Result<Vec<Condition>> {
    let typed = typed.iter().map(|condition| Condition::parse(condition));
    typed.chain(since.map(Condition::since)).chain(until.map(Condition::until)).collect()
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
    /// The field or the key of front matter with the date.
    pub date_field: Option<String>,
    /// For dates such as 03/04/2024, where the other dates do not show it.
    pub date_order: Option<DateOrder>,
    /// Only documents that pass all of these are read. Each is `FIELD=VALUE`, or the same with `!=`,
    /// `<`, `<=`, `>`, `>=`, or `~` and a glob.
    pub filter: Vec<String>,
    /// Only documents of this date or later: `2024`, `2024-03`, `2024-03-05`, or an age such as `7d`.
    pub since: Option<String>,
    /// Only documents of this date or earlier.
    pub until: Option<String>,
    /// The files of a folder or an archive that are left out, each as a line of a `.gitignore`.
    pub exclude: Vec<String>,
    /// Whether the files that git ignores are left out.
    pub gitignore: bool,
    /// What is left out of each text. A model that is trained on the corpus remembers it.
    pub drop: Vec<Clutter>,
}

impl ReadOptions {
    /// The corpus at `path`, as the service takes it.
    pub(crate) fn corpus_at(&self, path: &Path) -> Result<scp_service::Corpus> {
        let fields = FieldNames {
            text: self.text_field.clone(),
            label: self.label_field.clone(),
            id: self.id_field.clone(),
            date: self.date_field.clone(),
            date_order: self.date_order,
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
            filter: conditions(&self.filter, self.since.as_deref(), self.until.as_deref())?,
            exclusions: Exclusions {
                globs: self.exclude.clone(),
                follows_gitignore: self.gitignore,
            },
            drops: self.drop.clone(),
            ..knowing_the_wiki()
        };
        Ok(scp_service::Corpus::from_path(path, options))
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
    /// The structure of each document, if they were read from files. A `Document` has none, since
    /// its texts may be changed.
    structures: Arc<[Structure]>,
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
            structures: Arc::default(),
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
        let layout = stream.layout().clone();
        let mut documents = stream.documents(context)?;
        let structures =
            documents.iter_mut().map(|document| std::mem::take(&mut document.structure)).collect();
        Ok(Self {
            layout,
            documents: documents.into_iter().map(Document::from_engine).collect(),
            structures,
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
        let structures = Arc::clone(&self.structures);
        let document = move |row: usize| corpus::Document {
            structure: structures.get(row).cloned().unwrap_or_default(),
            ..documents[row].to_engine()
        };
        scp_service::Corpus::Memory {
            layout: self.layout.clone(),
            count: self.documents.len(),
            document: Arc::new(document),
        }
    }
}
