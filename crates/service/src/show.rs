//! Documents as they are read, with what is known about them.

use std::collections::HashSet;
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Metadata, Record};
use scp_base::error::Result;
use scp_base::files::{decode_html, is_binary};
use scp_base::warn;
use scp_wiki::dataset::Skipped;
use serde::Serialize;

use crate::corpus::prose_layout;
use crate::{Answers, Corpus, Draft, Selection};

const MAX_WARNINGS: usize = 5;

pub struct ShowRequest {
    pub corpus: Corpus,
    pub selection: Selection,
}

pub struct ShowAnswer {
    pub layout: Layout,
    pub documents: Answers<'static, Document>,
}

/// A document as scripts get it.
#[derive(Serialize)]
pub struct ShownDocument<'a> {
    id: &'a str,
    #[serde(flatten)]
    metadata: Metadata,
    links: &'a [String],
    linked_from: &'a [String],
    text: String,
}

/// A part of a document as people read it.
#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Block<'a> {
    Heading(&'a str),
    /// A paragraph, or a whole text whose paragraphs are not known.
    Text(&'a str),
}

impl ShowRequest {
    pub fn run(&self, context: &Context) -> Result<ShowAnswer> {
        let corpus = match &self.selection {
            Selection::Draft(draft) => draft_as_corpus(draft, context)?,
            Selection::Outside(other) => Corpus::clone(other),
            Selection::Ids(_) | Selection::All => self.corpus.complete(),
        };
        let selection = match &self.selection {
            Selection::Draft(_) | Selection::Outside(_) => &Selection::All,
            own => own,
        };
        let [listed, read] = corpus.open_passes(context)?;
        let layout = listed.layout().clone();
        let records = listed.records(context)?;
        let rows = selection.rows(&records, 0, &layout, corpus.path(), context)?;
        if let Some(data) = corpus.path() {
            warn_of_absent_text(rows.iter().map(|&row| &records[row]), data, context);
        }
        let documents = selection.documents(read, rows, records);
        Ok(ShowAnswer { layout, documents: documents.map(context, |(_, document)| Ok(document)) })
    }
}

/// A saved page of the wiki has its class, its authors and so on.
fn draft_as_corpus(draft: &Draft, context: &Context) -> Result<Corpus> {
    let input = draft.input()?;
    let html = if is_binary(input.head()) {
        String::new()
    } else {
        decode_html(&input.into_bytes()?, None)
    };
    let mut layout = prose_layout();
    let document = match scp_wiki::saved_page(&draft.id, &html, context)? {
        Some(page) => {
            layout.profile = &scp_wiki::PAGES;
            page
        }
        None => draft.document(&layout, context)?,
    };
    Ok(Corpus::from_documents(layout, [document].into()))
}

/// Names those of the `shown` pages whose text is only on the site.
fn warn_of_absent_text<'a>(
    shown: impl Iterator<Item = &'a Record>,
    data: &Path,
    context: &Context,
) {
    let absent = Skipped::only_on_site(data);
    if absent.is_empty() {
        return;
    }
    let shown: HashSet<_> = shown.map(|record| &record.id).collect();
    let mut absent = absent.iter().filter(|page| shown.contains(&page.id));
    for Skipped { id, detail, .. } in absent.by_ref().take(MAX_WARNINGS) {
        warn!(context, "{id}: {detail}");
    }
    if let others @ 1.. = absent.count() {
        warn!(context, "the same holds for {others} more, which {} lists", Skipped::FILE_NAME);
    }
}

impl<'a> ShownDocument<'a> {
    pub fn new(Document { record, texts }: &'a Document, layout: &Layout) -> Self {
        Self {
            id: &record.id,
            metadata: record.metadata_with_address(layout.profile),
            links: &record.links,
            linked_from: &record.linked_from,
            text: texts.join("\n"),
        }
    }
}

/// The texts of a document, with the names of its fields and the headings that its profile knows.
pub fn blocks<'a>(document: &'a Document, layout: &'a Layout) -> Vec<Block<'a>> {
    let mut blocks = Vec::new();
    for (name, text) in layout.fields.iter().zip(&document.texts) {
        if text.trim().is_empty() {
            continue;
        }
        if document.texts.len() > 1 {
            blocks.push(Block::Heading(name));
        }
        let Some(split_heading) = layout.profile.rules.split_heading else {
            blocks.push(Block::Text(text));
            continue;
        };
        for mut line in text.lines() {
            if let Some((heading, rest)) = split_heading(line) {
                blocks.push(Block::Heading(heading));
                line = rest;
            }
            if !line.trim().is_empty() {
                blocks.push(Block::Text(line));
            }
        }
    }
    blocks
}
