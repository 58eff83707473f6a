//! CSV in which no cell runs as a formula.

use std::borrow::Cow;
use std::io::{self, Write};

/// Writes rows of guarded cells.
pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    pub fn new(out: W) -> Self {
        Self::with_delimiter(out, b',')
    }

    pub fn with_delimiter(out: W, delimiter: u8) -> Self {
        Self(csv::WriterBuilder::new().delimiter(delimiter).from_writer(out))
    }

    pub fn row<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) -> io::Result<()> {
        let written =
            cells.into_iter().try_for_each(|cell| self.0.write_field(&*guard_cell(cell.as_ref())));
        // The crate's own conversion would hide a closed pipe or a full disk.
        written.and_then(|()| self.0.write_record(None::<&[u8]>)).map_err(|error| {
            match error.into_kind() {
                csv::ErrorKind::Io(cause) => cause,
                other => io::Error::other(format!("{other:?}")),
            }
        })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Puts an apostrophe before text that a spreadsheet would evaluate. Numbers stay as they are.
fn guard_cell(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// Takes off the apostrophe that [`CsvWriter`] put before a cell.
pub fn unguard_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

fn needs_guard(text: &str) -> bool {
    // Text that already looks guarded is guarded again, so that reading it back is exact.
    let bare = text.trim_start_matches(['\'', ' ']);
    bare.starts_with(['=', '+', '-', '@', '\t', '\r']) && !text.parse().is_ok_and(f64::is_finite)
}

/// A JSON value as a cell: null is empty, and a list stays JSON.
pub fn cell_of(value: serde_json::Value) -> String {
    match value {
        serde_json::Value::Null => String::new(),
        serde_json::Value::String(text) => text,
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded_and_come_back_unchanged() {
        for (text, cell) in [
            ("=1+1", "'=1+1"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("'=1", "''=1"),
            ("-12.5", "-12.5"),
            ("'tis", "'tis"),
        ] {
            assert_eq!(guard_cell(text), cell);
            assert_eq!(unguard_cell(cell), text);
        }
    }
}
