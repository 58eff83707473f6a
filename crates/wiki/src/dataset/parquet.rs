//! The dataset as Parquet.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};

use super::writer::DatasetRow;

const ROWS_PER_GROUP: usize = 4096;
const SCHEMA: &str = "message dataset {
    optional binary Id (STRING);
    optional binary Label (STRING);
    optional binary Name (STRING);
    optional binary Procedures (STRING);
    optional binary Description (STRING);
    optional int64 Procedures_Length;
    optional int64 Description_Length;
    optional double Procedures_Description_Ratio;
    optional binary Title (STRING);
    optional binary Url (STRING);
    optional group Authors (LIST) { repeated group list { required binary element (STRING); } }
    optional int64 Rating;
    optional group Tags (LIST) { repeated group list { required binary element (STRING); } }
    optional binary Article_Class (STRING);
}";

pub struct ParquetWriter<W: Write + Send> {
    file: SerializedFileWriter<W>,
    rows: Vec<DatasetRow>,
}

impl<W: Write + Send> ParquetWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let schema = parquet::schema::parser::parse_message_type(SCHEMA)?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        Ok(Self {
            file: SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?,
            rows: Vec::new(),
        })
    }

    pub fn write(&mut self, row: DatasetRow) -> io::Result<()> {
        if self.rows.len() == ROWS_PER_GROUP {
            self.write_group()?;
        }
        self.rows.push(row);
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_group()?;
        self.file.close()?;
        Ok(())
    }

    fn write_group(&mut self) -> Result<()> {
        let rows = std::mem::take(&mut self.rows);
        let mut group = Group { writer: self.file.next_row_group()?, rows: &rows };
        group.text(|row| Some(&row.id))?;
        group.text(|row| Some(&row.label))?;
        group.text(|row| Some(&row.name))?;
        group.text(|row| Some(&row.procedures))?;
        group.text(|row| Some(&row.description))?;
        group.values::<Int64Type>(|row| Some(row.procedures_length as i64))?;
        group.values::<Int64Type>(|row| Some(row.description_length as i64))?;
        group.values::<DoubleType>(|row| Some(row.ratio))?;
        group.text(|row| row.title.as_ref())?;
        group.text(|row| row.url.as_ref())?;
        group.lists(|row| row.authors.as_deref())?;
        group.values::<Int64Type>(|row| row.rating)?;
        group.lists(|row| row.tags.as_deref())?;
        group.text(|row| row.article_class.as_ref())?;
        group.writer.close().map(drop)
    }
}

/// The number of rows, if `path` has our schema. Other writers give theirs another name.
pub fn count_rows(path: &Path) -> Option<usize> {
    let file = File::open(path.is_file().then_some(path)?).ok()?;
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).ok()?;
    let schema = parquet::schema::parser::parse_message_type(SCHEMA).ok()?;
    (*metadata.file_metadata().schema() == schema)
        .then(|| metadata.file_metadata().num_rows() as usize)
}

/// Writes a row group's columns, in the order of the schema.
struct Group<'a, W: Write + Send> {
    writer: SerializedRowGroupWriter<'a, W>,
    rows: &'a [DatasetRow],
}

impl<W: Write + Send> Group<'_, W> {
    fn text(&mut self, cell: fn(&DatasetRow) -> Option<&String>) -> Result<()> {
        self.values::<ByteArrayType>(|row| Some(cell(row)?.as_str().into()))
    }

    fn values<T: DataType>(&mut self, cell: impl Fn(&DatasetRow) -> Option<T::T>) -> Result<()> {
        let cells: Vec<_> = self.rows.iter().map(cell).collect();
        let definitions: Vec<_> = cells.iter().map(|cell| i16::from(cell.is_some())).collect();
        self.column::<T>(&cells.into_iter().flatten().collect::<Vec<_>>(), &definitions, None)
    }

    /// Definition level 0 is null, 1 an empty list, 2 an element; repetition level 0 starts a row.
    fn lists(&mut self, cell: fn(&DatasetRow) -> Option<&[String]>) -> Result<()> {
        let mut values = Vec::new();
        let mut levels = Vec::new();
        for list in self.rows.iter().map(cell) {
            let items = list.unwrap_or_default();
            values.extend(items.iter().map(|item| ByteArray::from(item.as_str())));
            levels.push((i16::from(list.is_some()) + i16::from(!items.is_empty()), 0));
            levels.extend(items.iter().skip(1).map(|_| (2, 1)));
        }
        let (definitions, repetitions): (Vec<i16>, Vec<i16>) = levels.into_iter().unzip();
        self.column::<ByteArrayType>(&values, &definitions, Some(&repetitions))
    }

    fn column<T: DataType>(
        &mut self,
        values: &[T::T],
        definitions: &[i16],
        repetitions: Option<&[i16]>,
    ) -> Result<()> {
        let mut column = self
            .writer
            .next_column()?
            .ok_or_else(|| ParquetError::General("too many columns".into()))?;
        column.typed::<T>().write_batch(values, Some(definitions), repetitions)?;
        column.close()
    }
}
