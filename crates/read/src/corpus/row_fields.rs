//! What a row has beside its record and its texts: its date, its structure and its other columns.

use std::collections::HashMap;

use scp_base::corpus::{Meta, Metadata, Record, Row, Span};
use serde::Deserialize;
use serde_json::Value;
use xxhash_rust::xxh3::xxh3_64;

use super::column_sample::ColumnSample;
use super::columns::ColumnTypes;
use super::dates::DateName;
use super::numbers::is_missing;
use super::schema::{Schema, field, is_named};

/// Shows `sample` the cells of `row`. `nested_dates` are paths that may lead to its date.
pub fn add_to_sample(
    sample: &mut ColumnSample<'_>,
    row: &Row,
    schema: &Schema,
    nested_dates: &[String],
) {
    let bytes = |(name, value): &(String, Value)| {
        let nested =
            value.as_array().map(Vec::len).or(value.as_object().map(|fields| fields.len()));
        size_of::<(String, Value)>() * (1 + nested.unwrap_or(0))
            + name.len()
            + value.as_str().map_or(0, str::len)
    };
    sample.start_row(row.iter().map(bytes).sum());
    for (name, value) in row {
        if !schema.texts.iter().any(|text| is_named(name, text))
            && !["id", "_id", "title", "label", "rating"].iter().any(|own| is_named(name, own))
        {
            sample.add(name, value);
        }
    }
    for path in nested_dates {
        if let Ok(Some(value)) = field(row, path) {
            sample.add(path, &value);
        }
    }
}

/// The nested fields that may have the date: the one that the user `named`, or those beside the text.
pub fn nested_dates(schema: &Schema, named: Option<&String>) -> Vec<String> {
    let is_beside_text = |path: &&String| {
        let name = schema.envelope.as_ref().and_then(|envelope| path.strip_prefix(envelope));
        name.is_some_and(|name| !name.contains('.') && DateName::new(name) <= DateName::Usual)
    };
    match named {
        Some(path) => path.contains('.').then(|| path.clone()).into_iter().collect(),
        None => schema.fields.iter().filter(is_beside_text).cloned().collect(),
    }
}

/// Takes the structure out of a row that our own commands wrote.
pub fn take_spans(row: &mut Row) -> Vec<Span> {
    let found =
        row.iter().enumerate().find(|(_, (name, value))| name == "structure" && value.is_array());
    let Some((at, Ok(spans))) = found.map(|(at, (_, value))| (at, Vec::deserialize(value))) else {
        return Vec::new();
    };
    row.remove(at);
    spans
}

/// Gives `record` the date of `row`, and as `meta` all its cells that the record does not have yet.
pub fn complete(record: &mut Record, mut row: Row, schema: &Schema, types: &ColumnTypes) {
    let date_cell = types.date_column().and_then(|name| field(&row, name).ok()?);
    record.metadata.date = date_cell.and_then(|cell| types.date(&cell));
    for path in schema.texts.iter().filter(|path| path.contains('.')) {
        remove_nested(&mut row, path);
    }
    let mut meta = Row::new();
    for (name, value) in row {
        match value {
            _ if is_taken(&name, &value, record, schema, types) => {}
            // Our own output has the other fields in one object, and so have many datasets.
            Value::Object(fields) if name == "meta" => meta.extend(fields),
            value => {
                let value = types.typed(&name, value);
                meta.push((name, value));
            }
        }
    }
    record.metadata.meta = Meta(with_distinct_names(meta));
}

/// Whether `record` or its texts hold all that the cell says.
fn is_taken(
    name: &str,
    value: &Value,
    record: &Record,
    schema: &Schema,
    types: &ColumnTypes,
) -> bool {
    let Metadata { title, url, authors, rating, tags, date, .. } = &record.metadata;
    let is_chosen =
        |chosen: &Option<String>, usual| is_named(name, chosen.as_deref().unwrap_or(usual));
    let is_own_date =
        is_named(name, "date") && types.date_column().is_some_and(|own| is_named(own, "date"));
    let is_empty = || {
        value.is_null()
            || value.as_str().is_some_and(is_missing)
            || value.as_array().is_some_and(Vec::is_empty)
    };
    let is_read = |usual, has_value: bool| is_named(name, usual) && (has_value || is_empty());
    schema.texts.iter().any(|text| is_named(name, text))
        || is_chosen(&schema.id, "id")
        || is_chosen(&schema.label, "label")
        || is_own_date && (date.is_some() || is_empty())
        || is_read("_id", schema.id.is_none())
        || is_read("title", title.is_some())
        || is_read("url", url.is_some())
        || is_read("rating", rating.is_some())
        || is_read("tags", !tags.is_empty())
        || ["author", "authors"].into_iter().any(|usual| is_read(usual, !authors.is_empty() && !value.is_object()))
        || ["links", "linked_from"].into_iter().any(|usual| schema.has_links && is_named(name, usual))
        // A spreadsheet often ends in columns that have neither a name nor a value.
        || is_read("", false)
}

/// Takes a text out of the object that holds it.
fn remove_nested(row: &mut Row, path: &str) {
    let Some((first, rest)) = path.split_once('.') else { return };
    let Some((_, value)) = row.iter_mut().find(|(name, _)| is_named(name, first)) else { return };
    remove_below(value, rest);
}

fn remove_below(value: &mut Value, path: &str) {
    let (step, rest) = path.split_once('.').map_or((path, None), |(step, rest)| (step, Some(rest)));
    match (value, rest) {
        (Value::Object(fields), None) => fields.retain(|name, _| !is_named(name, step)),
        (Value::Object(fields), Some(rest)) => {
            let inner = fields.iter_mut().filter(|(name, _)| is_named(name, step));
            inner.for_each(|(_, value)| remove_below(value, rest));
        }
        (Value::Array(items), _) => items.iter_mut().for_each(|item| remove_below(item, path)),
        _ => {}
    }
}

/// A repeated name gets a number, as in pandas: `score`, `score.1`.
pub fn with_distinct_names(mut row: Row) -> Row {
    // Most rows are short, and then comparing is quicker than hashing.
    let has_repeat = |at: usize| row[..at].iter().any(|(name, _)| *name == row[at].0);
    if row.len() <= 16 && !(1..row.len()).any(has_repeat) {
        return row;
    }
    // For the hash of each name, the last number that it got.
    let mut numbers = HashMap::with_capacity(row.len());
    for (name, _) in &mut row {
        while let Some(number) = numbers.get_mut(&xxh3_64(name.as_bytes())) {
            *number += 1;
            *name += &format!(".{number}");
        }
        numbers.insert(xxh3_64(name.as_bytes()), 0_usize);
    }
    row
}
