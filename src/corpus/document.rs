//! A document of any corpus.

use std::collections::HashSet;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Profile;
use crate::formats::Article;

/// All that is known of a document but its text.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Record {
    pub id: String,
    pub label: Option<String>,
    pub title: Option<String>,
    pub url: Option<String>,
    pub authors: Vec<String>,
    pub rating: Option<f64>,
    pub tags: Vec<String>,
    /// The ids of the documents that it links to.
    pub links: Vec<String>,
    pub linked_from: Vec<String>,
    /// The length of each text, in characters.
    pub lengths: Vec<usize>,
    /// Of the texts.
    pub checksum: u64,
}

/// The same for any order of the same texts and labels.
pub fn fingerprint(records: &[Record]) -> u64 {
    let of_record = |record: &Record| {
        xxh3_64_with_seed(record.label.as_deref().unwrap_or_default().as_bytes(), record.checksum)
    };
    records.iter().map(of_record).fold(0, u64::wrapping_add)
}

/// Each id that is equal to an earlier one.
pub fn repeated_ids<'a>(ids: impl ExactSizeIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = HashSet::with_capacity(ids.len());
    ids.filter(|id| !seen.insert(*id)).collect()
}

/// A rating for JSON and CSV: a whole number has no decimal point.
pub fn rating_number(rating: Option<f64>) -> Option<serde_json::Number> {
    let rating = rating?;
    let whole = rating as i64;
    if whole as f64 == rating { Some(whole.into()) } else { serde_json::Number::from_f64(rating) }
}

impl Record {
    pub(super) fn of_article(id: String, article: Article) -> Self {
        let Article { title, authors, tags, url, .. } = article;
        Self { id, title, authors, tags, url, ..Self::default() }
    }

    /// Its own address, or else the one that its id has in a corpus of this kind.
    pub fn address(&self, profile: &dyn Profile) -> Option<String> {
        self.url.clone().or_else(|| profile.address(&self.id))
    }

    /// The id, with the title and the label where they are known.
    pub fn caption(&self) -> String {
        let title = self.title.as_ref().map(|title| format!(": {title}")).unwrap_or_default();
        let label = self.label.as_ref().map(|label| format!(" ({label})")).unwrap_or_default();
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
