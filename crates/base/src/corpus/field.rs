//! A field by the name that a user gives it: one that every corpus may have, or one in `meta`.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::meta::{folded, same_name};
use super::{Layout, Metadata, Record, rating_number};
use crate::error::Error;
use crate::files::cell_of;

/// The fields of any corpus, in the order in which they are listed.
pub(super) const COMMON_FIELDS: [&str; 10] =
    ["id", "title", "label", "tag", "author", "rating", "date", "year", "month", "url"];
/// A message names no more fields than this.
const MAX_LISTED: usize = 60;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Field {
    name: String,
    /// Its entry in [`COMMON_FIELDS`].
    common: Option<&'static str>,
}

/// The names that a table has for the label and the id, where they are not the usual ones.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Aliases {
    pub label: Option<String>,
    pub id: Option<String>,
}

impl Field {
    pub fn new(name: &str) -> Self {
        let name = name.trim();
        let singular = match &*name.to_lowercase() {
            "tags" => "tag".to_owned(),
            "authors" => "author".to_owned(),
            other => other.to_owned(),
        };
        Self { name: name.into(), common: COMMON_FIELDS.into_iter().find(|&own| own == singular) }
    }

    /// The label or the id, if the corpus has that under this field's name.
    #[must_use]
    pub fn resolved(&self, Aliases { label, id }: &Aliases) -> Self {
        let is_own = |alias: &Option<String>| {
            alias.as_ref().is_some_and(|alias| same_name(alias.trim(), &self.name))
        };
        match self.common {
            None if is_own(label) => Self::new("label"),
            None if is_own(id) => Self::new("id"),
            _ => self.clone(),
        }
    }

    pub fn name(&self) -> &str {
        self.common.unwrap_or(&self.name)
    }

    /// Whether its value may be in, or below, the field of `meta` that has this name.
    pub fn may_be_in(&self, meta_name: &str) -> bool {
        let own = folded(&self.name);
        let meta_name = folded(meta_name);
        own.starts_with(&meta_name)
            || own.strip_prefix("meta.").is_some_and(|rest| rest.starts_with(&meta_name))
    }

    /// Whether the document has this field, if only with an empty value.
    pub fn is_in(&self, metadata: &Metadata) -> bool {
        self.common.is_some() || self.in_meta(metadata).is_some()
    }

    fn in_meta(&self, metadata: &Metadata) -> Option<Value> {
        metadata
            .meta
            .get(&self.name)
            .or_else(|| metadata.meta.get(self.name.strip_prefix("meta.")?))
    }

