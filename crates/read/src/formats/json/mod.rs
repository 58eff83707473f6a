//! JSON corpora: JSON Lines, an array of records, or one object that holds them.

mod whole;
mod wrapper;

use std::sync::{Arc, LazyLock};

use regex::Regex;
use scp_base::error::{Error, Result};
use scp_base::files::{Chunk, ChunkReader, JsonMembers, json_ends};
use serde_json::Value;
use wrapper::Wrapper;

use super::table::{numbered_fields, sampled_fields};
use super::{Columns, InputFormat, Reader, Request, Row, RowBatch, Signature, Table, no_documents};

pub static JSON: InputFormat = InputFormat {
    name: "json",
    endings: &["json"],
    signature: Signature::None,
    reader: Reader::Table(|chunks, request| open(chunks, request, false)),
};
pub static JSON_LINES: InputFormat = InputFormat {
    name: "jsonl",
    endings: &["jsonl", "ndjson"],
    signature: Signature::None,
    reader: Reader::Table(|chunks, request| open(chunks, request, true)),
};

/// Exports that are meant for a web page put this before their array.
static ASSIGNMENT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\A\s*(?:(?:export )?(?:var|let|const) )?[A-Za-z_$][\w$.]* ?= ?\[").unwrap()
});

/// Whether text without a name should be tried as JSON.
pub fn may_start(text: &str) -> bool {
    text.trim_start().starts_with(['{', '[', '\x1e']) || ASSIGNMENT.is_match(text)
}

/// Prose may start with a brace too, but not with a quoted name and a colon after it.
pub fn starts_with_record(text: &str) -> bool {
    static RECORD: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"\A\s*(?:\[\s*)?\{\s*"(?:[^"\\\n]|\\.)*"\s*:"#).unwrap());
    RECORD.is_match(text)
}

/// The content decides. `is_named_lines` only settles what a first line that is cut off belongs to.
pub fn open(mut chunks: ChunkReader, request: &Request<'_>, is_named_lines: bool) -> Result<Table> {
    let name = chunks.path().display().to_string();
    let first = chunks.first_character()?;
    if !matches!(first, Some('[' | '{'))
        && let Some(length) = ASSIGNMENT.find(chunks.peek(|_| true)?.0).map(|found| found.len())
    {
        chunks.take(length - 1);
    }
    let is_array = chunks.first_character()? == Some('[');
    let has_array_lines = is_named_lines && request.settings.no_header;
    if is_array && !has_array_lines {
        let mut members = JsonMembers::new(chunks)?;
        return streamed(&name, request, move || members.next_chunk());
    }
    let goes_on =
        |text: &str| json_ends(text).next().filter(|&end| !text[end..].trim_start().is_empty());
    let (text, _) = chunks.peek(|text| {
        goes_on(text).is_some() || is_named_lines && text.trim_start().contains('\n')
    })?;
    let first_end = json_ends(text).next();
    let is_one_line = match (goes_on(text), first_end) {
        (Some(end), _) => !text[..end].trim().contains('\n'),
        (None, Some(_)) if !is_named_lines => {
            let length = text.len();
            return whole::table(&chunks.take(length), request);
        }
        (None, _) => text.trim_start().lines().next().is_some_and(|line| line.trim_end() != "{"),
    };
    if is_one_line {
        streamed(&name, request, move || chunks.next_lines())
    } else {
        streamed(&name, request, move || chunks.next(|text| json_ends(text).last().unwrap_or(0)))
    }
}

fn streamed(
    name: &str,
    request: &Request<'_>,
    mut next: impl FnMut() -> Result<Option<Chunk>> + Send + 'static,
) -> Result<Table> {
    let (first, shape) = loop {
        let chunk = next()?.ok_or_else(|| no_documents(name))?;
        let first = chunk.json_values().next().transpose()?;
        if let Some((offset, value)) = first {
            let later = chunk.json_values().skip(1).map_while(|found| Some(found.ok()?.1));
            let shape = Shape::detect(value, later, request)
                .map_err(|error| error.at(chunk.place(offset)))?;
            break (chunk, shape);
        }
    };
    let Shape { fields, columns, wrapper } = shape;
    let prefix = wrapper.as_ref().map(Wrapper::name);
    let wrapper = Arc::new(wrapper);
    let chunks = [Ok(first)].into_iter().chain(std::iter::from_fn(move || next().transpose()));
    let batch = move |chunk: Chunk| -> RowBatch {
        let wrapper = Arc::clone(&wrapper);
        Box::new(move |take| {
            for found in chunk.json_values() {
                let (offset, value) = found?;
                let taken = match (&*wrapper, value) {
                    (Some(wrapper), value) => {
                        wrapper.records(value).try_for_each(|record| take(row(record)?))
                    }
                    (None, Value::Array(cells)) if columns == Columns::Numbered => {
                        take(numbered(cells))
                    }
                    (None, value) => row(value).and_then(&mut *take),
                };
                taken.map_err(|error| error.at(chunk.place(offset)))?;
            }
            Ok(())
        })
    };
    Ok(Table {
        wrapper: prefix,
        ..Table::new(fields, columns, chunks.map(move |chunk| chunk.map(&batch)))
    })
}

/// What the values of a stream are: records, lists of cells, or pages that each wrap some records.
struct Shape {
    fields: Vec<String>,
    columns: Columns,
    wrapper: Option<Wrapper>,
}

impl Shape {
    fn detect(
        first: Value,
        later: impl Iterator<Item = Value>,
        request: &Request<'_>,
    ) -> Result<Self> {
        let records = |fields| Self { fields, columns: Columns::Sampled, wrapper: None };
        if let Value::Array(cells) = &first
            && request.settings.no_header
        {
            return Ok(Self {
                columns: Columns::Numbered,
                ..records(numbered_fields(cells.len()))
            });
        }
        let mut rows = vec![row(first.clone())?];
        let fits = |rows: &[Row], enters_lists| sampled_fields(rows, enters_lists, request);
        // Only a first row that lacks something is a reason to parse more.
        if let Ok(fields) = fits(&rows, false)
            && request.settings.table.is_none()
            && request.hooks.check_fields(&fields, Columns::Named).is_ok()
        {
            return Ok(records(fields));
        }
        rows.extend(later.map_while(|value| row(value).ok()));
        if request.settings.table.is_none()
            && let Ok(fields) = fits(&rows, false)
        {
            return Ok(records(fields));
        }
        match Wrapper::find(&first, false, request)? {
            Some((wrapper, fields)) => Ok(Self { wrapper: Some(wrapper), ..records(fields) }),
            None => fits(&rows, true).map(records),
        }
    }
}

fn row(value: Value) -> Result<Row> {
    match value {
        Value::Object(fields) => Ok(fields.into_iter().collect()),
        Value::String(_) | Value::Null => Ok(vec![("text".into(), value)]),
        Value::Array(_) => {
            Err(not_a_record().with_hint("`no_header` reads a list as a row of cells"))
        }
        _ => Err(not_a_record()),
    }
}

fn not_a_record() -> Error {
    Error::data("a record must be an object with named fields")
}

fn numbered(cells: Vec<Value>) -> Row {
    numbered_fields(cells.len()).into_iter().zip(cells).collect()
}

fn elements(value: Value) -> std::vec::IntoIter<Value> {
    match value {
        Value::Array(elements) => elements.into_iter(),
        _ => Vec::new().into_iter(),
    }
}
