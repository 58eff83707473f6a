//! An OpenDocument spreadsheet.

use serde_json::Value;

use super::odt::{self, Paragraphs};
use super::package::Package;
use super::table::number;
use super::workbook::{Sheet, Workbook};
use super::xml::{self, Attributes, Step};
use super::{InputFormat, Reader, Signature, damaged};
use crate::error::Result;

pub static ODS: InputFormat = InputFormat {
    name: "ods",
    endings: &["ods"],
    signature: Signature::Package(|package| odt::is_kind(package, "spreadsheet")),
    reader: Reader::Workbook(read),
};

/// As in the programs that write these files.
const MAX_COLUMNS: usize = 1 << 14;

fn read(bytes: Vec<u8>) -> Result<Vec<Sheet>> {
    let content = odt::content(&mut Package::of_bytes(bytes)?)?;
    let mut workbook = Workbook::default();
    let (mut row, mut column, mut row_repeats) = (0_usize, 0_usize, 1);
    // Each cell of the row that has a value, with the columns that it fills.
    let mut cells = Vec::new();
    let (mut text, mut typed, mut repeats) = (Paragraphs::default(), None, 1);
    xml::walk(&content, &odt::HIDDEN, |step| {
        match &step {
            Step::Start("table", table) => {
                workbook.start_sheet(table.get("name").unwrap_or_default());
                row = 0;
            }
            Step::Start("table-row", it) => {
                (column, row_repeats) = (0, it.count("number-rows-repeated"))
            }
            Step::Start("table-cell" | "covered-table-cell", cell) => {
                (typed, repeats) = (typed_value(cell), cell.count("number-columns-repeated"));
                text = Paragraphs::default();
            }
            Step::End("table-cell" | "covered-table-cell") => {
                let columns = column..column.saturating_add(repeats);
                column = columns.end;
                let text = Some(text.text.trim()).filter(|text| !text.is_empty());
                if let Some(value) = typed.take().or(text.map(Value::from)) {
                    if column > MAX_COLUMNS {
                        return Err(damaged("a row has too many cells"));
                    }
                    cells.push((columns, value));
                }
            }
            Step::End("table-row") => {
                let rows = row..row.saturating_add(row_repeats).min(usize::MAX - 1);
                row = rows.end;
                // A sheet ends in a million empty rows.
                for row in rows.take_while(|_| cells.iter().any(|(columns, _)| !columns.is_empty()))
                {
                    for (columns, value) in &cells {
                        columns
                            .clone()
                            .try_for_each(|column| workbook.add(row, column, value.clone()))?;
                    }
                }
                cells.clear();
            }
            step => text.take(step),
        }
        Ok(())
    })?;
    Ok(workbook.sheets)
}

/// The cell's text shows a number or a date only as the user's locale writes it.
fn typed_value(cell: &Attributes<'_>) -> Option<Value> {
    let amount =
        cell.get("value").and_then(|text| text.parse::<f64>().ok()).filter(|it| it.is_finite());
    let written = || {
        cell.get("date-value")
            .or_else(|| cell.get("boolean-value"))
            .filter(|it| !it.trim().is_empty())
    };
    amount.map(number).or_else(|| written().map(Value::from))
}
