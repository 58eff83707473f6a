//! An OpenDocument spreadsheet.

use std::collections::HashSet;

use scp_base::error::Result;
use serde_json::Value;

use super::odt::{self, Paragraphs};
use super::package::Package;
use super::table::number;
use super::times;
use super::workbook::{Sheet, Workbook};
use super::xml::{self, Attributes, Step};
use super::{InputFormat, Reader, Signature, damaged};

pub static ODS: InputFormat = InputFormat {
    name: "ods",
    endings: &["ods"],
    signature: Signature::Package(|package| odt::is_kind(package, "spreadsheet")),
    reader: Reader::Workbook(read),
};

/// As in the programs that write these files.
const MAX_COLUMNS: usize = 1 << 14;

fn read(bytes: Vec<u8>) -> Result<Vec<Sheet>> {
    let content = odt::content(&mut Package::from_bytes(bytes)?)?;
    let mut workbook = Workbook::default();
    let mut row = 0_usize;
    let mut column = 0_usize;
    let mut row_repeats = 1;
    // Each cell of the row that has a value, with the columns that it fills.
    let mut cells = Vec::new();
    let mut text = Paragraphs::default();
    let mut typed = None;
    let mut repeats = 1;
    let mut merged = Vec::new();
    let mut style = None;
    let mut hidden_styles = HashSet::new();
    let mut drawing = Paragraphs::default();
    let mut open_shapes = 0_usize;
    // The saved values of a link to another program are not a sheet.
    let hidden = [&odt::HIDDEN[..], &["dde-links"]].concat();
    xml::walk(&content, &hidden, |step| {
        match &step {
            // A drawing is not the value of the cell that it is anchored to.
            Step::Start(name, _) if odt::SHAPES.contains(name) => open_shapes += 1,
            Step::End(name) if odt::SHAPES.contains(name) => {
                open_shapes = open_shapes.saturating_sub(1);
                if open_shapes == 0 {
                    workbook.add_drawing(&std::mem::take(&mut drawing).text);
                }
            }
            step if open_shapes > 0 => drawing.take(step),
            Step::Start("style", attributes) => style = attributes.get("name"),
            Step::Start("table-properties", properties) if is_hidden(properties) => {
                hidden_styles.extend(style.take());
            }
            Step::Start("table", table) => {
                let has_hidden_style =
                    table.get("style-name").is_some_and(|style| hidden_styles.contains(&style));
                let name = table.get("name").unwrap_or_default();
                workbook.start_sheet(name, has_hidden_style || is_hidden(table));
                row = 0;
            }
            Step::End("table") => workbook.merge(merged.drain(..))?,
            Step::Start("table-row", row) => {
                column = 0;
                row_repeats = row.count("number-rows-repeated");
            }
            Step::Start("table-cell" | "covered-table-cell", cell) => {
                typed = typed_value(cell);
                repeats = cell.count("number-columns-repeated");
                text = Paragraphs::default();
                let height = cell.count("number-rows-spanned");
                let width = cell.count("number-columns-spanned");
                if height > 1 || width > 1 {
                    let rows = row..row.saturating_add(height);
                    merged.push((rows, column..column.saturating_add(width)));
                }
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

fn is_hidden(table: &Attributes<'_>) -> bool {
    table.get("display").is_some_and(|display| display == "false")
}

/// The cell's text shows a number, a date or a time only as the user's locale writes it.
fn typed_value(cell: &Attributes<'_>) -> Option<Value> {
    if cell.get_qualified("calcext:value-type").is_some_and(|kind| kind == "error") {
        return Some(Value::Null);
    }
    let filled = |name| cell.get(name).filter(|value| !value.trim().is_empty());
    let amount = filled("value").and_then(|text| text.parse::<f64>().ok());
    let written = || {
        let moment = filled("date-value").or_else(|| filled("time-value"));
        let moment = moment.map(|moment| times::from_iso(&moment));
        moment.or_else(|| filled("boolean-value")).or_else(|| filled("string-value"))
    };
    amount.filter(|amount| amount.is_finite()).map(number).or_else(|| written().map(Value::from))
}
