//! A table's rows as documents.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scp_base::context::Context;
use scp_base::corpus::{Batch, Batches, Document, Layout, Markup, Metadata};
use scp_base::error::Result;
use scp_base::files::{cell_of, repair_mojibake};
use scp_base::{inform, message, warn};

use super::ReadOptions;
use super::schema::{FieldNames, Schema};
use crate::formats::{Columns, Row, RowBatch, Table, prose_of_field};

pub struct TableReader {
    schema: Schema,
    options: ReadOptions,
    reads_markup: bool,
    /// How many texts had markup.
    marked_up: AtomicUsize,
    /// How many rows were UTF-8 encoded twice.
    repaired: AtomicUsize,
}

impl TableReader {
    pub fn open(
        path: &Path,
        table: Table,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<(Arc<Self>, Batches)> {
        let Table { fields, columns, wrapper, mut batches } = table;
        let name = path.display();
        let mut options = options.clone();
        if let Some(wrapper) = wrapper {
            options.fields.strip_prefix(&wrapper, &fields);
        }
        let preferred = &options.fields.preferred_text;
        let has_preferred =
            !preferred.is_empty() && preferred.iter().all(|name| fields.contains(name));
        if columns == Columns::Numbered && options.fields.text.is_empty() && !has_preferred {
            peek(&mut batches, |rows| guess_columns(&mut options.fields, &fields, rows))?;
            let label =
                options.fields.label.iter().map(|label| format!(", and column {label} the label"));
            let text = &options.fields.text[0];
            let label: String = label.collect();
            inform!(context, "{name}: column {text} is the text{label}"; "`text_field` and `label_field` name others");
        }
        let mut schema =
            Schema::resolve(&options, &fields, columns).map_err(|error| error.at(&name))?;
        if schema.has("rating") {
            peek(&mut batches, |rows| schema.sample(rows))?;
        }
        if let Some(field) = schema.unused_id {
            warn!(context,
                "{name}: the ids are row numbers"; message!("`id_field={}` would use that field", field)
            );
        } else if let Some(field) = &options.fields.preferred_id
            && schema.id.is_none()
            && !schema.has("_id")
        {
            warn!(context,
                "{name}: the ids are row numbers, because it lacks the field {field:?} that had them in training"; "`id_field` names another"
            );
        }
        let reads_markup =
            options.settings.markup() == Markup::Auto && !options.recognizer.holds_prose(&fields);
        let reader = Arc::new(Self {
            schema,
            options,
            reads_markup,
            marked_up: AtomicUsize::new(0),
            repaired: AtomicUsize::new(0),
        });
        let shared = Arc::clone(&reader);
        let batches = batches.map(move |rows| {
            let rows = rows?;
            let reader = Arc::clone(&shared);
            Ok(Box::new(move || {
                let mut documents = Vec::new();
                rows(&mut |row| reader.document(row).map(|document| documents.push(document)))?;
                Ok(documents)
            }) as Batch)
        });
        Ok((reader, Box::new(batches)))
    }

    pub fn layout(&self) -> Layout {
        Layout {
            label_field: self.schema.label.clone(),
            id_field: self.schema.id.clone().filter(|name| name != "id"),
            ..Layout::plain(self.schema.texts.clone())
        }
    }

    pub fn fields(&self) -> &[String] {
        &self.schema.fields
    }

    fn document(&self, row: Row) -> Result<Document> {
        let (mut record, mut texts) = self.schema.read(row)?;
        if !self.reads_markup {
            return Ok(Document::new(record, texts));
        }
        let mut is_repaired = false;
        let Metadata { title, authors, tags, .. } = &mut record.metadata;
        let names = title.iter_mut().chain(authors).chain(tags);
        for text in texts.iter_mut().chain(names) {
            if let Some(repaired) = repair_mojibake(text) {
                *text = repaired;
                is_repaired = true;
            }
        }
        if is_repaired {
            self.repaired.fetch_add(1, Ordering::Relaxed);
        }
        for text in &mut texts {
            if let Some(prose) = prose_of_field(text, &self.options) {
                self.marked_up.fetch_add(1, Ordering::Relaxed);
                *text = prose;
            }
        }
        Ok(Document::new(record, texts))
    }

    /// For the end of the table. Fails if no row had a field that the user named.
    pub fn finish(&self, name: &str, context: &Context) -> Result<()> {
        self.warn(name, context);
        self.schema.check_all_seen().map_err(|error| error.at(name))
    }

    fn warn(&self, name: &str, context: &Context) {
        if let count @ 1.. = self.marked_up.load(Ordering::Relaxed) {
            inform!(context,
                "{name}: {count} text(s) have markup, and are read as prose"; "`markup=raw` keeps it"
            );
        }
        if let count @ 1.. = self.repaired.load(Ordering::Relaxed) {
            warn!(context,
                "{name}: {count} row(s) are UTF-8 encoded twice, and are read as they were meant"; "`markup=raw` keeps them"
            );
        }
        self.schema.ratings.warn(name, context);
    }
}

type RowBatches = Box<dyn Iterator<Item = Result<RowBatch>> + Send>;

/// Shows the first batch of rows to `look`, and puts it back.
fn peek(batches: &mut RowBatches, look: impl FnOnce(&[Row])) -> Result<()> {
    let mut rows = Vec::new();
    if let Some(batch) = batches.next() {
        batch?(&mut |row| {
            rows.push(row);
            Ok(())
        })?;
    }
    look(&rows);
    let first: RowBatch = Box::new(|take| rows.into_iter().try_for_each(take));
    let rest = std::mem::replace(batches, Box::new(std::iter::empty()));
    *batches = Box::new([Ok(first)].into_iter().chain(rest));
    Ok(())
}

/// The text is the column with the most words, and the label the first whose values repeat.
fn guess_columns(wanted: &mut FieldNames, fields: &[String], rows: &[Row]) {
    let cells = |column: usize| {
        rows.iter().filter_map(move |row| Some(cell_of(row.get(column)?.1.clone())))
    };
    let is_free =
        |column: &usize| ![&wanted.label, &wanted.id].contains(&&Some(fields[*column].clone()));
    let size = |column: &usize| {
        let words = |cell: String| {
            cell.split_whitespace().count()
                + cell.bytes().filter(|byte| !byte.is_ascii()).count() / 6
        };
        (
            cells(*column).map(words).sum::<usize>(),
            cells(*column).map(|cell| cell.len()).sum::<usize>(),
        )
    };
    let text = (0..fields.len()).filter(is_free).max_by_key(size).unwrap_or(0);
    let is_label = |column: &usize| {
        let values: HashSet<_> = cells(*column).collect();
        // A file may be sorted, so that its first rows are all of one class.
        *column != text
            && values.len() <= rows.len() / 2
            && values.iter().any(|value| !value.is_empty())
    };
    let label = (0..fields.len()).filter(is_free).find(is_label);
    wanted.text = vec![fields.get(text).cloned().unwrap_or_default()];
    wanted.label = wanted.label.take().or(label.map(|column| fields[column].clone()));
}
