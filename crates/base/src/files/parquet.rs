//! Writes rows of JSON values as a Parquet file.

use std::io::{self, Write};
use std::sync::Arc;

use jiff::tz::Offset;
use jiff::{Timestamp, civil};
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as PhysicalType};
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;
use serde_json::Value;

use super::cell_of;

const ROWS_PER_GROUP: usize = 4096;
const GROUP_BYTES: usize = 64 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueType {
    /// Any value that is no string becomes its JSON.
    Text,
    Integer,
    Float,
    Boolean,
    /// A string such as `2024-03-05`.
    Date,
    /// A string such as `2024-03-05 13:05:07`, which ends in `+00:00` if it is in UTC.
    Timestamp {
        is_utc: bool,
    },
}

pub struct Column {
    pub name: String,
    pub value_type: ValueType,
    /// Whether each cell is a list of such values.
    pub is_list: bool,
}

/// Only a group of rows is in memory at a time.
pub struct ParquetWriter<'a> {
    file: SerializedFileWriter<&'a mut (dyn Write + Send)>,
    /// Each column, with its cells in the current group.
    columns: Vec<(Column, Vec<Value>)>,
    rows: usize,
    bytes: usize,
}

impl ValueType {
    /// The narrowest type from which our reader gives `value` back as it is.
    pub fn for_value(value: &Value) -> Self {
        match value {
            Value::Bool(_) => Self::Boolean,
            Value::Number(number) if number.is_i64() => Self::Integer,
            Value::Number(number) if number.is_f64() => Self::Float,
            Value::String(text) if text.as_bytes().get(4) == Some(&b'-') => {
                let local = text.strip_suffix("+00:00").unwrap_or(text);
                match local.parse::<civil::DateTime>() {
                    Ok(time) if time.date().to_string() == *text => Self::Date,
                    Ok(time)
                        if time.nanosecond() == 0
                            && time.to_string().replace('T', " ") == local =>
                    {
                        Self::Timestamp { is_utc: local.len() < text.len() }
                    }
                    _ => Self::Text,
                }
            }
            _ => Self::Text,
        }
    }
}

impl<'a> ParquetWriter<'a> {
    /// `name` is that of the schema.
    pub fn new(
        out: &'a mut (dyn Write + Send),
        name: &str,
        columns: Vec<Column>,
    ) -> io::Result<Self> {
        let fields =
            columns.iter().map(|column| column.schema().map(Arc::new)).collect::<Result<_>>()?;
        let schema = Type::group_type_builder(name).with_fields(fields).build()?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        let file = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))
            .map_err(io_error)?;
        let columns = columns.into_iter().map(|column| (column, Vec::new())).collect();
        Ok(Self { file, columns, rows: 0, bytes: 0 })
    }

    /// `cells` has a value or null for each column.
    pub fn write(&mut self, cells: Vec<Value>) -> io::Result<()> {
        if self.rows == ROWS_PER_GROUP || self.bytes > GROUP_BYTES {
            self.write_group().map_err(io_error)?;
        }
        for ((_, held), cell) in self.columns.iter_mut().zip(cells) {
            let items = cell.as_array().map_or(1, Vec::len);
            self.bytes += items * size_of::<Value>() + cell.as_str().map_or(0, str::len);
            held.push(cell);
        }
        self.rows += 1;
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_group().map_err(io_error)?;
        self.file.close().map(drop).map_err(io_error)
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        for (column, cells) in &mut self.columns {
            let writer = group.next_column()?.expect("the schema was made from these columns");
            column.write(std::mem::take(cells), writer)?;
        }
        self.rows = 0;
        self.bytes = 0;
        group.close().map(drop)
    }
}

/// The crate's own conversion would hide a full disk.
fn io_error(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => {
            cause.downcast().map_or_else(io::Error::other, |cause| *cause)
        }
        other => other.into(),
    }
}

impl Column {
    pub fn new(name: &str, value_type: ValueType) -> Self {
        Self { name: name.into(), value_type, is_list: false }
    }