    /// None for an empty field, and the items of a list.
    pub fn values(&self, id: &str, metadata: &Metadata) -> Vec<Value> {
        let Metadata { title, label, url, authors, rating, tags, date, .. } = metadata;
        let texts = |texts: &[String]| texts.iter().map(|text| text.as_str().into()).collect();
        let own: Vec<Value> = match self.common {
            Some("id") => vec![id.into()],
            Some("title") => texts(title.as_slice()),
            Some("label") => texts(label.as_slice()),
            Some("url") => texts(url.as_slice()),
            Some("tag") => texts(tags),
            Some("author") => texts(authors),
            Some("rating") => rating_number(*rating).into_iter().map(Value::from).collect(),
            // A date that is left in `meta` could not be read.
            Some("date") => return date.iter().map(|date| date.as_str().into()).collect(),
            _ => Vec::new(),
        };
        if !own.is_empty() {
            return own;
        }
        // A corpus's own column of years or months goes before those of the date.
        match (self.in_meta(metadata), self.common, date) {
            (Some(value), ..) => items(value),
            (None, Some("year"), Some(date)) => date.year().into_iter().map(Value::from).collect(),
            (None, Some("month"), Some(date)) => {
                date.month().into_iter().map(Value::from).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The rows of each value. Values that differ only in letter case are one, under its commonest
    /// spelling. Numbers are in their order, and other values in [`Layout::label_order`].
    pub fn group(&self, records: &[Record], layout: &Layout) -> Vec<(String, Vec<usize>)> {
        let mut groups = BTreeMap::<String, (ValueCounts, Vec<usize>)>::new();
        for (row, record) in records.iter().enumerate() {
            for value in self.values(&record.id, &record.metadata).into_iter().map(cell_of) {
                let (spellings, rows) = groups.entry(folded(&value)).or_default();
                spellings.add(&value);
                if rows.last() != Some(&row) {
                    rows.push(row);
                }
            }
        }
        let named =
            |(spellings, rows): (ValueCounts, _)| Some((spellings.commonest().pop()?.0, rows));
        let mut groups: Vec<_> = groups.into_values().filter_map(named).collect();
        let number = |name: &str| name.parse::<f64>().ok().filter(|number| number.is_finite());
        // Labels keep the order that models give them.
        let are_numbers =
            self.common != Some("label") && groups.iter().all(|(name, _)| number(name).is_some());
        groups.sort_unstable_by(|(a, _), (b, _)| {
            let by_number = if are_numbers { number(a).partial_cmp(&number(b)) } else { None };
            let by_name = || layout.label_order(a).cmp(&layout.label_order(b));
            by_number.unwrap_or(Ordering::Equal).then_with(by_name)
        });
        groups
    }

    /// The error for a corpus that lacks this field, and has those called `known`.
    pub fn unknown<'a>(&self, known: impl Iterator<Item = &'a str>) -> Error {
        let known: Vec<_> = known.collect();
        let mut listed = known[..known.len().min(MAX_LISTED)].join(", ");
        if known.len() > MAX_LISTED {
            listed += &format!(" and {} more", known.len() - MAX_LISTED);
        }
        Error::usage(format!("there is no field {:?}; the fields are {listed}", self.name))
            .with_hint("`scp stats` shows their types and values")
    }
}

/// The items of a list, or else the value alone, without those that are empty.
pub(super) fn items(value: Value) -> Vec<Value> {
    let mut items = match value {
        Value::Array(items) => items,
        single => vec![single],
    };
    items.retain(|item| !item.is_null() && item.as_str() != Some(""));
    items
}

/// How often each value occurs.
#[derive(Debug, Clone, Default)]
pub struct ValueCounts(HashMap<String, usize>);

impl ValueCounts {
    pub fn add(&mut self, value: &str) {
        match self.0.get_mut(value) {
            Some(count) => *count += 1,
            None => _ = self.0.insert(value.into(), 1),
        }
    }

    pub(super) fn has_room_for(&self, value: &str, limit: usize) -> bool {
        self.0.len() < limit || self.0.contains_key(value)
    }

    /// By falling count. Values that differ only in letter case are one, under its commonest spelling.
    pub fn commonest(&self) -> Vec<(String, usize)> {
        let sort = |counts: &mut Vec<(&str, usize)>| {
            counts.sort_unstable_by_key(|&(value, count)| (Reverse(count), value));
        };
        let mut spellings = self.0.iter().map(|(value, &count)| (&**value, count)).collect();
        sort(&mut spellings);
        let mut merged = HashMap::new();
        for (value, count) in spellings {
            merged.entry(folded(value)).or_insert((value, 0)).1 += count;
        }
        let mut merged = merged.into_values().collect();
        sort(&mut merged);
        merged.into_iter().map(|(value, count)| (value.into(), count)).collect()
    }
}

impl<'a> FromIterator<&'a String> for ValueCounts {
    fn from_iter<I: IntoIterator<Item = &'a String>>(values: I) -> Self {
        let mut counts = Self::default();
        values.into_iter().for_each(|value| counts.add(value));
        counts
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::corpus::Date;

    fn record(label: &str, meta: Value) -> Record {
        let metadata = Metadata {
            label: Some(label.into()),
            date: Date::from_iso("2024-03-05"),
            meta: serde_json::from_value(meta).unwrap(),
            ..Metadata::default()
        };
        Record::new("a".into(), metadata)
    }

    #[test]
    fn a_name_leads_to_a_common_field_a_column_or_a_nested_value() {
        let record =
            record("x", json!({"Größe": 2, "month": 7, "user": {"langs": ["de", "", "fr"]}}));
        let values = |name| json!(Field::new(name).values(&record.id, &record.metadata));
        assert_eq!(
            ["LABEL", "größe", "meta.Größe"].map(values),
            [json!(["x"]), json!([2]), json!([2])]
        );
        assert_eq!(
            ["year", "month", "user.langs"].map(values),
            [json!([2024]), json!([7]), json!(["de", "fr"])]
        );
    }

    #[test]
    fn groups_ignore_letter_case_and_order_numbers_by_their_value() {
        let records = [("Bug", 10), ("bug", 9), ("bug", 10), ("Idea", 9)]
            .map(|(label, size)| record(label, json!({"size": size})));
        let groups = |name| json!(Field::new(name).group(&records, &Layout::single_text()));
        assert_eq!(groups("label"), json!([["Idea", [3]], ["bug", [0, 1, 2]]]));
        assert_eq!(groups("size"), json!([["9", [1, 3]], ["10", [0, 2]]]));
    }
}
