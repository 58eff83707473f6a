//! Tells whether a corpus is the wiki's. The names of its fields alone do not show that.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Metadata, Record};
use scp_base::error::Result;
use scp_base::files::is_page;
use scp_base::warn;
#[cfg(feature = "crawl")]
use scp_read::corpus::Source;
use scp_read::corpus::{Dataset, ReadOptions, Recognizer, open};
use scp_read::formats::FileText;

use super::article::LENGTH_COLUMNS;
use super::branch::Branch;
use super::dataset::{DATABASE_FILE, DatasetFormat, PAGE_FIELDS, PAGES_QUERIES, Skipped, pages_in};
use super::page::{Label, Section, Slug, article_text, find_headings, is_class_tag, is_wiki_page};
use super::{PAGES, TEXTS, article_layout, is_wiki, source};

const SECTIONS: [&str; 2] = ["procedures", "description"];

#[derive(Debug)]
pub struct Wiki;

impl Recognizer for Wiki {
    fn check_settings(&self, context: &Context) {
        if let Err(error) = Branch::check_table() {
            warn!(context, "{error}; only the built-in branches are known");
        }
    }

    fn text_fields(&self) -> &'static [&'static str] {
        &SECTIONS
    }

    fn layout(
        &self,
        texts: &[String],
        columns: &[String],
        sample: &[Document],
        is_certain: bool,
    ) -> Option<Layout> {
        let is_list_of_pages = has_page_fields(columns) && texts == ["text"];
        let has_sections = texts.iter().map(|name| name.trim().to_lowercase()).eq(SECTIONS);
        let has_our_lengths =
            LENGTH_COLUMNS.iter().all(|name| columns.iter().any(|column| column == name));
        let half = |test: fn(&Document) -> bool| {
            !sample.is_empty()
                && 2 * sample.iter().filter(|document| test(document)).count() >= sample.len()
        };
        // Any text may speak of an SCP, so that counts only in fields that are like ours.
        let is_wiki = is_certain
            || has_our_lengths
            || has_object_classes(sample)
            || half(|document| is_wiki_record(&document.record) || is_article(document))
            || (is_list_of_pages || has_sections) && half(names_an_scp);
        is_wiki.then(|| match (is_list_of_pages, has_sections) {
            (true, _) => Layout::new(texts.to_vec(), &PAGES),
            (_, true) => article_layout(),
            _ => Layout::new(texts.to_vec(), &TEXTS),
        })
    }

    fn page_text(&self, html: &str) -> Result<Option<FileText>> {
        if is_wiki_page(html)? { article_text(html) } else { Ok(None) }
    }

    fn source_text(&self, source: &str, ending: &str) -> Option<FileText> {
        source::is_source(source, ending).then(|| source::prose(source))
    }

    fn holds_prose(&self, columns: &[String]) -> bool {
        let has =
            |name: &&str| columns.iter().any(|column| column.trim().eq_ignore_ascii_case(name));
        has_page_fields(columns) || SECTIONS.iter().all(has)
    }

    fn database_queries(&self, tables: &[String]) -> &'static [&'static str] {
        let has = |name: &&str| tables.iter().any(|table| table == name);
        if ["pages", "tags", "authors", "links"].iter().all(has) { &PAGES_QUERIES } else { &[] }
    }

    #[cfg(feature = "crawl")]
    fn sources_in(&self, folder: &Path, context: &Context) -> HashMap<PathBuf, Source> {
        scp_net::links::sources_in::<crate::crawl::LinkHooks>(folder, context)
    }

    /// The dataset keeps its columns, so its dates are in the list of pages beside it.
    fn supplement(&self, table: &Path, context: &Context) -> HashMap<String, Metadata> {
        let formats = DatasetFormat::EXPORTS.into_iter().chain([DatasetFormat::Json]);
        let is_dataset = formats.map(DatasetFormat::file_name).any(|name| table.ends_with(name));
        let Some(pages) = table.parent().and_then(|folder| is_dataset.then(|| pages_in(folder))?)
        else {
            return HashMap::new();
        };
        let quiet = context.quiet().without_progress();
        let records =
            open(&pages, &ReadOptions::default(), &quiet).and_then(|pages| pages.records(&quiet));
        let records = records.inspect_err(|error| {
            warn!(context, "{error}; the articles are read without their dates")
        });
        records.into_iter().flatten().map(|record| (record.id, record.metadata)).collect()
    }

    fn dataset_in(&self, folder: &Path) -> Option<Dataset> {
        let table =
            Some(folder.join(DatasetFormat::Json.file_name())).filter(|file| file.is_file())?;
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

    fn check_folder(&self, folder: &Path, files: &[PathBuf], context: &Context) {
        let is_raw_article = |file: &PathBuf| {
            let number = file.file_stem().and_then(|stem| Slug::new(stem.to_str()?).ok()?.number());
            file.parent() == Some(folder) && number.is_some() && !is_page(file)
        };
        if files.iter().all(is_raw_article) {
            warn!(context,
                "{} looks like raw articles, and is read as plain text",
                folder.display(); "`scp process` makes a dataset of it"
            );
        }
    }
}

fn has_page_fields(columns: &[String]) -> bool {
    PAGE_FIELDS.iter().all(|name| columns.iter().any(|column| column == name))
}

/// Whether most of the documents came from the wiki, and so have its name and its licence.
pub fn is_from_wiki<'a>(
    layout: &Layout,
    records: impl ExactSizeIterator<Item = &'a Record>,
) -> bool {
    let total = records.len();
    is_wiki(layout) && 2 * records.filter(|record| is_wiki_record(record)).count() > total
}

/// Whether its address is on one of the wiki's sites, or it is named as an article is.
fn is_wiki_record(record: &Record) -> bool {
    let name = record.id.rsplit('/').next().unwrap_or_default().to_lowercase();
    let is_numbered = |rest: &str| {
        let mut words = rest.split(['-', '.', ' ']).take(2);
        words.any(|word| word.len() >= 3 && word.bytes().all(|byte| byte.is_ascii_digit()))
    };
    name.strip_prefix("scp-").is_some_and(is_numbered)
        || record.metadata.url.as_deref().and_then(Branch::at).is_some()
}

fn is_article(document: &Document) -> bool {
    let mut headings = document.texts.iter().flat_map(|text| find_headings(text));
    names_an_scp(document)
        && headings.any(|heading| heading.section == Section::Procedures && heading.is_certain)
}

fn names_an_scp(document: &Document) -> bool {
    let mut texts = [&document.record.id].into_iter().chain(&document.texts);
    texts.any(|text| text.contains("SCP-") || text.contains("scp-"))
}

/// Whether most labels are object classes. "Safe" and "pending" are common words, so they are not enough.
fn has_object_classes(sample: &[Document]) -> bool {
    let labels: Vec<_> =
        sample.iter().filter_map(|document| document.record.metadata.label.as_deref()).collect();
    let classes = labels.iter().filter(|label| is_class_tag(&label.to_lowercase())).count();
    2 * classes > labels.len()
        && labels
            .iter()
            .any(|label| Label::exactly(label).is_some_and(|class| class != Label::Safe))
}
