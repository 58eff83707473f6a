//! The sheets of a spreadsheet, as a table or as one document.

use std::ops::Range;
use std::path::Path;

use scp_base::corpus::{Part, Structure};
use scp_base::error::{Error, Result};
use scp_base::files::{MAX_TEXT_BYTES, cell_of, too_much_text};
use scp_base::{inform, warn};
use serde_json::Value;

use super::table::{batches_of, choose_table, numbered_fields};
use super::{Columns, FileText, Request, Row, Table, no_documents, worker};

/// How far down the header may be, not counting empty rows.
const HEADER_ROWS: usize = 20;
/// What a cell takes in memory beside its text.
const CELL_BYTES: usize = size_of::<Cell>();

/// A column, counted from 0, and its value.
type Cell = (usize, Value);

/// Holds no empty cell or row, since one stray cell may lie a million rows down.
pub struct Sheet {
    name: String,
    is_hidden: bool,
    rows: Vec<SheetRow>,
    /// The text of boxes and other shapes, which belongs to no cell.
    drawings: String,
}

struct SheetRow {
    /// The number counts from 1.
    number: usize,
    cells: Vec<Cell>,
    /// The merged cells that reach down into this row, each after the number of its own row.
    merged: Vec<(usize, Cell)>,
}

/// Gathers sheets cell by cell, within the limit on text. A cell can be repeated at no cost to the file.
#[derive(Default)]
pub struct Workbook {
    pub sheets: Vec<Sheet>,
    bytes: usize,
}

impl Workbook {
    pub fn start_sheet(&mut self, name: String, is_hidden: bool) {
        self.sheets.push(Sheet { name, is_hidden, rows: Vec::new(), drawings: String::new() });
    }

    pub fn add_drawing(&mut self, text: &str) {
        if let Some(sheet) = self.sheets.last_mut() {
            sheet.drawings += text;
        }
    }

    /// `row` and `column` count from 0.
    pub fn add(&mut self, row: usize, column: usize, value: Value) -> Result<()> {
        let Some(Sheet { rows, .. }) = self.sheets.last_mut() else { return Ok(()) };
        if value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty()) {
            return Ok(());
        }
        count_cell(&mut self.bytes, &value)?;
        let number = row + 1;
        match rows.last_mut() {
            Some(last) if last.number == number => last.cells.push((column, value)),
            _ => rows.push(SheetRow { number, cells: vec![(column, value)], merged: Vec::new() }),
        }
        Ok(())
    }

    /// Merges ranges of rows and columns in the last sheet, once all its cells are added.
    /// A value stays in its first column, since a title across a table is not a row of values.
    pub fn merge(
        &mut self,
        ranges: impl IntoIterator<Item = (Range<usize>, Range<usize>)>,
    ) -> Result<()> {
        let Some(sheet) = self.sheets.last_mut() else { return Ok(()) };
        for (rows, columns) in ranges {
            let start = sheet.rows.partition_point(|row| row.number <= rows.start);
            let [first, below @ ..] = &mut sheet.rows[start..] else { continue };
            let Ok(at) = first.cells.binary_search_by_key(&columns.start, |cell| cell.0) else {
                continue;
            };
            if first.number - 1 != rows.start {
                continue;
            }
            let cell = first.cells[at].clone();
            count_cell(&mut self.bytes, &cell.1)?;
            first.clear(columns.start + 1..columns.end);
            for row in below.iter_mut().take_while(|row| row.number <= rows.end) {
                count_cell(&mut self.bytes, &cell.1)?;
                row.clear(columns.clone());
                row.merged.push((first.number, cell.clone()));
            }
        }
        sheet.rows.retain(|row| !row.cells.is_empty());
        Ok(())
    }
}

fn count_cell(bytes: &mut usize, value: &Value) -> Result<()> {
    *bytes += CELL_BYTES + value.as_str().map_or(0, str::len);
    if *bytes > MAX_TEXT_BYTES { Err(too_much_text()) } else { Ok(()) }
}

impl SheetRow {
    /// Removes the cells that a merged cell covers.
    fn clear(&mut self, columns: Range<usize>) {
        let start = self.cells.partition_point(|cell| cell.0 < columns.start);
        let count = self.cells[start..].partition_point(|cell| cell.0 < columns.end);
        self.cells.drain(start..start + count);
    }
}

/// A row a line. A merged cell is there once, as the sheet shows it.
pub fn as_document(mut sheets: Vec<Sheet>) -> FileText {
    let notes = remove_hidden(&mut sheets).into_iter();
    let notes = notes.map(|note| note + "; `data` with `table` reads it as a table").collect();
    let mut text = String::new();
    let mut structure = Structure::line_by_line();
    for sheet in sheets {
        let start = text.len();
        for row in sheet.rows {
            let cells: Vec<_> = row.cells.into_iter().map(|(_, value)| cell_of(value)).collect();
            text += &cells.join(" | ");
            text.push('\n');
        }
        structure.add(Part::Table, start..text.len());
        text += &sheet.drawings;
    }
    FileText { notes, structure, ..text.into() }
}

