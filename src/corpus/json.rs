//! JSON corpora: JSON Lines, an array of records, or one of pandas' whole-table forms.

use serde_json::{Map, Value};

use super::reader::{Batch, Batches, batches_of, no_documents};
use super::schema::{FieldNames, Row, Schema};
use crate::error::{Error, Result};
use crate::files::{JsonMembers, Piece, Pieces, json_ends};

pub fn open(
    mut pieces: Pieces,
    fields: &FieldNames,
    is_named_lines: bool,
) -> Result<(Schema, Batches)> {
    let name = pieces.path().display().to_string();
    if pieces.first_character()? == Some('[') {
        let mut members = JsonMembers::new(pieces)?;
        return streamed(&name, fields, move || members.next());
    }
    let goes_on =
        |text: &str| json_ends(text).next().filter(|&end| !text[end..].trim_start().is_empty());
    let (text, _) = pieces.peek(|text| {
        goes_on(text).is_some() || is_named_lines && text.trim_start().contains('\n')
    })?;
    let first_end = json_ends(text).next();
    let is_one_line = match (goes_on(text), first_end) {
        (Some(end), _) => !text[..end].trim().contains('\n'),
        (None, Some(_)) if !is_named_lines => {
            let length = text.len();
            return whole_table(&pieces.take(length), fields);
        }
        (None, _) => text.trim_start().lines().next().is_some_and(|line| line.trim_end() != "{"),
    };
    match is_one_line {
        true => streamed(&name, fields, move || {
            pieces.next(|text| text.rfind('\n').map_or(0, |at| at + 1))
        }),
        false => {
            streamed(&name, fields, move || pieces.next(|text| json_ends(text).last().unwrap_or(0)))
        }
    }
}

fn streamed(
    name: &str,
    fields: &FieldNames,
    mut next: impl FnMut() -> Result<Option<Piece>> + Send + 'static,
) -> Result<(Schema, Batches)> {
    let (first, schema) = loop {
        let piece = next()?.ok_or_else(|| no_documents(name))?;
        let first = piece.json_values().next().transpose()?;
        if let Some((offset, value)) = first {
            let schema = row(value)
                .and_then(|row| resolve(fields, &row))
                .map_err(|error| error.at(piece.place(offset)))?;
            break (piece, schema);
        }
    };
    let shared = schema.clone();
    let pieces = [Ok(first)].into_iter().chain(std::iter::from_fn(move || next().transpose()));
    let batches = pieces.map(move |piece| {
        let (piece, schema) = (piece?, shared.clone());
        let parse = move || {
            let documents = piece.json_values().map(|found| {
                let (offset, value) = found?;
                row(value)
                    .and_then(|row| schema.document(row))
                    .map_err(|error| error.at(piece.place(offset)))
            });
            documents.collect()
        };
        Ok(Box::new(parse) as Batch)
    });
    Ok((schema, Box::new(batches)))
}

fn whole_table(piece: &Piece, fields: &FieldNames) -> Result<(Schema, Batches)> {
    let name = piece.path.display().to_string();
    let rows = match piece.json_values().next().transpose()? {
        Some((_, Value::Object(table))) => {
            rows_of(table, fields).map_err(|error| error.at(&name))?
        }
        _ => Vec::new(),
    };
    let schema = resolve(fields, rows.first().ok_or_else(|| no_documents(&name))?)
        .map_err(|error| error.at(&name))?;
    let shared = schema.clone();
    let parse = move |(index, row): (usize, Row)| {
        shared
            .document(row)
            .map(Some)
            .map_err(|error| error.at(format_args!("{name}, record {}", index + 1)))
    };
    Ok((schema, batches_of(rows.into_iter().enumerate().collect(), parse)))
}

/// The rows of one object: columns, rows by their index, a wrapper around the rows, or one row.
fn rows_of(mut table: Map<String, Value>, fields: &FieldNames) -> Result<Vec<Row>> {
    let names_fit =
        Schema::resolve(fields, &table.keys().map(String::as_str).collect::<Vec<_>>()).is_ok();
    let holds_rows = |value: &Value| {
        value.as_array().is_some_and(|rows| rows.first().is_some_and(Value::is_object))
    };
    if table.values().all(Value::is_object) {
        let rows_fit =
            |first: &Value| row(first.clone()).is_ok_and(|row| resolve(fields, &row).is_ok());
        if !names_fit && table.values().next().is_some_and(rows_fit) {
            return table.into_iter().map(|(_, value)| row(value)).collect();
        }
        return Ok(from_columns(table));
    }
    if let (Some(Value::Array(names)), Some(Value::Array(_))) =
        (table.get("columns").cloned(), table.get("data"))
    {
        let names =
            names.iter().map(|name| name.as_str().map_or_else(|| name.to_string(), String::from));
        return Ok(elements(table["data"].take())
            .map(|cells| names.clone().zip(elements(cells)).collect())
            .collect());
    }
    if !names_fit && table.values().filter(|value| holds_rows(value)).count() == 1 {
        return table
            .into_iter()
            .filter(|(_, value)| holds_rows(value))
            .flat_map(|(_, rows)| elements(rows))
            .map(row)
            .collect();
    }
    if table.values().all(Value::is_array) {
        let numbered = |cells| {
            Value::Object(
                elements(cells).enumerate().map(|(at, cell)| (at.to_string(), cell)).collect(),
            )
        };
        let columns: Map<_, _> =
            table.into_iter().map(|(name, cells)| (name, numbered(cells))).collect();
        let mut lengths = columns.values().filter_map(Value::as_object).map(Map::len);
        let first = lengths.next();
        return match lengths.all(|length| Some(length) == first) {
            true => Ok(from_columns(columns)),
            false => Err(Error::data("its columns differ in length")),
        };
    }
    Ok(vec![table.into_iter().collect()])
}

/// pandas' default: `{"Label": {"0": "SAFE", "1": "KETER"}, …}`.
fn from_columns(mut columns: Map<String, Value>) -> Vec<Row> {
    let keys = columns.values().filter_map(Value::as_object).flat_map(Map::keys);
    let index: Map<_, _> = keys.map(|key| (key.clone(), Value::Null)).collect();
    let mut row = |key: &String| {
        let cells = columns.iter_mut().map(|(name, cells)| {
            (name.clone(), cells.get_mut(key).map(Value::take).unwrap_or_default())
        });
        cells.collect()
    };
    index.keys().map(&mut row).collect()
}

fn elements(value: Value) -> impl Iterator<Item = Value> {
    match value {
        Value::Array(elements) => elements.into_iter(),
        _ => Vec::new().into_iter(),
    }
}

fn row(value: Value) -> Result<Row> {
    match value {
        Value::Object(fields) => Ok(fields.into_iter().collect()),
        Value::String(_) | Value::Null => Ok(vec![("text".into(), value)]),
        _ => Err(Error::data("a record must be an object with named fields")),
    }
}

fn resolve(fields: &FieldNames, row: &Row) -> Result<Schema> {
    Schema::resolve(fields, &row.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>())
}
