//! A document of any corpus.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Metadata, Profile, Row, Structure};

/// All that is known of a document but its text.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Record {
    pub id: String,
    pub metadata: Metadata,
    /// The ids of the documents that it links to.
    pub links: Vec<String>,
    pub linked_from: Vec<String>,
    /// The length of each text, in characters.
    pub lengths: Vec<usize>,
    /// A checksum of the document's texts.
    pub checksum: u64,
}

/// The same for any order of the same texts and labels.
pub fn fingerprint(records: &[Record]) -> u64 {
    let hash_record = |record: &Record| {
        xxh3_64_with_seed(
            record.metadata.label.as_deref().unwrap_or_default().as_bytes(),
            record.checksum,
        )
    };
    records.iter().map(hash_record).fold(0, u64::wrapping_add)
}

/// Each id that is equal to an earlier one.
pub fn repeated_ids<'a>(ids: impl ExactSizeIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = HashSet::with_capacity(ids.len());
    ids.filter(|id| !seen.insert(*id)).collect()
}

impl Record {
    pub fn new(id: String, metadata: Metadata) -> Self {
        Self { id, metadata, ..Self::default() }
    }

    /// The id and the address, by which a document can be asked for.
    pub fn names(&self) -> (&str, Option<&str>) {
        (&self.id, self.metadata.url.as_deref())
    }

    /// Its own address, or else the one that its id has in a corpus of this kind.
    pub fn address(&self, profile: &Profile) -> Option<String> {
        self.metadata.url.clone().or_else(|| (profile.rules.address)(&self.id))
    }

    pub fn metadata_with_address(&self, profile: &Profile) -> Metadata {
        Metadata { url: self.address(profile), ..self.metadata.clone() }
    }

    /// The id, with the title and the label where they are known.
    pub fn caption(&self) -> String {
        let Metadata { title, label, .. } = &self.metadata;
        let title = title.as_ref().map(|title| format!(": {title}")).unwrap_or_default();
        let label = label.as_ref().map(|label| format!(" ({label})")).unwrap_or_default();
        format!("{}{title}{label}", self.id)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Document {
    pub record: Record,
    /// One for each field of the [`Layout`](super::Layout).
    pub texts: Vec<String>,
    /// Its offsets count in the texts when a line end stands between each two.
    pub structure: Structure,
    /// The row that it was read from, if the job asked for that.
    pub row: Option<Box<SourceRow>>,
}

/// A row of a table with all its cells as the file has them.
#[derive(Debug, Clone, PartialEq)]
pub struct SourceRow {
    pub cells: Row,
    /// False if the format has only text, as CSV does.
    pub has_types: bool,
}

impl Document {
    pub fn new(record: Record, texts: Vec<String>) -> Self {
        let mut document = Self { record, texts, structure: Structure::default(), row: None };
        document.measure();
        document
    }

    /// Sets the record's lengths and checksum to those of the texts.
    pub(super) fn measure(&mut self) {
        let texts = self.texts.iter();
        self.record.lengths = texts.clone().map(|text| text.chars().count()).collect();
        self.record.checksum = texts.fold(0, |seed, text| xxh3_64_with_seed(text.as_bytes(), seed));
    }

    #[must_use]
    pub fn with_structure(mut self, mut structure: Structure) -> Self {
        if !structure.marks.is_empty() {
            structure.fit(&self.text());
        }
        self.structure = structure;
        self
    }

    /// The texts as one, with a line end between each two.
    pub fn text(&self) -> Cow<'_, str> {
        match &self.texts[..] {
            [only] => only.into(),
            several => several.join("\n").into(),
        }
    }

    /// Where each of the texts is in [`Document::text`].
    pub fn field_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.texts.iter().scan(0, |next, text| {
            let start = std::mem::replace(next, *next + text.len() + 1);
            Some(start..start + text.len())
        })
    }
}
