//! Versions 1 and 2 of the index had no positions, so such a file is indexed again from its texts.
//!
//! The types here are their layout, and never change.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Metadata, PLAIN, Profile, Record};
use scp_base::error::{IoContext, Result};
use scp_base::files::Payload;
use serde::Deserialize;
use xxhash_rust::xxh3::xxh3_64;

use super::index::{Index, default_options};
use super::index_file::{FORMAT, IndexSettings};
use crate::analysis::{LanguageChoice, StripAccents};
use crate::tfidf::Idf;

#[derive(Deserialize)]
struct HeaderV1<'a> {
    _fingerprint: u128,
    documents: Vec<DocumentV1>,
    _term_text: &'a str,
    _term_ends: Vec<usize>,
    _frequencies: Vec<u32>,
    _document_count: usize,
    /// A position in [`IDF_V1`].
    idf: u32,
    _postings: &'a [u8],
    _posting_starts: Vec<usize>,
}

const IDF_V1: [Idf; 5] = [Idf::Smooth, Idf::PlusOne, Idf::Textbook, Idf::Reciprocal, Idf::None];

#[derive(Deserialize)]
struct DocumentV1 {
    id: String,
    title: Option<String>,
    label: Option<String>,
    tags: Vec<String>,
    _length: u32,
    _norm: f64,
    checksum: u64,
    text_end: u64,
    body_start: usize,
}

#[derive(Default, Deserialize)]
struct CreditV2 {
    url: Option<String>,
    authors: Vec<String>,
    rating: Option<f64>,
}

/// Version 1, the settings as JSON, the documents' languages, and their credits.
type HeaderV2<'a> = (HeaderV1<'a>, &'a str, &'a [u8], Vec<CreditV2>);

/// For an index whose headings had the ids.
const SEARCHABLE_IDS: Profile = Profile { has_searchable_ids: true, ..PLAIN };

/// `file` is at the start of the texts.
pub fn rebuild(payload: &Payload<'_>, file: File, path: &Path) -> Result<Index> {
    let (header, options, credits) = if payload.version == 1 {
        // It did not record its options, so those that were the default are assumed.
        let header: HeaderV1<'_> = payload.decode()?;
        let mut options = default_options();
        options.analyzer.language = LanguageChoice::None;
        options.analyzer.strip_accents = StripAccents::Unicode;
        options.idf = *IDF_V1.get(header.idf as usize).ok_or_else(|| FORMAT.inconsistent(path))?;
        (header, options, Vec::new())
    } else {
        let (header, json, _, credits): HeaderV2<'_> = payload.decode()?;
        (header, payload.parse_json::<IndexSettings>(json)?.options, credits)
    };
    let mut file = BufReader::new(file);
    let mut credits = credits.into_iter();
    let mut end = 0;
    let mut documents = Vec::new();
    let mut has_ids = false;
    let mut has_titles = false;
    for DocumentV1 { id, title, label, tags, checksum, text_end, body_start, .. } in
        header.documents
    {
        let mut bytes = Vec::new();
        let length = text_end.saturating_sub(std::mem::replace(&mut end, text_end));
        file.by_ref().take(length).read_to_end(&mut bytes).reading(path)?;
        let text =
            String::from_utf8(bytes).ok().filter(|text| xxh3_64(text.as_bytes()) == checksum);
        let Some((heading, body)) =
            text.as_deref().and_then(|text| text.split_at_checked(body_start))
        else {
            return Err(FORMAT.damaged(path, "a text does not match its checksum"));
        };
        let title_line =
            title.as_ref().map(|title| format!("{title}\n")).filter(|line| heading.ends_with(line));
        has_ids |= heading.len() > title_line.as_ref().map_or(0, String::len);
        has_titles |= title_line.is_some();
        let CreditV2 { url, authors, rating } = credits.next().unwrap_or_default();
        let record = Record::new(
            id,
            Metadata { title, label, url, authors, rating, tags, ..Metadata::default() },
        );
        documents.push(Document::new(record, vec![body.to_owned()]));
    }
    // A title that is not in the heading is one of the text's fields.
    let field = if has_titles { "text" } else { "title" };
    let layout = Layout::new(vec![field.into()], if has_ids { &SEARCHABLE_IDS } else { &PLAIN });
    Index::build(
        DocumentStream::from_documents(layout, documents),
        &options,
        0,
        &Context::default(),
    )
}
