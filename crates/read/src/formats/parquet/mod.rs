//! A Parquet file. Nested columns are read as JSON would have them.

#[cfg(feature = "tables")]
mod schema;
#[cfg(feature = "tables")]
mod values;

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
    reader: Reader::BinaryTable(super::without_tables),
};

#[cfg(feature = "tables")]
mod reader {
    use std::fs::File;

    use parquet::file::reader::{FileReader, SerializedFileReader};
    use parquet::file::serialized_reader::ReadOptionsBuilder;
    use scp_base::error::Result;
    use scp_base::files::{Input, MAX_TEXT_BYTES, Stored, too_much_text};

    use super::schema::{self, Meaning};
    use super::values::columns;
    use crate::formats::rows::{self, RowSink};
    use crate::formats::{Request, Table, damaged};

    pub fn read(input: Input, request: &Request<'_>) -> Result<Table> {
        let path = input.path().to_owned();
        let stored = input.into_stored()?;
        rows::stream(&path, stored.length(), request, move |sink| send_rows(stored, sink))
    }

    fn send_rows(stored: Stored, sink: &mut RowSink<'_>) -> Result<()> {
        let allowed = scp_base::files::Budget::for_packed(stored.length());
        let mut file = open(&stored, ReadOptionsBuilder::new())?;
        let meaning = Meaning::for_rows(file.metadata().file_metadata());
        if let Some(schema) = schema::with_raw_times(file.metadata().file_metadata()) {
            file = open(&stored, ReadOptionsBuilder::new().with_parquet_schema(schema))?;
        }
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
            if !sink.send(columns(row.map_err(damaged)?, &meaning).collect())? {
                break;
            }
        }
        Ok(())
    }

    fn open(stored: &Stored, options: ReadOptionsBuilder) -> Result<Box<dyn FileReader>> {
        let options = options.build();
        Ok(match stored {
            Stored::File(path) => {
                let file = File::open(path).map_err(damaged)?;
                Box::new(SerializedFileReader::new_with_options(file, options).map_err(damaged)?)
            }
            Stored::Memory(bytes) => {
                let bytes = bytes::Bytes::from_owner(bytes.clone());
                Box::new(SerializedFileReader::new_with_options(bytes, options).map_err(damaged)?)
            }
        })
    }
}
