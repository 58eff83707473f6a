//! The columns that a corpus has itself, each with a type that loses none of its values.

use std::collections::HashMap;

use scp_base::context::Context;
use scp_base::corpus::values::exact_number;
use scp_base::corpus::{
    Document, DocumentStream, Meta, Metadata, Record, Row, Scan, SourceRow, rating_number,
};
use scp_base::error::Result;
use scp_base::files::parquet::{Column, ValueType};
use scp_base::warn;
use serde_json::{Value, json};

/// A float holds every whole number up to this one.
const MAX_EXACT_INTEGER: u64 = 1 << 53;

/// In the order in which the rows first have them.
#[derive(Default)]
pub struct Columns {
    columns: Vec<OwnColumn>,
    positions: HashMap<String, usize>,
}

struct OwnColumn {
    /// The name in the output, which differs from the corpus's if the answer needs that.
    name: String,
    /// `None` while every cell is empty.
    shape: Option<Shape>,
    /// Whether the reader could give only the size of a cell.
    has_binary: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    /// `None` for lists that are all empty.
    value_type: Option<ValueType>,
    is_list: bool,
    /// Whether it has a whole number that a float would round.
    has_long_integer: bool,
}

/// What one row adds to the survey: its names, each with its cell's shape and whether that is binary.
type Cells = Vec<(String, Option<Shape>, bool)>;

impl Columns {
    /// Reads the first pass. A thread keeps only the rows that show it something new.
    pub fn survey(corpus: DocumentStream, context: &Context) -> Result<(Self, Vec<Record>)> {
        let fields = corpus.layout().fields.clone();
        let Scan { records, results, .. } =
            corpus.scan_documents(context, Self::default, |seen, mut document| {
                let SourceRow { cells, has_types } = take_row(&mut document, &fields);
                let describe = |(name, value): (String, Value)| {
                    let is_binary = value
                        .as_object()
                        .is_some_and(|fields| fields.len() == 1 && value["bytes"].is_u64());
                    (name, Shape::new(&if has_types { value } else { from_text(value) }), is_binary)
                };
                let cells: Cells = cells.into_iter().map(describe).collect();
                let news = seen.add(&cells).then_some(cells);
                // Finding a document by its id needs none of its other fields.
                document.record.metadata.meta = Meta::default();
                Ok((news, document.record))
            })?;
        let mut columns = Self::default();
        for cells in results.iter().filter_map(|(_, news)| news.as_ref()) {
            columns.add(cells);
        }
        for column in columns.columns.iter().filter(|column| column.has_binary) {
            warn!(
                context,
                "the column {:?} has binary data, of which only the size is written", column.name
            );
        }
        Ok((columns, records))
    }

    /// Whether that changed anything.
    fn add(&mut self, cells: &Cells) -> bool {
        let mut is_changed = false;
        for (name, shape, is_binary) in cells {
            if !self.positions.contains_key(name) {
                self.positions.insert(name.clone(), self.columns.len());
                self.columns.push(OwnColumn { name: name.clone(), shape: None, has_binary: false });
                is_changed = true;
            }
            let column = &mut self.columns[self.positions[name]];
            let before = (column.shape, column.has_binary);
            column.shape = column.shape.into_iter().chain(*shape).reduce(Shape::join);
            column.has_binary |= is_binary;
            is_changed |= before != (column.shape, column.has_binary);
        }
        is_changed
    }

    /// Renames each column that has the name of an `added` one, such as that of an earlier run.
    pub fn make_room_for(&mut self, added: &[Column], context: &Context) {
        for Column { name, .. } in added {
            let Some(&at) = self.positions.get(name) else { continue };
            let mut free = (1..)
                .map(|number| format!("{name}_{number}"))
                .filter(|new| !self.positions.contains_key(new));
            let new = free.next().expect("there are fewer columns than numbers");
            warn!(context, "the corpus has a column {name:?} already, which is written as {new:?}");
            self.columns[at].name = new;
        }
    }

    pub fn written_name(&self, name: String) -> String {
        self.positions.get(&name).map_or(name, |&at| self.columns[at].name.clone())
    }

