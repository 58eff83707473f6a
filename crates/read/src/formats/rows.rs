//! A table from a parser that pushes its rows, on a thread of its own.

use std::path::Path;

use scp_base::error::Result;
use scp_base::files::Budget;
use serde_json::Value;

use super::table::{ROWS_PER_BATCH, batch_of, sampled_fields};
use super::{Columns, Request, Row, Table, no_documents, worker};

const BATCH_BYTES: usize = 128 << 10;
/// What a row counts as, however little it holds.
const ROW_BYTES: usize = 32;

type Rows = Vec<(usize, Row)>;
type Parser = Box<dyn FnOnce(&mut RowSink<'_>) -> Result<()> + Send>;

pub struct RowSink<'a> {
    send: &'a dyn Fn(Rows) -> bool,
    /// A value can be repeated at no cost to the file.
    budget: Budget,
    rows: Rows,
    bytes: usize,
    count: usize,
}

impl RowSink<'_> {
    /// False once no more rows are wanted.
    pub fn send(&mut self, row: Row) -> Result<bool> {
        let bytes = ROW_BYTES + row.iter().map(|(_, value)| text_length(value)).sum::<usize>();
        self.budget.spend(bytes as u64)?;
        self.bytes += bytes;
        self.count += 1;
        self.rows.push((self.count, row));
        if self.bytes < BATCH_BYTES && self.rows.len() < 4 * ROWS_PER_BATCH {
            return Ok(true);
        }
        self.bytes = 0;
        Ok((self.send)(std::mem::take(&mut self.rows)))
    }
}

/// `length` is that of the file at `path`.
pub fn stream(
    path: &Path,
    length: u64,
    request: &Request<'_>,
    produce: impl FnOnce(&mut RowSink<'_>) -> Result<()> + Send + 'static,
) -> Result<Table> {
    stream_boxed(path, length, request, Box::new(produce))
}

fn stream_boxed(path: &Path, length: u64, request: &Request<'_>, produce: Parser) -> Result<Table> {
    let name = path.display().to_string();
    let mut batches = worker::stream(worker::timeout_for(length), move |send| {
        let mut sink = RowSink {
            send,
            budget: Budget::for_packed(length),
            rows: Vec::new(),
            bytes: 0,
            count: 0,
        };
        produce(&mut sink)?;
        if !sink.rows.is_empty() {
            send(sink.rows);
        }
        Ok(())
    });
    let first: Rows =
        batches.next().ok_or_else(|| no_documents(&name))?.map_err(|error| error.at(&name))?;
    let sample: Vec<_> = first.iter().map(|(_, row)| row.clone()).collect();
    let fields = sampled_fields(&sample, true, request).map_err(|error| error.at(&name))?;
    let batches = [Ok(first)].into_iter().chain(batches).map(move |rows| {
        Ok(batch_of(format!("{name}, row"), rows.map_err(|error| error.at(&name))?))
    });
    Ok(Table::new(fields, Columns::Sampled, batches))
}

fn text_length(value: &Value) -> usize {
    match value {
        Value::String(text) => text.len(),
        Value::Array(items) => items.iter().map(text_length).sum::<usize>() + items.len(),
        Value::Object(fields) => fields.values().map(text_length).sum(),
        _ => 0,
    }
}

/// Text, or an id such as a UUID in hexadecimal. Anything else stays a value that no text can be.
pub fn value_of_bytes(bytes: &[u8]) -> Value {
    match str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => text.into(),
        _ if matches!(bytes.len(), 12 | 16) => {
            bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into()
        }
        _ => serde_json::json!({"bytes": bytes.len()}),
    }
}