    fn schema(&self) -> Result<Type> {
        let (physical, logical) = match self.value_type {
            ValueType::Text => (PhysicalType::BYTE_ARRAY, Some(LogicalType::String)),
            ValueType::Integer => (PhysicalType::INT64, None),
            ValueType::Float => (PhysicalType::DOUBLE, None),
            ValueType::Boolean => (PhysicalType::BOOLEAN, None),
            ValueType::Date => (PhysicalType::INT32, Some(LogicalType::Date)),
            ValueType::Timestamp { is_utc } => {
                (PhysicalType::INT64, Some(LogicalType::timestamp(is_utc, TimeUnit::MICROS)))
            }
        };
        let value = |name, repetition| {
            let builder = Type::primitive_type_builder(name, physical);
            builder.with_logical_type(logical).with_repetition(repetition).build()
        };
        if !self.is_list {
            return value(&self.name, Repetition::OPTIONAL);
        }
        let group = |name, repetition, field| {
            Type::group_type_builder(name)
                .with_repetition(repetition)
                .with_fields(vec![Arc::new(field)])
        };
        let items =
            group("list", Repetition::REPEATED, value("element", Repetition::REQUIRED)?).build()?;
        group(&self.name, Repetition::OPTIONAL, items)
            .with_logical_type(Some(LogicalType::List))
            .build()
    }

    fn write(&self, cells: Vec<Value>, writer: SerializedColumnWriter<'_>) -> Result<()> {
        let mut chunk =
            Chunk { writer, values: Vec::new(), definitions: Vec::new(), repetitions: Vec::new() };
        for cell in cells {
            chunk.add(cell, self.is_list);
        }
        let moment = |value: Value| {
            let text = value.as_str()?;
            let local = text.strip_suffix("+00:00").unwrap_or(text).parse().ok()?;
            Offset::UTC.to_timestamp(local).ok()
        };
        match self.value_type {
            ValueType::Text => {
                chunk.write::<ByteArrayType>(|value| Some(cell_of(value).into_bytes().into()))
            }
            ValueType::Integer => chunk.write::<Int64Type>(|value| value.as_i64()),
            ValueType::Float => chunk.write::<DoubleType>(|value| value.as_f64()),
            ValueType::Boolean => chunk.write::<BoolType>(|value| value.as_bool()),
            ValueType::Date => chunk.write::<Int32Type>(|value| {
                let days =
                    civil::date(1970, 1, 1).until(value.as_str()?.parse::<civil::Date>().ok()?);
                Some(days.ok()?.get_days())
            }),
            ValueType::Timestamp { .. } => {
                chunk.write::<Int64Type>(|value| moment(value).map(Timestamp::as_microsecond))
            }
        }
    }
}

/// One column of one group of rows.
struct Chunk<'a> {
    writer: SerializedColumnWriter<'a>,
    values: Vec<Value>,
    /// Level 0 is null, 1 a value or an empty list, and 2 an item of a list.
    definitions: Vec<i16>,
    /// Level 0 starts a row.
    repetitions: Vec<i16>,
}

impl Chunk<'_> {
    fn add(&mut self, cell: Value, is_list: bool) {
        self.repetitions.push(0);
        match cell {
            Value::Null => self.definitions.push(0),
            Value::Array(items) if is_list && items.is_empty() => self.definitions.push(1),
            Value::Array(items) if is_list => {
                self.definitions.extend(items.iter().map(|_| 2));
                self.repetitions.extend(items.iter().skip(1).map(|_| 1));
                self.values.extend(items);
            }
            value => {
                self.definitions.push(1);
                self.values.push(value);
            }
        }
    }

    fn write<T: DataType>(mut self, convert: impl Fn(Value) -> Option<T::T>) -> Result<()> {
        let values: Option<Vec<_>> = self.values.into_iter().map(convert).collect();
        let values = values
            .ok_or_else(|| ParquetError::General("a value is not of its column's type".into()))?;
        self.writer.typed::<T>().write_batch(
            &values,
            Some(&self.definitions),
            Some(&self.repetitions),
        )?;
        self.writer.close()
    }
}