    pub fn schema(&self) -> impl Iterator<Item = Column> {
        self.columns.iter().map(|OwnColumn { name, shape, .. }| Column {
            is_list: shape.is_some_and(|shape| shape.is_list),
            ..Column::new(name, shape.and_then(|shape| shape.value_type).unwrap_or(ValueType::Text))
        })
    }

    /// The cells of `row`. Those of a format without types are typed if their whole column can be.
    pub fn typed(&self, SourceRow { mut cells, has_types }: SourceRow) -> Row {
        for (name, value) in &mut cells {
            let shape = self.positions.get(name).and_then(|&at| self.columns[at].shape);
            if !has_types && shape.is_some_and(|shape| shape.value_type != Some(ValueType::Text)) {
                *value = from_text(value.take());
            }
        }
        cells
    }

    /// A value for each column, which is null where the row has none.
    pub fn in_order(&self, cells: Row) -> Vec<Value> {
        let mut values = vec![Value::Null; self.columns.len()];
        for (name, value) in cells {
            if let Some(&at) = self.positions.get(&name) {
                values[at] = value;
            }
        }
        values
    }
}

impl Shape {
    const TEXT: Self =
        Self { value_type: Some(ValueType::Text), is_list: false, has_long_integer: false };

    /// `None` for null. What Parquet cannot hold as it is becomes text.
    fn new(value: &Value) -> Option<Self> {
        let single = |value: &Value| Self {
            value_type: Some(ValueType::for_value(value)),
            is_list: false,
            has_long_integer: value
                .as_i64()
                .is_some_and(|whole| whole.unsigned_abs() > MAX_EXACT_INTEGER),
        };
        match value {
            Value::Null => None,
            Value::Array(items)
                if !items
                    .iter()
                    .any(|item| item.is_null() || item.is_array() || item.is_object()) =>
            {
                let empty = Self { value_type: None, ..Self::TEXT };
                Some(Self { is_list: true, ..items.iter().map(single).fold(empty, Self::join) })
            }
            _ => Some(single(value)),
        }
    }

    fn join(self, other: Self) -> Self {
        use ValueType::{Float, Integer, Text};
        let has_long_integer = self.has_long_integer || other.has_long_integer;
        let value_type = match (self.value_type, other.value_type) {
            (Some(Integer), Some(Float)) | (Some(Float), Some(Integer)) if !has_long_integer => {
                Some(Float)
            }
            (Some(one), Some(another)) if one != another => Some(Text),
            (one, another) => one.or(another),
        };
        if self.is_list == other.is_list {
            Self { value_type, has_long_integer, ..self }
        } else {
            Self::TEXT
        }
    }
}

/// A cell of text as the number or the null that it stands for exactly.
fn from_text(cell: Value) -> Value {
    match cell.as_str() {
        Some("") => Value::Null,
        Some(text) => exact_number(text).unwrap_or(cell),
        None => cell,
    }
}

/// The row that `document` was read from. A file gets one of all that is known about it, whose
/// texts have the names `fields`.
pub fn take_row(document: &mut Document, fields: &[String]) -> SourceRow {
    if let Some(row) = document.row.take() {
        return *row;
    }
    let Metadata { title, label, url, authors, rating, tags, date, meta } =
        &document.record.metadata;
    let mut cells = Meta(vec![("id".into(), json!(document.record.id))]);
    let known = [
        ("title", json!(title)),
        ("label", json!(label)),
        ("date", json!(date)),
        ("url", json!(url)),
        ("authors", json!(authors)),
        ("rating", json!(rating_number(*rating))),
        ("tags", json!(tags)),
    ];
    for (name, value) in known {
        cells.add(name, if value.is_null() { meta.get(name).unwrap_or(value) } else { value });
    }
    for (name, text) in fields.iter().zip(&document.texts) {
        cells.add(name, text.as_str());
    }
    for (name, value) in &meta.0 {
        // A field whose name is taken by one of those above has a value of its own.
        let is_other = cells.get(name).is_some_and(|taken| taken != *value);
        cells.add(&if is_other { format!("own_{name}") } else { name.clone() }, value.clone());
    }
    SourceRow { cells: cells.0, has_types: true }
}
