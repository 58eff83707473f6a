//! An Excel workbook. A formula gives the value that was saved with it.

use super::{InputFormat, Reader, Signature};

pub static XLSX: InputFormat = InputFormat {
    name: "xlsx",
    endings: &["xlsx", "xlsm"],
    signature: Signature::Package(|package| package.has("xl/workbook.xml")),
    #[cfg(feature = "tables")]
    reader: Reader::Workbook(reader::read),
    #[cfg(not(feature = "tables"))]
    reader: Reader::Workbook(|_| Err(crate::error::Error::missing_feature("tables"))),
};

#[cfg(feature = "tables")]
mod reader {
    use std::io::Cursor;

    use calamine::{DataRef, Reader, SheetType, Xlsx};
    use serde_json::Value;

    use crate::error::Result;
    use crate::formats::damaged;
    use crate::formats::package::Package;
    use crate::formats::workbook::{Sheet, Workbook};

    pub fn read(bytes: Vec<u8>) -> Result<Vec<Sheet>> {
        // The crate would unpack a part of any size.
        let mut package = Package::of_bytes(bytes.clone())?;
        for name in package.names().iter().filter(|name| !name.starts_with("xl/media/")) {
            package.copy(name, &mut std::io::sink())?;
        }
        let mut file = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut workbook = Workbook::default();
        for sheet in file.sheets_metadata().to_vec() {
            if sheet.typ != SheetType::WorkSheet {
                continue;
            }
            let mut cells = file.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            workbook.start_sheet(sheet.name);
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                workbook.add(row as usize, column as usize, value(cell.get_value()))?;
            }
        }
        Ok(workbook.sheets)
    }

    fn value(cell: &DataRef<'_>) -> Value {
        match cell {
            DataRef::Int(number) => (*number).into(),
            DataRef::Float(number) => crate::formats::table::number(*number),
            DataRef::Bool(truth) => (*truth).into(),
            DataRef::SharedString(text) => text.replace("\r\n", "\n").into(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                text.replace("\r\n", "\n").into()
            }
            DataRef::DateTime(span) if span.is_duration() => span.as_f64().into(),
            DataRef::DateTime(moment) => {
                let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
                let text = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
                text.trim_end_matches(" 00:00:00").into()
            }
            DataRef::Error(_) | DataRef::Empty => Value::Null,
        }
    }
}
