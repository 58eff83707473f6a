//! The sheets of a spreadsheet, as a table or as one document.

use std::path::Path;

use serde_json::Value;

use super::table::{batches_of, choose_table, numbered_fields};
use super::{Article, Columns, Request, Row, Table, no_documents, worker};
use crate::error::{Error, Result};
use crate::files::{MAX_TEXT_BYTES, cell_of, too_much_text};

/// How far down the header may be, not counting empty rows.
const HEADER_ROWS: usize = 20;
/// What a cell takes in memory beside its text.
const CELL_BYTES: usize = size_of::<Cell>();

/// A column, counted from 0, and its value.
type Cell = (usize, Value);

/// Holds no empty cell or row, since one stray cell may lie a million rows down.
pub struct Sheet {
    name: String,
    /// Each with its number, counted from 1.
    rows: Vec<(usize, Vec<Cell>)>,
}

/// Gathers sheets cell by cell, within the limit on text. A cell can be repeated at no cost to the file.
#[derive(Default)]
pub struct Workbook {
    pub sheets: Vec<Sheet>,
    bytes: usize,
}

impl Workbook {
    pub fn start_sheet(&mut self, name: String) {
        self.sheets.push(Sheet { name, rows: Vec::new() });
    }

    /// `row` and `column` count from 0.
    pub fn add(&mut self, row: usize, column: usize, value: Value) -> Result<()> {
        let Some(Sheet { rows, .. }) = self.sheets.last_mut() else { return Ok(()) };
        if value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty()) {
            return Ok(());
        }
        self.bytes += CELL_BYTES + value.as_str().map_or(0, str::len);
        if self.bytes > MAX_TEXT_BYTES {
            return Err(too_much_text());
        }
        match rows.last_mut() {
            Some((number, cells)) if *number == row + 1 => cells.push((column, value)),
            _ => rows.push((row + 1, vec![(column, value)])),
        }
        Ok(())
    }
}

/// A row a line.
pub fn article(sheets: Vec<Sheet>) -> Article {
    let mut text = String::new();
    for (_, cells) in sheets.into_iter().flat_map(|sheet| sheet.rows) {
        text += &cells.into_iter().map(|(_, value)| cell_of(value)).collect::<Vec<_>>().join(" | ");
        text.push('\n');
    }
    text.into()
}

/// Reads the first sheet that has the wanted fields, and each later one with the same header.
pub fn open(
    read: fn(Vec<u8>) -> Result<Vec<Sheet>>,
    bytes: Vec<u8>,
    path: &Path,
    request: &Request<'_>,
) -> Result<Table> {
    let name = path.display();
    let patience = worker::patience_for(bytes.len() as u64);
    let mut sheets = worker::run(patience, move || read(bytes)).map_err(|error| error.at(&name))?;
    if let Some(wanted) = &request.settings.table {
        let names: Vec<_> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
        sheets.retain(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        if sheets.is_empty() {
            return Err(choose_table(&format!("no sheet {wanted:?}"), "sheets", &names).at(name));
        }
    }
    sheets.retain(|sheet| !sheet.rows.is_empty());
    let headers: Vec<_> = sheets.iter().map(|sheet| sheet.header(request)).collect();
    let Some(fields) = headers.iter().flatten().next().map(Header::names) else {
        let refusal = headers.into_iter().find_map(Result::err);
        return Err(refusal.map_or_else(|| no_documents(&name), |error| error.at(&name)));
    };
    let (mut parts, is_alone) = (Vec::new(), sheets.len() == 1);
    for (sheet, header) in sheets.into_iter().zip(headers) {
        let place =
            if is_alone { name.to_string() } else { format!("{name}, sheet {:?}", sheet.name) };
        match header {
            Ok(header) if header.names() == fields => {
                if !parts.is_empty() {
                    tracing::info!(
                        "{place} has the same columns, and is read too; `table` names one sheet"
                    );
                }
                if header.rows > 1 {
                    tracing::warn!(
                        "{place}: {} row(s) above the header are left out",
                        header.rows - 1
                    );
                }
                parts.push(batches_of(format!("{place}, row"), header.rows_of(sheet)));
            }
            _ => {
                tracing::warn!("{place} has other columns, and is not read; `table` names a sheet")
            }
        }
    }
    let columns = if request.settings.no_header { Columns::Numbered } else { Columns::Named };
    Ok(Table::new(fields, columns, parts.into_iter().flatten()))
}

struct Header {
    /// Each column that has a name, from left to right.
    columns: Vec<(usize, String)>,
    /// How many of the sheet's rows it takes, with those above it.
    rows: usize,
}

impl Sheet {
    /// The first row that names the wanted fields.
    fn header(&self, request: &Request<'_>) -> Result<Header> {
        if request.settings.no_header {
            let width =
                self.rows.iter().flat_map(|(_, cells)| cells).map(|(column, _)| column + 1).max();
            let header = Header {
                columns: (0..).zip(numbered_fields(width.unwrap_or(0))).collect(),
                rows: 0,
            };
            return request.hooks.check_fields(&header.names(), Columns::Numbered).map(|()| header);
        }
        let header_at = |at: usize| {
            let names = self.rows[at]
                .1
                .iter()
                .map(|(column, value)| (*column, cell_of(value.clone()).trim().to_owned()));
            Header { columns: names.collect(), rows: at + 1 }
        };
        let check = |header: &Header| request.hooks.check_fields(&header.names(), Columns::Named);
        // The first of the widest rows is the header, unless it is refused; a title is narrower.
        let candidates = 0..self.rows.len().min(HEADER_ROWS);
        let widest = candidates.clone().rev().max_by_key(|&at| self.rows[at].1.len()).unwrap_or(0);
        let fitting = (0..=widest).map(header_at).filter(|header| check(header).is_ok());
        if let Some(header) = fitting.rev().max_by_key(|header| header.columns.len()) {
            return Ok(header);
        }
        let likeliest =
            candidates.take(widest + 1).find(|&at| self.rows[at].1.len() > 1).unwrap_or(0);
        let refusal = check(&header_at(likeliest)).err();
        Err(super::csv::suggest_no_header(
            refusal.unwrap_or_else(|| Error::data("there is no header row")),
        ))
    }
}

impl Header {
    fn names(&self) -> Vec<String> {
        self.columns.iter().map(|(_, name)| name.clone()).collect()
    }

    fn rows_of(self, sheet: Sheet) -> impl Iterator<Item = (usize, Row)> + Send {
        sheet.rows.into_iter().skip(self.rows).map(move |(number, cells)| {
            let mut row: Row =
                self.columns.iter().map(|(_, name)| (name.clone(), Value::Null)).collect();
            for (column, value) in cells {
                if let Ok(at) = self.columns.binary_search_by_key(&column, |(column, _)| *column) {
                    row[at].1 = value;
                }
            }
            (number, row)
        })
    }
}
