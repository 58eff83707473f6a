//! What a request is about: a corpus, and perhaps a draft beside it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Field, Layout, Markup, Record, Survey};
use scp_base::error::{Error, Result};
use scp_base::files::{Input, InputFiles, Stored};
use scp_read::corpus::{Keep, ReadOptions};

/// A corpus that can be opened any number of times. Cloning it is cheap.
#[derive(Clone)]
pub enum Corpus {
    /// A folder, a file, or standard input for `-`.
    Files { path: PathBuf, options: Box<ReadOptions> },
    /// Documents that the caller holds. `document` copies the one in a row.
    Memory { layout: Layout, count: usize, document: Arc<dyn Fn(usize) -> Document + Send + Sync> },
}

impl Corpus {
    pub fn from_path(path: &Path, options: ReadOptions) -> Self {
        Self::Files { path: path.to_owned(), options: options.into() }
    }

    pub fn from_documents(layout: Layout, documents: Arc<[Document]>) -> Self {
        let count = documents.len();
        Self::Memory { layout, count, document: Arc::new(move |row| documents[row].clone()) }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Files { path, .. } => Some(path),
            Self::Memory { .. } => None,
        }
    }

    /// The file or folder that is read, which for a dataset's folder is a table in it.
    pub fn locate(&self) -> Result<Option<PathBuf>> {
        match self {
            Self::Files { path, options } => options.locate(path).map(Some),
            Self::Memory { .. } => Ok(None),
        }
    }

    /// Its files and `others`, which a job must not write.
    pub fn inputs(&self, others: impl IntoIterator<Item = PathBuf>) -> InputFiles {
        let own = [self, &self.complete()].map(|corpus| corpus.locate().ok().flatten());
        InputFiles::new(own.into_iter().flatten().chain(others))
    }

    /// Lets a dataset's folder stand for all its pages, and not only for those for training.
    #[must_use]
    pub fn complete(&self) -> Self {
        self.with_options(ReadOptions::complete)
    }

    /// Reads as a model or a vectorizer was `fitted`, where the user has said nothing else.
    #[must_use]
    pub fn preferring(&self, fitted: &Layout) -> Self {
        self.with_options(|options| options.preferring(fitted))
    }

    /// Reads only so much of each document.
    #[must_use]
    pub fn keeping(&self, keep: Keep) -> Self {
        self.with_options(|options| ReadOptions { keep, ..options })
    }

    pub(crate) fn is_filtered(&self) -> bool {
        matches!(self, Self::Files { options, .. } if !options.filter.is_empty())
    }

    fn with_options(&self, change: impl FnOnce(ReadOptions) -> ReadOptions) -> Self {
        match self.clone() {
            Self::Files { path, options } => Self::from_path(&path, change(*options)),
            in_memory => in_memory,
        }
    }

    pub fn open(&self, context: &Context) -> Result<DocumentStream> {
        let [stream] = self.open_passes(context)?;
        Ok(stream)
    }

    /// A stream for each pass. They have the same documents, or fail.
    pub fn open_passes<const N: usize>(&self, context: &Context) -> Result<[DocumentStream; N]> {
        let mut streams = self.open_many(N, context)?.into_iter();
        Ok(std::array::from_fn(|_| streams.next().expect("there are so many")))
    }

    /// The same for a job whose number of passes depends on its request.
    pub fn open_many(&self, passes: usize, context: &Context) -> Result<Vec<DocumentStream>> {
        match self {
            Self::Files { path, options } => {
                scp_read::corpus::open_many(passes, path, options, context)
            }
            Self::Memory { layout, count, document } => {
                let open = |_| {
                    let document = Arc::clone(document);
                    DocumentStream::from_fn(layout.clone(), *count, move |row| document(row))
                };
                Ok((0..passes).map(open).collect())
            }
        }
    }
}

/// A document from outside the corpus, in any format.
#[derive(Clone)]
pub struct Draft {
    pub id: String,
    /// Names it in messages, and may tell its format.
    name: PathBuf,
    bytes: Stored,
    options: ReadOptions,
}

impl Draft {
    /// Of the `corpus`'s options, it takes those that are about any one file.
    pub fn new(id: String, input: Input, corpus: &ReadOptions) -> Result<Self> {
        let name = input.path().to_owned();
        Ok(Self { id, name, bytes: input.into_origin()?, options: corpus.for_one_file() })
    }

    pub(crate) fn input(&self) -> Result<Input> {
        self.bytes.input(&self.name)
    }

    /// With a text for each field of `layout`, and read as a corpus of that layout was.
    pub(crate) fn document(&self, layout: &Layout, context: &Context) -> Result<Document> {
        self.options.draft(layout, &self.id, self.input()?, context)
    }

    /// The same, for a job that can say nothing about a draft without text.
    pub(crate) fn nonempty_document(&self, layout: &Layout, context: &Context) -> Result<Document> {
        let document = self.document(layout, context)?;
        if document.texts.iter().all(|text| text.trim().is_empty()) {
            return Err(Error::data(format!("{} has no text", self.id)).with_hint("check the file"));
        }
        Ok(document)
    }

    /// A corpus of only this document, without its markup.
    pub fn alone(&self, context: &Context) -> Result<Corpus> {
        let document = self.nonempty_document(&prose_layout(), context)?;
        Ok(Corpus::from_documents(prose_layout(), Arc::new([document])))
    }

    /// Its text without markup. Fails if it has none.
    pub fn prose(&self, context: &Context) -> Result<String> {
        Ok(self.nonempty_document(&prose_layout(), context)?.texts.remove(0))
    }
}

/// The field that the user means by `field`. Fails if no document has it.
pub(crate) fn known_field(field: &Field, records: &[Record], layout: &Layout) -> Result<Field> {
    let field = field.resolved(&layout.aliases());
    if records.iter().any(|record| field.is_in(&record.metadata)) {
        return Ok(field);
    }
    Err(field.unknown(Survey::new(records).names()))
}

pub(crate) fn prose_layout() -> Layout {
    Layout { markup: Markup::Auto, ..Layout::single_text() }
}
