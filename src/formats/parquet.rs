//! A Parquet file. Nested columns are read as JSON would have them.

use super::{InputFormat, Reader, Signature};

pub static PARQUET: InputFormat = InputFormat {
    name: "parquet",
    endings: &["parquet", "pq"],
    signature: Signature::Start(|head| {
        head.starts_with(b"PAR1") && matches!(head.get(4), Some(0x15 | 0x26))
    }),
    #[cfg(feature = "tables")]
    reader: Reader::BinaryTable(reader::read),
    #[cfg(not(feature = "tables"))]
    reader: Reader::BinaryTable(|input, _| {
        Err(crate::error::Error::missing_feature("tables").at(input.path().display()))
    }),
};

#[cfg(feature = "tables")]
mod reader {
    use std::fs::File;

    use parquet::file::reader::{FileReader, SerializedFileReader};
    use parquet::record::Field;
    use serde_json::Value;

    use crate::error::Result;
    use crate::files::{Input, MAX_TEXT_BYTES, Stored, too_much_text};
    use crate::formats::rows::{self, RowSink, value_of_bytes};
    use crate::formats::{Request, Table, damaged};

    pub fn read(input: Input, request: &Request<'_>) -> Result<Table> {
        let path = input.path().to_owned();
        let stored = input.into_stored()?;
        rows::stream(&path, stored.length(), request, move |sink| send_rows(stored, sink))
    }

    fn send_rows(stored: Stored, sink: &mut RowSink<'_>) -> Result<()> {
        let allowed = crate::files::Budget::for_packed(stored.length());
        let file: Box<dyn FileReader> = match stored {
            Stored::File(path) => Box::new(
                SerializedFileReader::new(File::open(path).map_err(damaged)?).map_err(damaged)?,
            ),
            Stored::Memory(bytes) => Box::new(
                SerializedFileReader::new(bytes::Bytes::from_owner(bytes)).map_err(damaged)?,
            ),
        };
        // The crate would unpack a page of any size, and make any number of rows from a few bytes.
        for group in file.metadata().row_groups() {
            allowed.spend(
                group
                    .total_byte_size()
                    .unsigned_abs()
                    .saturating_add(group.num_rows().unsigned_abs()),
            )?;
            if group.total_byte_size() / group.num_rows().max(1) > MAX_TEXT_BYTES as i64 {
                return Err(too_much_text());
            }
        }
        for row in file.get_row_iter(None).map_err(damaged)?.with_batch_size(64) {
            let fields = row.map_err(damaged)?.into_columns();
            if !sink.send(fields.into_iter().map(|(name, field)| (name, value(field))).collect())? {
                break;
            }
        }
        Ok(())
    }

    fn value(field: Field) -> Value {
        match field {
            Field::Null => Value::Null,
            Field::Bool(truth) => truth.into(),
            Field::Int(number) => number.into(),
            Field::Long(number) => number.into(),
            Field::Float(number) => number.into(),
            Field::Double(number) => number.into(),
            Field::Str(text) => text.into(),
            Field::Bytes(bytes) => value_of_bytes(bytes.data()),
            Field::Group(row) => {
                row.into_columns().into_iter().map(|(name, field)| (name, value(field))).collect()
            }
            Field::ListInternal(list) => list.elements().iter().cloned().map(value).collect(),
            Field::MapInternal(map) => {
                let entries = map.entries().iter().cloned();
                entries
                    .map(|(key, field)| (crate::files::cell_of(value(key)), value(field)))
                    .collect()
            }
            // Dates, decimals and the other sizes of number.
            other => other.to_string().into(),
        }
    }
}
