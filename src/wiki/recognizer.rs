//! Tells whether a corpus is the wiki's. The names of its fields alone do not show that.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::article::LENGTH_COLUMNS;
use super::dataset::{DATABASE_FILE, DatasetFormat, PAGE_FIELDS, PAGES_QUERY, Skipped, pages_in};
use super::page::{Label, Slug, article_text, is_class_tag, is_wiki_page};
use super::{Articles, Pages, Texts, source};
use crate::corpus::{Dataset, Document, Layout, Recognizer, Source};
use crate::error::Result;
use crate::files::is_page;
use crate::formats::Article;

const SECTIONS: [&str; 2] = ["procedures", "description"];

#[derive(Debug)]
pub struct Wiki;

impl Recognizer for Wiki {
    fn text_fields(&self) -> &'static [&'static str] {
        &SECTIONS
    }

    fn layout(&self, texts: &[String], columns: &[String], sample: &[Document]) -> Option<Layout> {
        if columns == PAGE_FIELDS && texts == ["text"] {
            return Some(Layout::new(texts.to_vec(), &Pages));
        }
        let is_our_dataset = LENGTH_COLUMNS.iter().all(|name| columns.iter().any(|it| it == name));
        if !(is_our_dataset || has_designations(sample) || has_object_classes(sample)) {
            return None;
        }
        let has_sections = texts.iter().map(|name| name.trim().to_lowercase()).eq(SECTIONS);
        Some(if has_sections { Articles::layout() } else { Layout::new(texts.to_vec(), &Texts) })
    }

    fn page_text(&self, html: &str) -> Result<Option<String>> {
        if is_wiki_page(html)? { article_text(html) } else { Ok(None) }
    }

    fn source_text(&self, source: &str, ending: &str) -> Option<Article> {
        source::is_source(source, ending).then(|| source::prose(source))
    }

    fn holds_prose(&self, columns: &[String]) -> bool {
        let has =
            |name: &&str| columns.iter().any(|column| column.trim().eq_ignore_ascii_case(name));
        columns == PAGE_FIELDS || SECTIONS.iter().all(has)
    }

    fn database_query(&self, tables: &[String]) -> Option<&'static str> {
        let has = |name: &&str| tables.iter().any(|table| table == name);
        ["pages", "tags", "authors", "links"].iter().all(has).then_some(PAGES_QUERY)
    }

    #[cfg(feature = "cli")]
    fn sources_in(&self, folder: &Path) -> HashMap<PathBuf, Source> {
        super::crawl::sources_in(folder)
    }

    fn dataset_in(&self, folder: &Path) -> Option<Dataset> {
        let table = Some(folder.join(DatasetFormat::Json.file_name())).filter(|it| it.is_file())?;
        let names = DatasetFormat::EXPORTS
            .map(DatasetFormat::file_name)
            .into_iter()
            .chain([Skipped::FILE_NAME, DATABASE_FILE]);
        let complete = pages_in(folder);
        let files = names
            .map(|name| folder.join(name))
            .chain([table.clone()])
            .chain(complete.clone())
            .collect();
        Some(Dataset { table, complete, files, is_certain: Skipped::is_in(folder) })
    }

    fn check_folder(&self, folder: &Path, files: &[PathBuf]) {
        let is_raw_article = |file: &PathBuf| {
            let number = file.file_stem().and_then(|stem| Slug::new(stem.to_str()?).ok()?.number());
            file.parent() == Some(folder) && number.is_some() && !is_page(file)
        };
        if files.iter().all(is_raw_article) {
            tracing::warn!(
                "{} looks like raw articles, and is read as plain text; `process` makes a dataset of it",
                folder.display()
            );
        }
    }
}

/// Whether half of the documents name an SCP, in their id or their text.
fn has_designations(sample: &[Document]) -> bool {
    let names_one = |document: &&Document| {
        [&document.record.id]
            .into_iter()
            .chain(&document.texts)
            .any(|text| text.contains("SCP-") || text.contains("scp-"))
    };
    !sample.is_empty() && 2 * sample.iter().filter(names_one).count() >= sample.len()
}

/// Whether most labels are object classes. "Safe" and "pending" are common words, so they are not enough.
fn has_object_classes(sample: &[Document]) -> bool {
    let labels: Vec<_> =
        sample.iter().filter_map(|document| document.record.label.as_deref()).collect();
    let classes = labels.iter().filter(|label| is_class_tag(&label.to_lowercase())).count();
    2 * classes > labels.len()
        && labels
            .iter()
            .any(|label| Label::exactly(label).is_some_and(|class| class != Label::Safe))
}
