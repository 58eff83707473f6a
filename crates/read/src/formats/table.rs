//! Rows, as every format of table gives them.

use std::collections::HashSet;

use scp_base::corpus::paths::nested_paths;
use scp_base::error::{Error, Result};
use serde_json::Value;

use super::{Request, Row};

/// For rows that are in memory already.
pub(super) const ROWS_PER_BATCH: usize = 64;

/// Parses some rows, on whichever thread calls it, and hands over each. An error gets its row's place.
pub type RowBatch = Box<dyn FnOnce(&mut dyn FnMut(Row) -> Result<()>) -> Result<()> + Send>;

pub type RowBatches = Box<dyn Iterator<Item = Result<RowBatch>> + Send>;

/// How much is known of a table's fields before its rows are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Columns {
    /// A header names them all.
    Named,
    /// There is no header, so they are `1`, `2` and so on.
    Numbered,
    /// They are those of the first rows. Later rows may have others.
    Sampled,
}

pub struct Table {
    /// With the dotted paths of those that are nested.
    pub fields: Vec<String>,
    pub columns: Columns,
    /// The path to the rows within their file, which may stand before a field's name.
    pub wrapper: Option<String>,
    /// What stands between the cells, if the format has only text and no types.
    pub delimiter: Option<u8>,
    pub batches: RowBatches,
}

impl Table {
    pub(super) fn new(
        fields: Vec<String>,
        columns: Columns,
        batches: impl Iterator<Item = Result<RowBatch>> + Send + 'static,
    ) -> Self {
        Self { fields, columns, wrapper: None, delimiter: None, batches: Box::new(batches) }
    }
}

/// Rows with their numbers. In an error a number follows `place`, as in "a.xlsx, row".
pub(super) fn batch_of(place: String, rows: Vec<(usize, Row)>) -> RowBatch {
    Box::new(move |take| {
        for (number, row) in rows {
            take(row).map_err(|error| error.at(format_args!("{place} {number}")))?;
        }
        Ok(())
    })
}

/// The same for any number of rows.
pub(super) fn batches_of(
    place: String,
    rows: impl Iterator<Item = (usize, Row)> + Send,
) -> impl Iterator<Item = Result<RowBatch>> + Send {
    let mut rows = rows.fuse();
    std::iter::from_fn(move || {
        let some: Vec<_> = rows.by_ref().take(ROWS_PER_BATCH).collect();
        (!some.is_empty()).then(|| Ok(batch_of(place.clone(), some)))
    })
}

pub(super) fn numbered_fields(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

/// The fields of the first row if they are all that is needed, or else those of all `rows`.
pub(super) fn sampled_fields(
    rows: &[Row],
    enters_lists: bool,
    request: &Request<'_>,
) -> Result<Vec<String>> {
    let first = all_fields(&rows[..rows.len().min(1)], enters_lists);
    if request.hooks.check_fields(&first, Columns::Named).is_ok() {
        return Ok(first);
    }
    let fields = all_fields(rows, enters_lists);
    request.hooks.check_fields(&fields, Columns::Sampled).map(|()| fields)
}

pub(super) fn all_fields(rows: &[Row], enters_lists: bool) -> Vec<String> {
    let mut fields = Vec::new();
    let mut seen = HashSet::new();
    for row in rows {
        let own = row.iter().map(|(name, _)| name.clone());
        fields.extend(
            own.chain(nested_paths(row, enters_lists)).filter(|path| seen.insert(path.clone())),
        );
    }
    fields
}

/// The error for a file with several tables. `kind` is what they are called, in the plural.
pub(super) fn choose_table(problem: &str, kind: &str, names: &[impl AsRef<str>]) -> Error {
    let names: Vec<_> = names.iter().take(30).map(|name| format!("{:?}", name.as_ref())).collect();
    Error::data(format!("{problem}; the {kind} are {}", names.join(", ")))
        .with_hint("name one with `table`")
}

/// A whole number has no decimal point, though a spreadsheet stores none other.
pub fn number(number: f64) -> Value {
    let whole = number as i64;
    if whole as f64 == number { whole.into() } else { number.into() }
}
