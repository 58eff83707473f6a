//! CSV and TSV corpora, as spreadsheets and people save them.

mod dialect;
mod header;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use dialect::Dialect;
use header::find_header;
pub use header::{find_plain_header, suggest_no_header};
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{Chunk, ChunkReader, unguard_cell};
use scp_base::warn;
use serde_json::Value;

use super::{Columns, InputFormat, Reader, Request, Row, RowBatch, Signature, Table};

pub static CSV: InputFormat = InputFormat {
    name: "csv",
    endings: &["csv"],
    signature: Signature::None,
    reader: Reader::Table(read_csv),
};
pub static TSV: InputFormat = InputFormat {
    name: "tsv",
    endings: &["tsv", "tab"],
    signature: Signature::None,
    reader: Reader::Table(read_tsv),
};

pub fn read_csv(mut chunks: ChunkReader, request: &Request<'_>) -> Result<Table> {
    let header = find_header(&mut chunks, request, b",;\t|")?;
    open(chunks, header)
}

/// A file's name may be wrong about its delimiter, but the user's word is not.
fn read_tsv(mut chunks: ChunkReader, request: &Request<'_>) -> Result<Table> {
    let delimiters: &[u8] = if request.settings.format.is_some() { b"\t" } else { b"\t,;|" };
    let header = find_header(&mut chunks, request, delimiters)?;
    open(chunks, header)
}

pub struct Header {
    columns: Vec<String>,
    dialect: Dialect,
    /// The lines above it that are not blank.
    lines_above: usize,
    /// Where the first row starts; 0 if the columns are only numbered.
    end: usize,
    /// A TSV file that has not shown whether its quotation marks are quoting or text.
    may_be_unquoted: bool,
    has_warned: AtomicBool,
    context: Context,
}

pub fn open(mut chunks: ChunkReader, mut header: Header) -> Result<Table> {
    if header.lines_above > 0 {
        warn!(
            header.context,
            "{}: {} line(s) above the header are left out",
            chunks.path().display(),
            header.lines_above
        );
    }
    chunks.take(header.end);
    if header.dialect.delimiter == b'\t' {
        // Most TSV has no quoting at all, and there a quotation mark is only text.
        let (sample, is_all) = chunks.peek(|text| text.len() > 1 << 20)?;
        let whole = if is_all { sample.len() } else { header.dialect.last_cut(sample) };
        let sample = &sample[..whole];
        header.dialect.has_quoting = header.dialect.is_well_quoted(sample);
        // Only a writer that quotes doubles a quotation mark, or breaks a line within a row.
        let shows_quoting = |(raw, cells): (Range<usize>, csv::StringRecord)| {
            let raw = &sample[raw];
            cells.iter().any(|cell| cell.contains(['\n', '\r']))
                && header.whole_rows_in(raw).is_none()
                || raw.contains("\"\"")
                    && cells.iter().any(|cell| cell.contains('"') && !cell.contains("\"\""))
        };
        header.may_be_unquoted =
            header.dialect.has_quoting && !header.dialect.rows(sample).any(shows_quoting);
    }
    let columns = if header.end == 0 { Columns::Numbered } else { Columns::Named };
    let fields = header.columns.clone();
    let delimiter = Some(header.dialect.delimiter);
    let header = Arc::new(header);
    let batches = std::iter::from_fn(move || {
        let header = Arc::clone(&header);
        let chunk = chunks.next(|text| header.dialect.last_cut(text)).transpose()?;
        Some(chunk.map(|chunk| -> RowBatch {
            Box::new(move |take| header.read(&chunk, 0..chunk.text.len(), header.dialect, take))
        }))
    });
    Ok(Table { delimiter, ..Table::new(fields, columns, batches) })
}

