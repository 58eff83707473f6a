//! A file that is one JSON object: one of pandas' forms, a wrapper around records, or one record.

use scp_base::error::{Error, Result};
use scp_base::files::Chunk;
use serde_json::{Map, Value};

use super::{Wrapper, elements, row};
use crate::formats::table::{batches_of, sampled_fields};
use crate::formats::{Columns, Request, Row, Table, no_documents};

const SAMPLED_ROWS: usize = 1000;

pub fn table(chunk: &Chunk, request: &Request<'_>) -> Result<Table> {
    let name = chunk.path.display().to_string();
    let Some((_, Value::Object(object))) = chunk.json_values().next().transpose()? else {
        return Err(no_documents(&name));
    };
    let (rows, wrapper) = rows_of(object, request).map_err(|error| error.at(&name))?;
    if rows.is_empty() {
        return Err(no_documents(&name));
    }
    let (wrapper, fields) = match wrapper {
        Some((wrapper, fields)) => (Some(wrapper.name()), fields),
        None => {
            let fields = sampled_fields(&rows[..rows.len().min(SAMPLED_ROWS)], true, request);
            (None, fields.map_err(|error| error.at(&name))?)
        }
    };
    let batches = batches_of(format!("{name}, record"), (1..).zip(rows));
    Ok(Table { wrapper, ..Table::new(fields, Columns::Sampled, batches) })
}

type Found = (Vec<Row>, Option<(Wrapper, Vec<String>)>);

fn rows_of(mut table: Map<String, Value>, request: &Request<'_>) -> Result<Found> {
    let names: Vec<_> = table.keys().cloned().collect();
    let is_named = request.settings.table.is_some();
    let names_fit = !is_named && request.hooks.check_fields(&names, Columns::Named).is_ok();
    if table.values().all(Value::is_object) && !is_named {
        if names_fit {
            return Ok((from_columns(table), None));
        }
        let first: Vec<_> =
            table.values().take(1).filter_map(|value| row(value.clone()).ok()).collect();
        if sampled_fields(&first, false, request).is_ok() {
            return Ok((from_index(table)?, None));
        }
    }
    if let (Some(Value::Array(names)), Some(Value::Array(_))) =
        (table.get("columns").cloned(), table.get("data"))
    {
        let names =
            names.iter().map(|name| name.as_str().map_or_else(|| name.to_string(), String::from));
        let rows = elements(table["data"].take())
            .map(|cells| names.clone().zip(elements(cells)).collect());
        return Ok((rows.collect(), None));
    }
    // Some APIs call their list of records `content`.
    let holds_records = |value: &Value| value.get(0).is_some_and(Value::is_object);
    let own: Vec<_> = table
        .iter()
        .filter(|(_, value)| !holds_records(value))
        .map(|(name, _)| name.clone())
        .collect();
    if is_named || request.hooks.check_fields(&own, Columns::Named).is_err() {
        let mut whole = Value::Object(table);
        if let Some((wrapper, fields)) = Wrapper::find(&whole, true, request)? {
            let rows = wrapper.records(whole).map(row).collect::<Result<_>>()?;
            return Ok((rows, Some((wrapper, fields))));
        }
        table = whole.as_object_mut().map(std::mem::take).unwrap_or_default();
    }
    if names_fit && table.values().all(Value::is_array) {
        return Ok((from_lists(table)?, None));
    }
    Ok((vec![table.into_iter().collect()], None))
}

/// `{"0": {"label": "cat"}, …}`. A key that is not a row's number is its id.
fn from_index(table: Map<String, Value>) -> Result<Vec<Row>> {
    let has_ids = table.keys().any(|key| key.parse::<u64>().is_err());
    let keyed = |(key, value): (String, Value)| {
        let mut row = row(value)?;
        if has_ids
            && !row.iter().any(|(name, _)| name.trim_start_matches('_').eq_ignore_ascii_case("id"))
        {
            row.push(("id".into(), key.into()));
        }
        Ok(row)
    };
    table.into_iter().map(keyed).collect()
}

/// `{"label": ["cat", "dog"], …}`.
fn from_lists(table: Map<String, Value>) -> Result<Vec<Row>> {
    let mut columns: Vec<_> =
        table.into_iter().map(|(name, cells)| (name, elements(cells))).collect();
    let length = columns.first().map_or(0, |(_, cells)| cells.len());
    if columns.iter().any(|(_, cells)| cells.len() != length) {
        return Err(Error::data("its columns differ in length"));
    }
    let next_row = |_| {
        columns
            .iter_mut()
            .map(|(name, cells)| (name.clone(), cells.next().unwrap_or_default()))
            .collect()
    };
    Ok((0..length).map(next_row).collect())
}

/// pandas' default: `{"label": {"0": "cat", "1": "dog"}, …}`.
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
