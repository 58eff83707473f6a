//! A table's rows as documents.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scp_base::context::Context;
use scp_base::corpus::{
    Batch, Batches, Document, Layout, Markup, Metadata, Row, SkippedFiles, SourceRow, Structure,
};
use scp_base::error::Result;
use scp_base::files::{cell_of, repair_mojibake};
use scp_base::{inform, message, warn};
use serde_json::Value;

use super::column_sample::ColumnSample;
use super::columns::ColumnTypes;
use super::schema::{FieldNames, Schema, absent_field};
use super::{Keep, ReadOptions, row_fields};
use crate::formats::{Columns, RowBatch, RowBatches, Table, prose_of_field};

pub struct TableReader {
    schema: Schema,
    /// `None` if the job needs neither dates nor other columns.
    types: Option<ColumnTypes>,
    /// Whether the values have types of their own.
    has_types: bool,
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
        let Table { fields, columns, wrapper, delimiter, batches } = table;
        let mut batches: RowBatches = Box::new(batches.fuse());
        let name = path.display();
        let mut options = options.clone();
        if let Some(wrapper) = wrapper {
            options.fields.strip_prefix(&wrapper, &fields);
        }
        let preferred = &options.fields.preferred_text;
        let has_preferred =
            !preferred.is_empty() && preferred.iter().all(|name| fields.contains(name));
        if columns == Columns::Numbered && options.fields.text.is_empty() && !has_preferred {
            peek(&mut batches, &|_| Ok(()), &mut |rows| {
                guess_columns(&mut options.fields, &fields, rows);
                true
            })?;
            let label =
                options.fields.label.iter().map(|label| format!(", and column {label} the label"));
            let text = &options.fields.text[0];
            let label: String = label.collect();
            inform!(context, "{name}: column {text} is the text{label}"; "`text_field` and `label_field` name others");
        }
        let mut schema =
            Schema::resolve(&options, &fields, columns).map_err(|error| error.at(&name))?;
        let types = sample(&mut batches, &mut schema, &options, delimiter)?;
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
            types,
            has_types: delimiter.is_none(),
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

    /// Fails if the user named a field for the date that the table's header lacks.
    pub fn check_date_field(&self) -> Result<()> {
        match &self.options.fields.date {
            Some(named) if !self.has_types && !self.schema.has(named) => {
                Err(absent_field(named, self.fields()))
            }
            _ => Ok(()),
        }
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

    fn document(&self, mut row: Row) -> Result<Document> {
        let source = (self.options.keep == Keep::Rows).then(|| {
            Box::new(SourceRow {
                cells: row_fields::with_distinct_names(row.clone()),
                has_types: self.has_types,
            })
        });
        let (mut record, mut texts) = self.schema.read(&mut row)?;
        let spans = row_fields::take_spans(&mut row);
        if let Some(types) = &self.types {
            row_fields::complete(&mut record, row, &self.schema, types);
        }
        let mut structure = Structure::default();
        if self.reads_markup {
            self.repair(&mut record.metadata, &mut texts);
            structure = self.take_prose(&mut texts);
        } else if let [text] = &texts[..] {
            structure = Structure::from_spans(spans, text);
        }
        Ok(Document { row: source, ..Document::new(record, texts).with_structure(structure) })
    }

    fn repair(&self, metadata: &mut Metadata, texts: &mut [String]) {
        let mut is_repaired = false;
        let Metadata { title, authors, tags, meta, .. } = metadata;
        let cells = meta.0.iter_mut().filter_map(|(_, value)| match value {
            Value::String(text) => Some(text),
            _ => None,
        });
        for text in texts.iter_mut().chain(title).chain(authors).chain(tags).chain(cells) {
            if let Some(repaired) = repair_mojibake(text) {
                *text = repaired;
                is_repaired = true;
            }
        }
        if is_repaired {
            self.repaired.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Puts the prose in place of each text that has markup, and gives the structure that it had.
    fn take_prose(&self, texts: &mut [String]) -> Structure {
        let mut structure = Structure::default();
        let mut offset = 0;
        for text in texts {
            if let Some(prose) = prose_of_field(text, &self.options) {
                self.marked_up.fetch_add(1, Ordering::Relaxed);
                *text = prose.text;
                structure.append(prose.structure.without_lines(), offset);
            }
            offset += text.len() + 1;
        }
        structure
    }

    /// For the end of the table. Fails if no row had a field that the user named.
    pub fn finish(&self, name: &str, notes: &SkippedFiles, context: &Context) -> Result<()> {
        self.warn(name, context);
        if let Some(types) = &self.types {
            types.report(name, notes, context);
        }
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

/// Learns from the first rows how the table writes its ratings and, if the job reads them, its other columns.
fn sample(
    batches: &mut RowBatches,
    schema: &mut Schema,
    options: &ReadOptions,
    delimiter: Option<u8>,
) -> Result<Option<ColumnTypes>> {
    if !options.reads_fields() && !schema.has("rating") {
        return Ok(None);
    }
    let mut columns = options.reads_fields().then(|| ColumnSample::new(&options.fields, delimiter));
    let nested_dates = row_fields::nested_dates(schema, options.fields.date.as_ref());
    let mut ratings = None;
    // A row's place is known only now, so its errors must come now too.
    let check = |row: &Row| schema.read(&mut row.clone()).map(drop);
    peek(batches, &check, &mut |rows| {
        ratings.get_or_insert_with(|| Schema::ratings_in(rows));
        let Some(columns) = &mut columns else { return true };
        rows.iter().for_each(|row| row_fields::add_to_sample(columns, row, schema, &nested_dates));
        columns.is_complete()
    })?;
    schema.ratings = ratings.unwrap_or_default();
    Ok(columns.map(ColumnSample::finish))
}

/// Shows batches of rows to `look` until it has seen enough, and puts them back.
fn peek(
    batches: &mut RowBatches,
    check: &dyn Fn(&Row) -> Result<()>,
    look: &mut dyn FnMut(&[Row]) -> bool,
) -> Result<()> {
    let mut seen = Vec::new();
    loop {
        let mut rows = Vec::new();
        let batch = batches.next().transpose()?;
        let is_last = batch.is_none();
        if let Some(batch) = batch {
            batch(&mut |row| check(&row).map(|()| rows.push(row)))?;
        }
        let is_enough = look(&rows);
        seen.push(Ok(Box::new(|take: &mut dyn FnMut(Row) -> Result<()>| {
            rows.into_iter().try_for_each(take)
        }) as RowBatch));
        if is_enough || is_last {
            break;
        }
    }
    let rest = std::mem::replace(batches, Box::new(std::iter::empty()));
    *batches = Box::new(seen.into_iter().chain(rest));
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
