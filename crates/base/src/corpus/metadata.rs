//! What is known about a document beside its id and its text.

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::{Date, Meta};

/// Readers fill this, and records, the index, hits and answers carry it as it is.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Metadata {
    pub title: Option<String>,
    pub label: Option<String>,
    pub url: Option<String>,
    pub authors: Vec<String>,
    #[serde(serialize_with = "serialize_rating")]
    pub rating: Option<f64>,
    pub tags: Vec<String>,
    pub date: Option<Date>,
    pub meta: Meta,
}

impl Metadata {
    /// Adds its fields to a JSON object, and lets `between` add others after the title and the
    /// label, which is where a hit has its snippet.
    pub fn serialize_around<M: SerializeMap>(
        &self,
        map: &mut M,
        between: impl FnOnce(&mut M) -> Result<(), M::Error>,
    ) -> Result<(), M::Error> {
        let Self { title, label, url, authors, rating, tags, date, meta } = self;
        map.serialize_entry("title", title)?;
        map.serialize_entry("label", label)?;
        between(map)?;
        map.serialize_entry("url", url)?;
        map.serialize_entry("authors", authors)?;
        map.serialize_entry("rating", &rating_number(*rating))?;
        map.serialize_entry("tags", tags)?;
        map.serialize_entry("date", date)?;
        map.serialize_entry("meta", meta)
    }
}

/// A rating for JSON and CSV: a whole number has no decimal point.
pub fn rating_number(rating: Option<f64>) -> Option<serde_json::Number> {
    let rating = rating?;
    let whole = rating as i64;
    if whole as f64 == rating { Some(whole.into()) } else { serde_json::Number::from_f64(rating) }
}

/// A binary format does not say its types, so there a rating is always a float.
fn serialize_rating<S: Serializer>(rating: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        rating_number(*rating).serialize(serializer)
    } else {
        rating.serialize(serializer)
    }
}
