//! How a corpus is to be read, and the reading of one document beside it.

use std::path::{Path, PathBuf};

use scp_base::cache::TextCache;
use scp_base::context::Context;
use scp_base::corpus::{Clutter, Condition, Date, Document, Layout, Record};
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::files::Input;
use scp_base::warn;

use super::dates::settle_file_date;
use super::schema::{FieldNames, Schema};
use super::{Exclusions, NoRecognizer, Recognizer, folder};
use crate::formats::{
    self, Columns, FileOptions, FileText, Hooks, Identified, InputFormat, Request,
};

/// How a page may start that is only a part of one.
const FIRST_TAGS: [&str; 8] = ["<!doc", "<html", "<head", "<body", "<div", "<?xml", "<!--", "<p>"];

#[derive(Debug, Clone)]
pub struct ReadOptions {
    pub fields: FieldNames,
    pub settings: FileOptions,
    pub recognizer: &'static dyn Recognizer,
    pub profile: ProfileChoice,
    /// Whether a dataset's folder stands for all its documents, and not only those for training.
    pub wants_complete: bool,
    /// Whether extracted texts are kept in the user's cache.
    pub uses_cache: bool,
    /// Only documents that pass all of these are read.
    pub filter: Vec<Condition>,
    pub exclusions: Exclusions,
    /// What is left out of each text.
    pub drops: Vec<Clutter>,
    pub keep: Keep,
}

/// How much of each document a job needs. Reading less of a wide table is much quicker.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// The job needs no date and no `meta`.
    Texts,
    Fields,
    /// It also needs each row as its table has it.
    Rows,
}

/// Whose rules apply to a corpus.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProfileChoice {
    /// The corpus's first documents decide which rules apply.
    #[default]
    Auto,
    /// The rules that suit any text.
    Plain,
    /// The rules of the wiki.
    Wiki,
}

#[doc(hidden)]
impl ProfileChoice {
    pub const NAMES: &[(&str, Self)] =
        &[("auto", Self::Auto), ("plain", Self::Plain), ("wiki", Self::Wiki)];
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            fields: FieldNames::default(),
            settings: FileOptions::default(),
            recognizer: &NoRecognizer,
            profile: ProfileChoice::Auto,
            wants_complete: false,
            uses_cache: false,
            filter: Vec::new(),
            exclusions: Exclusions::default(),
            drops: Vec::new(),
            keep: Keep::Fields,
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
        // The job cleans as it was fitted, and not by what this corpus would teach.
        if !fitted.cleaning.is_empty() {
            self.drops.clear();
        }
        self
    }

    /// Whether dates and other fields are read, for the job or for the filter.
    pub(super) fn reads_fields(&self) -> bool {
        self.keep != Keep::Texts || !self.filter.is_empty()
    }

    /// Fields that are named are those of the training table, so they keep it.
    pub fn complete(self) -> Self {
        let wants_complete = !self.fields.are_named() && self.settings.format.is_none();
        Self { wants_complete, ..self }
    }

    /// `plain`, with the profile that the user chose or that `sample`, its first documents, shows.
    /// `columns` are all of a table's fields.
    pub fn recognize(&self, plain: Layout, columns: &[String], sample: &[Document]) -> Layout {
        if self.profile == ProfileChoice::Plain {
            return plain;
        }
        let is_certain = self.profile == ProfileChoice::Wiki;
        match self.recognizer.layout(&plain.fields, columns, sample, is_certain) {
            Some(Layout { fields, profile, .. }) => Layout { fields, profile, ..plain },
            None => plain,
        }
    }

    /// Those that apply to a file beside the corpus, whose format and fields say nothing about it.
    pub fn for_one_file(&self) -> Self {
        let FileOptions { decoding, markup, ocr, .. } = self.settings;
        let settings = FileOptions { decoding, markup, ocr, ..FileOptions::default() };
        let fields = FieldNames { date_order: self.fields.date_order, ..FieldNames::default() };
        Self { fields, settings, ..self.clone() }
    }

    /// The file or folder that is read for `path`.
    pub fn locate(&self, path: &Path) -> Result<PathBuf> {
        if path != Path::new("-") && path.try_exists().is_ok_and(|exists| !exists) {
            let kind = ErrorKind::Io(std::io::ErrorKind::NotFound);
            return Err(Error::new(kind, format!("there is no data at {}", path.display()))
                .with_hint("name another corpus")
                .or_hint("make one with `scp crawl` and `scp process`"));
        }
        Ok(folder::dataset_in(path, self).map_or_else(
            || path.to_owned(),
            |dataset| match dataset.complete {
                Some(complete) if self.wants_complete => complete,
                _ => dataset.table,
            },
        ))
    }

    /// A file that is not in the corpus, as a document with the corpus's layout.
    pub fn draft(
        &self,
        layout: &Layout,
        id: &str,
        input: Input,
        context: &Context,
    ) -> Result<Document> {
        let options = self.clone().preferring(layout);
        let name = input.path().display().to_string();
        let modified = input.path().is_file().then(|| Date::modified(input.path())).flatten();
        let is_plain =
            InputFormat::from_file_name(input.path()).is_none_or(|format| format.name == "text");
        let mut file_text = options.read_file(input, context)?;
        let start =
            file_text.text.trim_start().chars().take(5).collect::<String>().to_ascii_lowercase();
        if is_plain
            && self.settings.format.is_none()
            && FIRST_TAGS.iter().any(|tag| start.starts_with(tag))
        {
            file_text = formats::read_page(file_text.text, &options.request(None, context))
                .map_err(|error| error.at(name))?;
        }
        let FileText { text, structure, mut metadata, .. } = file_text;
        // No job asks for a draft's date, so one that cannot be read is not worth a warning.
        let _ = settle_file_date(&mut metadata, &self.fields, modified);
        let mut document = Document::new(Record::new(id.into(), metadata), layout.split(&text));
        if document.texts == [text] {
            document = document.with_structure(structure);
        }
        Ok(layout.cleaning.apply(document))
    }

    /// Reads any file as one document.
    pub fn read_file(&self, input: Input, context: &Context) -> Result<FileText> {
        let name = input.path().display().to_string();
        let cache = self.cache_for(input.path(), context);
        let request = self.request(cache.as_ref(), context);
        let file_text = Identified::detect(input, &self.settings)?.read_document(&request)?;
        for note in &file_text.notes {
            warn!(context, "{name}: {note}");
        }
        Ok(file_text)
    }

    pub(super) fn cache_for(&self, corpus: &Path, context: &Context) -> Option<TextCache> {
        self.uses_cache.then(|| TextCache::new(corpus, context))
    }

    pub(super) fn request<'a>(
        &'a self,
        cache: Option<&'a TextCache>,
        context: &'a Context,
    ) -> Request<'a> {
        Request { settings: &self.settings, hooks: self, cache, context }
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

    fn page_text(&self, html: &str) -> Result<Option<FileText>> {
        self.recognizer.page_text(html)
    }

    fn source_text(&self, source: &str, ending: &str) -> Option<FileText> {
        self.recognizer.source_text(source, ending)
    }

    fn database_queries(&self, tables: &[String]) -> &'static [&'static str] {
        self.recognizer.database_queries(tables)
    }
}
