//! The dataset's schema in Parquet.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use parquet::file::metadata::ParquetMetaDataReader;
use scp_base::files::parquet::{Column, ParquetWriter, ValueType};

use super::writer::column_names;
use crate::article::LENGTH_COLUMNS;

/// Other writers give their schema another name.
const SCHEMA_NAME: &str = "dataset";

pub fn writer(out: &mut (dyn Write + Send)) -> io::Result<ParquetWriter<'_>> {
    let [procedures, description, ratio] = LENGTH_COLUMNS;
    let column = |name: String| {
        let value_type = match &*name {
            name if [procedures, description, "Rating"].contains(&name) => ValueType::Integer,
            name if name == ratio => ValueType::Float,
            _ => ValueType::Text,
        };
        Column { value_type, is_list: name == "Authors" || name == "Tags", name }
    };
    ParquetWriter::new(out, SCHEMA_NAME, column_names().into_iter().map(column).collect())
}

/// The number of rows, if `path` has our schema.
pub fn count_rows(path: &Path) -> Option<usize> {
    let file = File::open(path.is_file().then_some(path)?).ok()?;
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).ok()?;
    let schema = metadata.file_metadata().schema();
    let names = schema.get_fields().iter().map(|field| field.name());
    (schema.name() == SCHEMA_NAME && names.eq(column_names()))
        .then(|| metadata.file_metadata().num_rows() as usize)
}
