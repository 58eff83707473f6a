//! Writes a corpus as a table: a row for each document, with its own columns and then an answer's.
//!
//! A first pass finds the columns and their types, and a second writes the rows as they come.

mod columns;
mod predictions;

use std::io::{self, Write};
use std::path::Path;

use columns::{Columns, take_row};
use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Meta, SourceRow};
use scp_base::error::{Error, Result};
use scp_base::files::parquet::{Column, ParquetWriter};
use scp_base::files::{CsvWriter, InputFiles, OutputFile, cell_of};
use scp_base::{inform, message};
use serde_json::Value;

use crate::{Answers, Selection};

/// A document's own cells, and the values of its answer.
type AnsweredRow = (SourceRow, Vec<Value>);

#[derive(Clone, Copy)]
enum TableFormat {
    Csv { delimiter: u8 },
    JsonLines,
    Parquet,
}

/// A file that such a table may be written to.
pub struct TableFile {
    file: OutputFile,
    format: TableFormat,
}

enum Writer<'a> {
    Csv(Box<CsvWriter<&'a mut (dyn Write + Send)>>),
    JsonLines(&'a mut (dyn Write + Send)),
    Parquet(Box<ParquetWriter<'a>>),
}

impl TableFile {
    /// The ending of `path` chooses the format. Fails if it is an input or a file of the user's.
    pub fn claim(path: &Path, inputs: &InputFiles) -> Result<Self> {
        let format = match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            "csv" => TableFormat::Csv { delimiter: b',' },
            "tsv" => TableFormat::Csv { delimiter: b'\t' },
            "jsonl" | "ndjson" => TableFormat::JsonLines,
            "parquet" | "pq" => TableFormat::Parquet,
            _ => {
                return Err(Error::usage(message!(
                    "the name of `output={}` does not tell its format",
                    path.display()
                ))
                .with_hint("end it in .csv, .tsv, .jsonl or .parquet"));
            }
        };
        Ok(Self { file: OutputFile::claim(path, inputs)?, format })
    }

    /// Writes each document with the `added` cells that `answer` gives for its row. It takes two
    /// passes over the corpus, which must keep its rows.
    pub(crate) fn write_all(
        &self,
        [surveyed, read]: [DocumentStream; 2],
        added: Vec<Column>,
        answer: impl Fn(usize) -> Vec<Value>,
        context: &Context,
    ) -> Result<()> {
        let (columns, records) = Columns::survey(surveyed, context)?;
        let fields = read.layout().fields.clone();
        let Answers { count, batches } =
            Selection::All.documents(read, (0..records.len()).collect(), records);
        let answered = batches.map(|batch| {
            let rows = batch?.into_iter();
            Ok(rows
                .map(|(row, mut document)| (take_row(&mut document, &fields), answer(row)))
                .collect())
        });
        self.write(columns, added, Answers { count, batches: Box::new(answered) }, context)?;
        inform!(context, "{}: {count} rows", self.file.path().display());
        Ok(())
    }

    /// Each answer has a value for each of the `added` columns.
    fn write(
        &self,
        mut own: Columns,
        added: Vec<Column>,
        rows: Answers<'_, AnsweredRow>,
        context: &Context,
    ) -> Result<()> {
        own.make_room_for(&added, context);
        let added_names: Vec<_> = added.iter().map(|column| column.name.clone()).collect();
        let columns: Vec<_> = own.schema().chain(added).collect();
        context.begin("writing", Some(rows.count as u64));
        // An error of the corpus is not one of the file that is written.
        let mut failure = None;
        let written = self.file.write(|out| {
            let mut writer = Writer::new(self.format, out, columns)?;
            for batch in rows.batches {
                let batch = context.check().and(batch).map_err(|error| {
                    failure = Some(error);
                    io::ErrorKind::Other
                })?;
                context.advance(batch.len() as u64);
                for (row, answer) in batch {
                    writer.write(&own, row, added_names.iter().cloned().zip(answer))?;
                }
            }
            writer.finish()
        });
        failure.map_or(written, Err)
    }
}

impl<'a> Writer<'a> {
    fn new(
        format: TableFormat,
        out: &'a mut (dyn Write + Send),
        columns: Vec<Column>,
    ) -> io::Result<Self> {
        Ok(match format {
            TableFormat::Csv { delimiter } => {
                let mut csv = CsvWriter::with_delimiter(out, delimiter);
                csv.row(columns.iter().map(|column| &column.name))?;
                Self::Csv(csv.into())
            }
            TableFormat::JsonLines => Self::JsonLines(out),
            TableFormat::Parquet => {
                Self::Parquet(ParquetWriter::new(out, "schema", columns)?.into())
            }
        })
    }

    fn write(
        &mut self,
        own: &Columns,
        row: SourceRow,
        answer: impl Iterator<Item = (String, Value)>,
    ) -> io::Result<()> {
        match self {
            Self::Csv(csv) => csv.row(
                own.in_order(row.cells)
                    .into_iter()
                    .chain(answer.map(|(_, value)| value))
                    .map(cell_of),
            ),
            // A record keeps its own fields, and gets none that only others have.
            Self::JsonLines(out) => {
                let cells =
                    own.typed(row).into_iter().map(|(name, value)| (own.written_name(name), value));
                out.write_all(&serde_json::to_vec(&Meta(cells.chain(answer).collect()))?)?;
                out.write_all(b"\n")
            }
            Self::Parquet(parquet) => {
                let mut cells = own.in_order(own.typed(row));
                cells.extend(answer.map(|(_, value)| value));
                parquet.write(cells)
            }
        }
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Csv(csv) => csv.finish(),
            Self::JsonLines(_) => Ok(()),
            Self::Parquet(parquet) => parquet.finish(),
        }
    }
}