impl Header {
    fn read(
        &self,
        chunk: &Chunk,
        part: Range<usize>,
        dialect: Dialect,
        take: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        for (raw, cells) in dialect.rows(&chunk.text[part.clone()]) {
            let raw = part.start + raw.start..part.start + raw.end;
            let text = &chunk.text[raw.clone()];
            if dialect.has_quoting && self.has_stray_quote(chunk, raw.clone()) {
                self.read(chunk, raw, Dialect { has_quoting: false, ..dialect }, take)?;
                continue;
            }
            // In a table of one column, `""` is a document without text.
            if is_blank(&cells) && !(self.columns.len() == 1 && text.contains('"')) {
                continue;
            }
            if self.end > 0
                && cells.len() > 1
                && cells
                    .iter()
                    .map(|cell| cell.trim_start_matches('\u{feff}').trim())
                    .eq(&self.columns)
            {
                warn!(self.context, "{}: the repeated header is left out", chunk.place(raw.start));
                continue;
            }
            self.row(dialect, text, &cells)
                .and_then(&mut *take)
                .map_err(|error| error.at(chunk.place(raw.start)))?;
        }
        Ok(())
    }

    /// Whether the row's quotation marks must be read as text. Two stray ones look like a quoted
    /// cell, which would swallow the rows between them. CSV keeps such a cell, with a warning.
    fn has_stray_quote(&self, chunk: &Chunk, raw: Range<usize>) -> bool {
        let text = &chunk.text[raw.clone()];
        let Some(rows) = text.contains('"').then(|| self.whole_rows_in(text)).flatten() else {
            return false;
        };
        let is_closed = || self.dialect.is_well_quoted(text);
        // One delimiter on a second line can be chance.
        let is_suspect =
            (rows - 1) * (self.columns.len() - 1) >= if self.may_be_unquoted { 1 } else { 2 };
        if is_suspect && is_closed() && !self.has_warned.swap(true, Ordering::Relaxed) {
            let place = chunk.place(raw.start);
            if self.may_be_unquoted {
                warn!(
                    self.context,
                    "{place}: a quotation mark is read as text, because as a quote it would join {rows} complete rows"
                );
            } else {
                warn!(
                    self.context,
                    "{place}: a quoted cell has {rows} lines that each look like a row; if its quotation mark is a stray one, those rows are lost"
                );
            }
        }
        self.may_be_unquoted && (is_suspect || !is_closed())
    }

    /// The number of lines in `raw`, if each has as many cells as the header when quotes are ignored.
    fn whole_rows_in(&self, raw: &str) -> Option<usize> {
        let mut lines = raw.split(['\r', '\n']).filter(|line| !line.is_empty());
        lines.try_fold(0, |rows, line| {
            let delimiters = memchr::memchr_iter(self.dialect.delimiter, line.as_bytes()).count();
            (delimiters + 1 == self.columns.len()).then_some(rows + 1)
        })
    }

    fn row(&self, dialect: Dialect, raw: &str, cells: &csv::StringRecord) -> Result<Row> {
        let advice = "put such a cell in double quotes, and double the quotes within it";
        if !dialect.is_well_quoted(raw) {
            return Err(Error::data("a quoted cell is not closed properly").with_hint(advice));
        }
        let named =
            self.columns.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        if cells.len() < named
            || cells.iter().skip(self.columns.len()).any(|cell| !cell.trim().is_empty())
        {
            return Err(Error::data(format!(
                "the row has {} cells, but the {} has {}",
                cells.len(),
                if self.end == 0 { "table" } else { "header" },
                self.columns.len()
            ))
            .with_hint(format!(
                "a cell may hold a line break or {:?}: {advice}",
                char::from(self.dialect.delimiter)
            )));
        }
        let value = |cell: &str| Value::String(unguard_cell(cell).replace("\r\n", "\n"));
        Ok(self.columns.iter().cloned().zip(cells.iter().map(value)).collect())
    }
}

fn is_blank(cells: &csv::StringRecord) -> bool {
    cells
        .iter()
        .all(|cell| cell.trim_matches(|c: char| c.is_whitespace() || c == '\x1a').is_empty())
}
