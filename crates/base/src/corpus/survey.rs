//! Which fields a corpus has, with their types and their commonest values.

use std::collections::HashMap;
use std::fmt;

use serde::Serialize;
use serde_json::Value;

use super::field::{COMMON_FIELDS, items};
use super::{Date, Field, Metadata, Record, ValueCounts};
use crate::files::cell_of;

/// How many values of a field are shown.
const COMMONEST: usize = 10;
/// Further values of a field are not told apart, so that a column of ids takes little memory.
const MAX_DISTINCT: usize = 1 << 16;
/// Values are told apart by so many bytes.
const VALUE_BYTES: usize = 200;
/// An object may be a map with a new key in each row, so only so many nested fields are listed.
const MAX_NESTED: usize = 200;

/// Takes the documents one by one.
pub struct Survey {
    common: Vec<(Field, Tally)>,
    /// The fields of `meta` in the order in which they were met, nested ones by their dotted paths.
    others: Vec<(String, Tally)>,
    positions: HashMap<String, usize>,
    nested: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FieldType {
    Text,
    Number,
    Date,
    Boolean,
    List,
    Mixed,
    /// No document has a value.
    Empty,
}

#[derive(Debug, Serialize)]
pub struct FieldSummary {
    pub name: String,
    #[serde(rename = "type")]
    pub value_type: FieldType,
    /// How many documents have a value.
    pub documents: usize,
    /// How many different values there are, or `None` if they are too many to count.
    pub distinct: Option<usize>,
    pub commonest: Vec<ValueCount>,
    /// The least and the greatest of its numbers or dates.
    pub min: Option<Value>,
    pub max: Option<Value>,
}

#[derive(Debug, Serialize)]
pub struct ValueCount {
    pub value: String,
    pub count: usize,
}

/// What is known so far of one field.
#[derive(Default)]
pub struct Tally {
    value_type: Option<FieldType>,
    documents: usize,
    counts: ValueCounts,
    is_overfull: bool,
    min: Option<Value>,
    max: Option<Value>,
}

impl Default for Survey {
    fn default() -> Self {
        let common = COMMON_FIELDS.map(|name| (Field::new(name), Tally::default())).into();
        Self { common, others: Vec::new(), positions: HashMap::new(), nested: 0 }
    }
}

impl Survey {
    pub fn new<'a>(records: impl IntoIterator<Item = &'a Record>) -> Self {
        let mut survey = Self::default();
        records.into_iter().for_each(|record| survey.add(&record.id, &record.metadata));
        survey
    }

    pub fn add(&mut self, id: &str, metadata: &Metadata) {
        for (field, tally) in &mut self.common {
            tally.add(field.values(id, metadata), matches!(field.name(), "tag" | "author"));
        }
        for (name, value) in &metadata.meta.0 {
            if !COMMON_FIELDS.iter().any(|common| common.eq_ignore_ascii_case(name.trim())) {
                self.add_other(name, value, false);
            }
        }
    }

    fn add_other(&mut self, name: &str, value: &Value, is_nested: bool) {
        if let Value::Object(fields) = value {
            for (step, value) in fields {
                self.add_other(&format!("{name}.{step}"), value, true);
            }
            return;
        }
        if !self.positions.contains_key(name) {
            if is_nested && self.nested == MAX_NESTED {
                return;
            }
            self.nested += usize::from(is_nested);
            self.positions.insert(name.into(), self.others.len());
            self.others.push((name.into(), Tally::default()));
        }
        self.others[self.positions[name]].1.add(items(value.clone()), value.is_array());
    }

    /// Of the fields that any corpus may have, only those with values are among them.
    fn tallies(&self) -> impl Iterator<Item = (&str, &Tally)> {
        let common = self.common.iter().map(|(field, tally)| (field.name(), tally));
        let others = self.others.iter().map(|(name, tally)| (&**name, tally));
        common.filter(|(_, tally)| tally.documents > 0).chain(others)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.tallies().map(|(name, _)| name)
    }

    pub fn summaries(&self) -> Vec<FieldSummary> {
        self.tallies().map(|(name, tally)| tally.summary(name)).collect()
    }
}

impl Tally {
    /// Adds the `values` of one document.
    pub fn add(&mut self, values: Vec<Value>, is_list: bool) {
        self.documents += usize::from(!values.is_empty());
        for value in values {
            let own = match &value {
                _ if is_list => FieldType::List,
                Value::Number(_) => FieldType::Number,
                Value::Bool(_) => FieldType::Boolean,
                Value::String(text) if Date::from_iso(text).is_some() => FieldType::Date,
                _ => FieldType::Text,
            };
            let is_alike = self.value_type.is_none_or(|known| known == own);
            self.value_type = Some(if is_alike { own } else { FieldType::Mixed });
            if matches!(own, FieldType::Number | FieldType::Date) {
                self.widen_range(&value);
            }
            let text = cell_of(value);
            let text = &text[..text.floor_char_boundary(VALUE_BYTES)];
            if self.counts.has_room_for(text, MAX_DISTINCT) {
                self.counts.add(text);
            } else {
                self.is_overfull = true;
            }
        }
    }

    fn widen_range(&mut self, value: &Value) {
        let is_less = |a: &Value, b: &Value| (a.as_f64(), a.as_str()) < (b.as_f64(), b.as_str());
        if self.min.as_ref().is_none_or(|min| is_less(value, min)) {
            self.min = Some(value.clone());
        }
        if self.max.as_ref().is_none_or(|max| is_less(max, value)) {
            self.max = Some(value.clone());
        }
    }

    pub fn summary(&self, name: &str) -> FieldSummary {
        let counts = self.counts.commonest();
        let distinct = (!self.is_overfull).then_some(counts.len());
        let commonest = counts.into_iter().take(COMMONEST);
        FieldSummary {
            name: name.into(),
            value_type: self.value_type.unwrap_or(FieldType::Empty),
            documents: self.documents,
            distinct,
            commonest: commonest.map(|(value, count)| ValueCount { value, count }).collect(),
            min: self.min.clone(),
            max: self.max.clone(),
        }
    }
}

impl FieldSummary {
    /// Its least and greatest value, if those say more than its commonest do.
    pub fn range(&self) -> Option<String> {
        let has_many = self.distinct.is_none_or(|count| count > COMMONEST);
        let is_useful = self.value_type == FieldType::Date && self.distinct != Some(1)
            || self.value_type == FieldType::Number && has_many;
        let range = format!("{} to {}", cell_of(self.min.clone()?), cell_of(self.max.clone()?));
        is_useful.then_some(range)
    }
}

/// Says what values the field has.
impl fmt::Display for FieldSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.name;
        if self.documents == 0 {
            return write!(f, "no document has a {name}");
        }
        if let Some(range) = self.range() {
            return write!(f, "{name} runs from {range}");
        }
        let shown = |ValueCount { value, count }: &ValueCount| format!("{value:?} ({count})");
        let values: Vec<_> = self.commonest.iter().map(shown).collect();
        write!(f, "the values of {name} are {}", values.join(", "))?;
        match self.distinct.map(|count| count - values.len()) {
            Some(0) => Ok(()),
            Some(more) => write!(f, " and {more} more"),
            None => f.write_str(" and many more"),
        }
    }
}
