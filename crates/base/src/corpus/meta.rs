//! The fields of a document that only its own corpus has.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::paths::value_at;

/// A row's fields and values, in the file's order.
pub type Row = Vec<(String, Value)>;

/// A table's other columns, the other keys of front matter, a file's path and the like.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Meta(pub Row);

impl Meta {
    /// The value of a field or a dotted path. The exact spelling goes before another letter case.
    pub fn get(&self, name: &str) -> Option<Value> {
        let exact = self.0.iter().find(|(own, _)| own == name);
        let found = exact.or_else(|| self.0.iter().find(|(own, _)| same_name(own, name)));
        found.map(|(_, value)| value.clone()).or_else(|| value_at(&self.0, name))
    }

    /// Adds a field, unless there is one of that name.
    pub fn add(&mut self, name: &str, value: impl Into<Value>) {
        if !self.0.iter().any(|(own, _)| same_name(own, name)) {
            self.0.push((name.into(), value.into()));
        }
    }
}

/// Whether two names or values differ at most in letter case.
pub fn same_name(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || !a.is_ascii() && !b.is_ascii() && folded(a) == folded(b)
}

/// What all spellings of a value that differ only in letter case have in common.
pub fn folded(text: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.to_lowercase().nfc().collect() }
}

impl From<Map<String, Value>> for Meta {
    fn from(fields: Map<String, Value>) -> Self {
        Self(fields.into_iter().collect())
    }
}

/// A binary format does not say its types, so there the object is a string of JSON.
impl Serialize for Meta {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)));
        }
        serializer.serialize_str(&serde_json::to_string(self).map_err(serde::ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Meta {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return Map::deserialize(deserializer).map(Self::from);
        }
        serde_json::from_str(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
