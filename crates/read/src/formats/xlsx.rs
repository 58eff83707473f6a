//! An Excel workbook. A formula gives the value that was saved with it.

use super::package::Package;
use super::{InputFormat, Reader, Signature};

pub static XLSX: InputFormat = InputFormat {
    name: "xlsx",
    endings: &["xlsx", "xlsm"],
    signature: Signature::Package(|package| workbook_part(package).is_some()),
    #[cfg(feature = "tables")]
    reader: Reader::Workbook(reader::read),
    #[cfg(not(feature = "tables"))]
    reader: Reader::Workbook(|_| Err(scp_base::error::Error::missing_feature("tables"))),
};

fn workbook_part(package: &Package) -> Option<String> {
    package.main_part("workbook", &["xl/workbook.xml"])
}

#[cfg(feature = "tables")]
mod reader {
    use std::collections::HashSet;
    use std::io::{Cursor, Write};
    use std::sync::LazyLock;

    use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
    use memchr::memmem;
    use regex::Regex;
    use scp_base::error::Result;
    use serde_json::Value;
    use zip::write::{SimpleFileOptions, ZipWriter};

    use crate::formats::damaged;
    use crate::formats::package::{Package, split_name};
    use crate::formats::table::number;
    use crate::formats::times::{self, DAY, SECOND};
    use crate::formats::workbook::{Sheet, Workbook};

    /// The serial number of 1 January 10000, which no spreadsheet shows as a date.
    const END_OF_DATES: f64 = 2_958_466.0;

    pub fn read(bytes: Vec<u8>) -> Result<Vec<Sheet>> {
        let mut package = Package::from_bytes(bytes.clone())?;
        let main =
            super::workbook_part(&package).ok_or_else(|| damaged("it is not an Excel file"))?;
        let has_merged_cells = check_parts(&mut package, &main)?;
        let bytes = with_usual_names(bytes, &mut package, &main)?;
        let mut file = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let is_1904 = file.has_1904_epoch();
        let mut workbook = Workbook::default();
        for sheet in file.sheets_metadata().to_vec() {
            if sheet.typ != SheetType::WorkSheet {
                continue;
            }
            workbook.start_sheet(sheet.name.clone(), sheet.visible != SheetVisible::Visible);
            let mut cells = file.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
                let format =
                    cells.styles().get(style).and_then(|style| style.number_format.as_ref());
                let format = format.map_or("", |format| &format.format_code);
                let (row, column) = cell.get_position();
                workbook.add(
                    row as usize,
                    column as usize,
                    value(cell.get_value(), format, is_1904),
                )?;
            }
            drop(cells);
            if has_merged_cells {
                let span = |first: u32, last: u32| first as usize..last as usize + 1;
                let areas = file.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
                workbook.merge(areas.into_iter().map(|area| {
                    (span(area.start.0, area.end.0), span(area.start.1, area.end.1))
                }))?;
            }
        }
        Ok(workbook.sheets)
    }

    /// Holds the parts to the limit, since the crate would unpack a part of any size.
    /// Tells whether any cells are merged, since to find those takes another pass over a sheet.
    fn check_parts(package: &mut Package, main: &str) -> Result<bool> {
        let pictures = format!("{}media/", split_name(main).0);
        let relationships = package.relationships(main)?.into_iter();
        let used: HashSet<_> = relationships.map(|entry| entry.target.to_lowercase()).collect();
        let mut has_merged_cells = false;
        for name in package.names() {
            if !name.starts_with(&pictures) || used.contains(&name.to_lowercase()) {
                let mut part = Vec::new();
                package.copy(&name, &mut part)?;
                has_merged_cells |= memmem::find(&part, b"mergeCell").is_some();
            }
        }
        Ok(has_merged_cells)
    }

    /// Adds copies of the strings and the styles under the only names that the crate looks for.
    fn with_usual_names(mut bytes: Vec<u8>, package: &mut Package, main: &str) -> Result<Vec<u8>> {
        for kind in ["sharedStrings", "styles"] {
            let usual = format!("{}{kind}.xml", split_name(main).0);
            if !package.has(&usual)
                && let Some(name) = package.related_part(main, kind)?
            {
                let part = package.optional_part(&name)?;
                if part.is_empty() {
                    continue;
                }
                let mut zip = ZipWriter::new_append(Cursor::new(bytes)).map_err(damaged)?;
                let stored =
                    SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
                zip.start_file(usual, stored).map_err(damaged)?;
                zip.write_all(part.as_bytes()).map_err(damaged)?;
                bytes = zip.finish().map_err(damaged)?.into_inner();
            }
        }
        Ok(bytes)
    }

    fn value(cell: &DataRef<'_>, format: &str, is_1904: bool) -> Value {
        match cell {
            DataRef::Int(whole) => (*whole).into(),
            DataRef::Float(amount) => number(*amount),
            DataRef::Bool(truth) => (*truth).into(),
            DataRef::SharedString(text) => text.replace("\r\n", "\n").into(),
            DataRef::String(text) => text.replace("\r\n", "\n").into(),
            DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => times::from_iso(text).into(),
            DataRef::DateTime(moment) if moment.as_f64().abs() < END_OF_DATES => {
                date_or_time(moment, format, is_1904).into()
            }
            DataRef::DateTime(moment) => number(moment.as_f64()),
            DataRef::Error(_) | DataRef::Empty => Value::Null,
        }
    }

    /// A cell holds a number of days, and only its format tells a date from a time or a duration.
    fn date_or_time(moment: &ExcelDateTime, format: &str, is_1904: bool) -> String {
        static LITERAL: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r#""[^"]*"|\[[^\]]*\]|\\."#).unwrap());
        let serial = moment.as_f64();
        let step = if format.contains("s.0") { SECOND / 1000 } else { SECOND };
        let nanoseconds = (serial * (DAY / step) as f64).round() as i128 * step;
        let shows_only_time = || {
            let codes = LITERAL.replace_all(format, "").to_lowercase();
            codes.contains(['h', 's']) && !codes.contains(['y', 'd'])
        };
        // A sum of times may pass 24 hours. A whole year or more is a date that is not shown.
        if moment.is_duration()
            || (0.0..1.0).contains(&serial)
            || serial < 366.0 && shows_only_time()
        {
            return times::clock(nanoseconds);
        }
        let days_to_1970 = match serial {
            _ if is_1904 => 24_107,
            // Excel counts a 29 February 1900.
            1.0..60.0 => 25_568,
            _ => 25_569,
        };
        times::timestamp(nanoseconds - days_to_1970 * DAY).trim_end_matches(" 00:00:00").into()
    }
}
