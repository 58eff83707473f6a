//! Documents as they are read, with what is known about them.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Mark, Metadata, Part, Record, Span, Structure};
use scp_base::error::Result;
use scp_base::files::{decode_html, is_binary};
use scp_base::warn;
use scp_wiki::dataset::Skipped;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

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
    text: Cow<'a, str>,
    structure: Vec<Span>,
}

/// A heading, a paragraph, a quotation, code or a table, as people read it.
#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub part: Part,
    pub text: &'a str,
    /// The page or the slide that it starts on.
    pub page: Option<Part>,
    /// Its links and the signs of its footnotes, with their bytes in `text`.
    pub inlines: Vec<Mark>,
}

impl Serialize for Block<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Part::Heading(level) = self.part {
            map.serialize_entry("heading", self.text)?;
            map.serialize_entry("level", &level)?;
        } else {
            map.serialize_entry("text", self.text)?;
        }
        map.serialize_entry("kind", &self.part.kind())?;
        if let Some(Part::Page(number) | Part::Slide(number)) = self.page {
            map.serialize_entry("page", &number)?;
        }
        if !self.inlines.is_empty() {
            let inlines = Structure { marks: self.inlines.clone(), ..Structure::default() };
            map.serialize_entry("inlines", &inlines.to_spans(self.text))?;
        }
        map.end()
    }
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
    pub fn new(document: &'a Document, layout: &Layout) -> Self {
        let record = &document.record;
        let text = document.text();
        let mut structure = layout.structure(document);
        let blocks: Vec<_> =
            document.field_ranges().flat_map(|range| structure.blocks(&text, range)).collect();
        // The blocks stand for the marks that they were made of, and have the paragraphs too.
        structure.marks.retain(|Mark(part, _)| !part.is_block());
        structure.marks.extend(blocks);
        structure.marks.sort_by_key(|Mark(part, range)| {
            (range.start, matches!(part, Part::Link(_) | Part::Footnote(_)))
        });
        Self {
            id: &record.id,
            metadata: record.metadata_with_address(layout.profile),
            links: &record.links,
            linked_from: &record.linked_from,
            structure: structure.to_spans(&text),
            text,
        }
    }
}

/// The texts of a document, each below the name of its field if there are several.
pub fn blocks<'a>(document: &'a Document, layout: &'a Layout) -> Vec<Block<'a>> {
    let structure = layout.structure(document);
    let whole = document.text();
    let mut marks = structure.marks.iter().peekable();
    let mut page = None;
    let mut blocks = Vec::new();
    for ((name, text), field) in
        layout.fields.iter().zip(&document.texts).zip(document.field_ranges())
    {
        if document.texts.len() > 1 && !text.trim().is_empty() {
            blocks.push(Block {
                part: Part::Heading(1),
                text: name,
                page: None,
                inlines: Vec::new(),
            });
        }
        for Mark(part, range) in structure.blocks(&whole, field.clone()) {
            let mut text = &text[range.start - field.start..range.end - field.start];
            if matches!(part, Part::Heading(_)) {
                text = text.trim_end_matches([':', '：', ' ']);
            }
            let mut block = Block { part, text, page: page.clone(), inlines: Vec::new() };
            while let Some(Mark(part, own)) = marks.next_if(|Mark(_, own)| own.start <= range.end) {
                let within = |offset: usize| offset.saturating_sub(range.start).min(text.len());
                match part {
                    Part::Page(_) | Part::Slide(_) => page = Some(part.clone()),
                    Part::Link(_) | Part::Footnote(_) => {
                        block.inlines.push(Mark(part.clone(), within(own.start)..within(own.end)));
                    }
                    _ => {}
                }
                if own.start <= range.start {
                    block.page.clone_from(&page);
                }
            }
            blocks.push(block);
        }
    }
    blocks
}
