//! A document of any corpus.

use std::collections::HashSet;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Metadata, Profile};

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
}

impl Document {
    pub fn new(mut record: Record, texts: Vec<String>) -> Self {
        record.lengths = texts.iter().map(|text| text.chars().count()).collect();
        record.checksum =
            texts.iter().fold(0, |seed, text| xxh3_64_with_seed(text.as_bytes(), seed));
        Self { record, texts }
    }
}
