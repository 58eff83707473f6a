//! How a corpus is to be read, and the reading of one document beside it.

use std::path::{Path, PathBuf};

use super::schema::{FieldNames, Schema};
use super::{Document, Layout, Plain, Recognizer, Record, folder};
use crate::cache::TextCache;
use crate::error::{Error, ErrorKind, Result};
use crate::files::Input;
use crate::formats::{self, Article, Columns, Hooks, Identified, InputFormat, Request, Settings};

/// How a page may start that is only a part of one.
const FIRST_TAGS: [&str; 8] = ["<!doc", "<html", "<head", "<body", "<div", "<?xml", "<!--", "<p>"];

#[derive(Debug, Clone)]
pub struct ReadOptions {
    pub fields: FieldNames,
    pub settings: Settings,
    pub recognizer: &'static dyn Recognizer,
    /// Whether a dataset's folder stands for all its documents, and not only those for training.
    pub wants_complete: bool,
    /// Whether extracted texts are kept in the user's cache.
    pub uses_cache: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            fields: FieldNames::default(),
            settings: Settings::default(),
            recognizer: &Plain,
            wants_complete: false,
            uses_cache: false,
        }
    }
}

impl ReadOptions {
    /// Reads as a model or a vectorizer was `fitted`, where the user has said nothing else.
    pub fn preferring(mut self, fitted: &Layout) -> Self {
        self.fields.preferred_text = fitted.fields.clone();
        self.fields.preferred_label = fitted.label_field.clone();
        self.fields.preferred_id = fitted.id_field.clone();
        self.settings.markup.get_or_insert(fitted.markup);
        self
    }

    /// Fields that are named are those of the training table, so they keep it.
    pub fn complete(self) -> Self {
        let wants_complete = !self.fields.are_named() && self.settings.format.is_none();
        Self { wants_complete, ..self }
    }

    /// The file or folder that is read for `path`.
    pub fn locate(&self, path: &Path) -> Result<PathBuf> {
        if path != Path::new("-") && path.try_exists().is_ok_and(|exists| !exists) {
            let kind = ErrorKind::Io(std::io::ErrorKind::NotFound);
            return Err(Error::new(kind, format!("there is no data at {}", path.display()))
                .with_hint("name another corpus, or make one with `crawl` and `process`"));
        }
        Ok(folder::dataset_in(path, self).map_or_else(
            || path.to_owned(),
            |dataset| dataset.complete.filter(|_| self.wants_complete).unwrap_or(dataset.table),
        ))
    }

    /// A file that is not in the corpus, as a document with the corpus's layout.
    pub fn draft(&self, layout: &Layout, id: &str, input: Input) -> Result<Document> {
        let (options, name) = (self.clone().preferring(layout), input.path().display().to_string());
        let is_plain =
            InputFormat::of_file(input.path()).is_none_or(|format| format.name == "text");
        let mut article = options.read_file(input)?;
        let start =
            article.text.trim_start().chars().take(5).collect::<String>().to_ascii_lowercase();
        if is_plain
            && self.settings.format.is_none()
            && FIRST_TAGS.iter().any(|tag| start.starts_with(tag))
        {
            article = formats::read_page(article.text, &options.request(None))
                .map_err(|error| error.at(name))?;
        }
        let texts = layout.split(&std::mem::take(&mut article.text));
        Ok(Document::new(Record::of_article(id.into(), article), texts))
    }

    /// Reads any file as one document.
    pub fn read_file(&self, input: Input) -> Result<Article> {
        let (name, cache) = (input.path().display().to_string(), self.cache_for(input.path()));
        let article =
            Identified::of(input, &self.settings)?.article(&self.request(cache.as_ref()))?;
        for note in &article.notes {
            tracing::warn!("{name}: {note}");
        }
        Ok(article)
    }

    pub(super) fn cache_for(&self, corpus: &Path) -> Option<TextCache> {
        self.uses_cache.then(|| TextCache::of(corpus))
    }

    pub(super) fn request<'a>(&'a self, cache: Option<&'a TextCache>) -> Request<'a> {
        Request { settings: &self.settings, hooks: self, cache }
    }
}

impl Hooks for ReadOptions {
    fn expects_table(&self) -> bool {
        !self.fields.text.is_empty()
    }

    fn check_fields(&self, fields: &[String], columns: Columns) -> Result<()> {
        if columns == Columns::Numbered && self.fields.text.is_empty() {
            return Ok(());
        }
        Schema::resolve(self, fields, columns).map(drop)
    }

    fn page_text(&self, html: &str) -> Result<Option<String>> {
        self.recognizer.page_text(html)
    }

    fn source_text(&self, source: &str, ending: &str) -> Option<Article> {
        self.recognizer.source_text(source, ending)
    }

    fn database_query(&self, tables: &[String]) -> Option<&'static str> {
        self.recognizer.database_query(tables)
    }
}
