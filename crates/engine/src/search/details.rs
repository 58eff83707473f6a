//! What only a hit or a filter needs of a document: its date, its `meta`, and its pages and headings.
//!
//! These stay on disk in blocks of a few rows, so that a wide table costs a search nothing. A block
//! has the length of each row's entry in four bytes, and then the entry.

use scp_base::corpus::{Date, Meta, Metadata, Place, Places};
use scp_base::error::Result;
use serde::{Deserialize, Serialize};

use super::index::Index;
use super::postings::Block;

const ROWS_PER_BLOCK: usize = 64;
const BLOCK_BYTES: usize = 32 << 10;

/// This is its layout in the file. An entry of no bytes is the default.
#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Entry<'a> {
    date: Option<Date>,
    /// Each value is JSON, which is parsed only if it is wanted.
    #[serde(borrow)]
    meta: Vec<(&'a str, &'a str)>,
    places: Places,
    /// Where the document has the part that the index's text starts with.
    subject_start: usize,
}

/// Takes the date and `meta` out of `metadata`, and makes a row's entry of them and the rest.
pub fn encode(metadata: &mut Metadata, places: Places, subject_start: usize) -> Vec<u8> {
    let Meta(fields) = std::mem::take(&mut metadata.meta);
    let fields: Vec<_> =
        fields.into_iter().map(|(name, value)| (name, value.to_string())).collect();
    let meta = fields.iter().map(|(name, json)| (&**name, &**json)).collect();
    let entry = Entry { date: metadata.date.take(), meta, places, subject_start };
    if entry == Entry::default() {
        return Vec::new();
    }
    postcard::to_stdvec(&entry).expect("its lengths are known")
}

/// A corpus whose entries are all empty has no blocks.
pub fn into_blocks(entries: Vec<Vec<u8>>) -> Vec<Block> {
    let mut blocks = Vec::new();
    if entries.iter().all(Vec::is_empty) {
        return blocks;
    }
    let count = entries.len();
    let mut first = 0;
    let mut bytes = Vec::new();
    for (end, entry) in (1..).zip(entries) {
        bytes.extend((entry.len() as u32).to_le_bytes());
        bytes.extend(entry);
        if end - first == ROWS_PER_BLOCK || bytes.len() > BLOCK_BYTES || end == count {
            blocks.push(Block::new(first as u32, std::mem::take(&mut bytes)));
            first = end;
        }
    }
    blocks
}

fn entries(mut block: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = block.split_first_chunk()?;
        let (entry, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        block = rest;
        Some(entry)
    })
}

impl Index {
    /// All that is known about the document in `row`.
    pub fn metadata(&self, row: usize) -> Result<Metadata> {
        self.complete(row, self.entry(row)?, &|_| true)
    }

    /// Shows `visit` the id and the metadata of each document in turn. Of `meta`, it gets the fields
    /// whose names `is_wanted` accepts.
    pub fn for_each_metadata(
        &self,
        is_wanted: &dyn Fn(&str) -> bool,
        visit: &mut dyn FnMut(&str, &Metadata),
    ) -> Result<()> {
        let mut rows = self.documents().iter().enumerate();
        for block in &self.contents.details {
            for (bytes, (row, document)) in entries(&block.read_once(&self.storage)?).zip(&mut rows)
            {
                visit(&document.id, &self.complete(row, self.decode(bytes)?, is_wanted)?);
            }
        }
        rows.for_each(|(_, document)| visit(&document.id, &document.metadata));
        Ok(())
    }

    /// The place of an `offset` into `body`, which is that of `row`.
    pub(super) fn place(&self, row: usize, body: &str, offset: usize) -> Result<Place> {
        let Entry { places, subject_start, .. } = self.entry(row)?;
        let document = &self.documents()[row];
        let subject_length = document.subject_end.saturating_sub(document.body_start);
        // A profile may have moved the document's end to the start.
        let offset =
            offset.checked_sub(subject_length + 1).unwrap_or(subject_start.saturating_add(offset));
        Ok(places.find(body, offset))
    }

    fn entry(&self, row: usize) -> Result<Entry<'_>> {
        let blocks = &self.contents.details;
        let Some(block) =
            blocks[..blocks.partition_point(|block| block.first as usize <= row)].last()
        else {
            return Ok(Entry::default());
        };
        let bytes = entries(block.read(&self.storage)?).nth(row - block.first as usize);
        self.decode(bytes.ok_or_else(|| self.storage.damaged())?)
    }

    fn decode<'a>(&self, bytes: &'a [u8]) -> Result<Entry<'a>> {
        if bytes.is_empty() {
            return Ok(Entry::default());
        }
        postcard::from_bytes(bytes).map_err(|_| self.storage.damaged())
    }

    fn complete(
        &self,
        row: usize,
        entry: Entry<'_>,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Metadata> {
        let mut meta = Meta::default();
        for (name, json) in entry.meta.into_iter().filter(|(name, _)| is_wanted(name)) {
            meta.0.push((
                name.into(),
                serde_json::from_str(json).map_err(|_| self.storage.damaged())?,
            ));
        }
        Ok(Metadata { date: entry.date, meta, ..self.documents()[row].metadata.clone() })
    }
}