/// Gives a note on each hidden sheet that is not empty.
fn remove_hidden(sheets: &mut Vec<Sheet>) -> Vec<String> {
    let hidden = sheets.extract_if(.., |sheet| sheet.is_hidden);
    let note = |sheet: Sheet| format!("the sheet {:?} is hidden, and is not read", sheet.name);
    hidden.filter(|sheet| !sheet.rows.is_empty()).map(note).collect()
}

/// Reads the first visible sheet that has the wanted fields, and each later one with the same header.
pub fn open(
    read: fn(Vec<u8>) -> Result<Vec<Sheet>>,
    bytes: Vec<u8>,
    path: &Path,
    request: &Request<'_>,
) -> Result<Table> {
    let name = path.display();
    let timeout = worker::timeout_for(bytes.len() as u64);
    let mut sheets = worker::run(timeout, move || read(bytes)).map_err(|error| error.at(&name))?;
    if let Some(wanted) = &request.settings.table {
        let names: Vec<_> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
        sheets.retain(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        if sheets.is_empty() {
            return Err(choose_table(&format!("no sheet {wanted:?}"), "sheets", &names).at(name));
        }
    } else {
        for note in remove_hidden(&mut sheets) {
            warn!(request.context, "{name}: {note}"; "`table` names a sheet");
        }
    }
    sheets.retain(|sheet| !sheet.rows.is_empty());
    let headers: Vec<_> = sheets.iter().map(|sheet| sheet.header(request)).collect();
    let Some(fields) = headers.iter().flatten().next().map(Header::names) else {
        let refusal = headers.into_iter().find_map(Result::err);
        return Err(refusal.map_or_else(|| no_documents(&name), |error| error.at(&name)));
    };
    let mut parts = Vec::new();
    let is_alone = sheets.len() == 1;
    for (sheet, header) in sheets.into_iter().zip(headers) {
        let place =
            if is_alone { name.to_string() } else { format!("{name}, sheet {:?}", sheet.name) };
        match header {
            Ok(header) if header.names() == fields => {
                if !parts.is_empty() {
                    inform!(request.context, 
                        "{place} has the same columns, and is read too"; "`table` names one sheet");
                }
                if header.rows > 1 {
                    warn!(
                        request.context,
                        "{place}: {} row(s) above the header are left out",
                        header.rows - 1
                    );
                }
                parts.push(batches_of(format!("{place}, row"), header.rows_of(sheet)));
            }
            _ => {
                warn!(request.context, "{place} has other columns, and is not read"; "`table` names a sheet")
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
                self.rows.iter().flat_map(|row| &row.cells).map(|(column, _)| column + 1).max();
            let header = Header {
                columns: (0..).zip(numbered_fields(width.unwrap_or(0))).collect(),
                rows: 0,
            };
            return request.hooks.check_fields(&header.names(), Columns::Numbered).map(|()| header);
        }
        let header_at = |at: usize| {
            let names = self.rows[at]
                .cells
                .iter()
                .map(|(column, value)| (*column, cell_of(value.clone()).trim().to_owned()));
            Header { columns: names.collect(), rows: at + 1 }
        };
        let check = |header: &Header| request.hooks.check_fields(&header.names(), Columns::Named);
        // The first of the widest rows is the header, unless it is refused; a title is narrower.
        let candidates = 0..self.rows.len().min(HEADER_ROWS);
        let widest =
            candidates.clone().rev().max_by_key(|&at| self.rows[at].cells.len()).unwrap_or(0);
        let fitting = (0..=widest).map(header_at).filter(|header| check(header).is_ok());
        if let Some(header) = fitting.rev().max_by_key(|header| header.columns.len()) {
            return Ok(header);
        }
        let likeliest =
            candidates.take(widest + 1).find(|&at| self.rows[at].cells.len() > 1).unwrap_or(0);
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
        let header_end = sheet.rows[..self.rows].last().map_or(0, |row| row.number);
        sheet.rows.into_iter().skip(self.rows).map(move |SheetRow { number, cells, merged }| {
            // A name in the header may be two rows high, and is not a value.
            let merged = merged.into_iter().filter(|(origin, _)| *origin > header_end);
            let mut row: Row =
                self.columns.iter().map(|(_, name)| (name.clone(), Value::Null)).collect();
            for (column, value) in merged.map(|(_, cell)| cell).chain(cells) {
                if let Ok(at) = self.columns.binary_search_by_key(&column, |(column, _)| *column) {
                    row[at].1 = value;
                }
            }
            (number, row)
        })
    }
}
