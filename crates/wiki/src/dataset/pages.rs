//! Every crawled page, whatever its class or layout, with the links between them.

use std::collections::HashMap;
use std::io;

use scp_base::context::Context;
use scp_base::corpus::{Metadata, Record, Span};
use serde::Serialize;

use super::raw_folder::{RawFile, RawFolder};
use crate::article::split_class;
use crate::fields::{add_series, dates};
use crate::page::{ClassSource, Label, NO_CLASS, is_class_tag, plain_class};

/// It has the [`PAGE_FIELDS`](super::PAGE_FIELDS), a date, `meta` and a structure.
#[derive(Serialize)]
pub struct PageRow<'a> {
    pub id: String,
    #[serde(flatten)]
    pub metadata: Metadata,
    pub links: Vec<&'a str>,
    pub linked_from: Vec<&'a str>,
    pub text: String,
    pub structure: Vec<Span>,
}

pub struct Pages<'a> {
    pub folder: &'a RawFolder<'a>,
    class_source: Option<ClassSource>,
    /// The id of each slug.
    ids: HashMap<&'a str, &'a str>,
    /// For each id, the pages that link to it, in article order.
    linked_from: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Pages<'a> {
    pub fn new(folder: &'a RawFolder<'a>, class_source: Option<ClassSource>) -> Self {
        let ids = folder.files.iter().map(|file| (&*file.slug, &*file.id)).collect();
        let mut pages = Self { folder, class_source, ids, linked_from: HashMap::new() };
        for file in &folder.files {
            for target in pages.links(file) {
                pages.linked_from.entry(target).or_default().push(&file.id);
            }
        }
        pages.linked_from.values_mut().for_each(Vec::dedup);
        pages
    }

    /// Hands over each page that can be read, and returns their number.
    pub fn for_each(
        &self,
        name: &str,
        context: &Context,
        mut take: impl FnMut(PageRow<'a>) -> io::Result<()>,
    ) -> io::Result<usize> {
        context.begin(name, Some(self.folder.files.len() as u64));
        let mut count = 0;
        self.folder.stream(
            |file, raw| Ok(self.row(file, raw)),
            |row| {
                context.advance(1);
                count += usize::from(row.is_ok());
                row.map_or(Ok(()), &mut take)
            },
        )?;
        Ok(count)
    }

    /// A page that was not crawled is named by its slug.
    fn links(&self, file: &RawFile<'a>) -> Vec<&'a str> {
        let mut links = Vec::new();
        for slug in file.entry.iter().flat_map(|entry| &entry.links) {
            let id = self.ids.get(slug.as_str()).copied().unwrap_or(slug.as_str());
            // Only a page with two names can be there already.
            if id != file.id && (id == slug.as_str() || !links.contains(&id)) {
                links.push(id);
            }
        }
        links
    }

    fn row(&self, file: &RawFile<'a>, raw: &str) -> PageRow<'a> {
        let is_class = |class: &str| {
            class.len() < 80
                && (class == NO_CLASS
                    || Label::from_class(class).is_some()
                    || is_class_tag(&plain_class(class).to_lowercase()))
        };
        // A file that we did not write may have no class line.
        let (class, text) = split_class(raw)
            .filter(|(class, _)| file.entry.is_some() || is_class(class))
            .unwrap_or((NO_CLASS, raw));
        let chosen = file.class_by(self.class_source);
        let class = Some(chosen.as_deref().unwrap_or(class)).filter(|&class| class != NO_CLASS);
        let metadata = Metadata {
            title: file.title.map(String::from),
            label: class.map(|class| {
                Label::from_class(class)
                    .map_or_else(|| plain_class(class), |label| label.as_str().into())
            }),
            url: file.entry.map(|entry| entry.url.clone()),
            authors: file.entry.map(|entry| entry.authors.clone()).unwrap_or_default(),
            rating: file.entry.and_then(|entry| entry.rating).map(|rating| rating as f64),
            tags: file.entry.and_then(|entry| entry.tags.clone()).unwrap_or_default(),
            ..file.entry.map(|entry| dates(entry.created, entry.edited)).unwrap_or_default()
        };
        let mut record = Record::new(file.id.clone(), metadata);
        add_series(&mut record);
        let Record { id, metadata, .. } = record;
        let text = text.trim();
        let structure = file.entry.and_then(|entry| entry.structure.as_ref()?.for_text(text));
        PageRow {
            id,
            metadata,
            links: self.links(file),
            linked_from: self.linked_from.get(&*file.id).cloned().unwrap_or_default(),
            text: text.to_owned(),
            structure: structure.unwrap_or_default().to_spans(text),
        }
    }
}
