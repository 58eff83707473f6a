//! The dataset's columns, and the formats it is written in.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use scp_base::files::parquet::ParquetWriter;
use scp_base::files::{CsvWriter, FileSet, cell_of, first_bytes};
use serde::Serialize;
use serde_json::Value;

use super::{DatasetFormat, PAGES_FILE, Skipped, pages_in, parquet};

pub const FILES: FileSet = FileSet {
    name: "dataset",
    main_file: DatasetFormat::Json.file_name(),
    is_durable: true,
    recognize,
};

/// One article of the dataset.
#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct DatasetRow {
    pub id: String,
    pub label: String,
    pub name: String,
    pub procedures: String,
    pub description: String,
    #[serde(rename = "Procedures_Length")]
    pub procedures_length: usize,
    #[serde(rename = "Description_Length")]
    pub description_length: usize,
    #[serde(rename = "Procedures_Description_Ratio")]
    pub ratio: f64,
    pub title: Option<String>,
    pub url: Option<String>,
    pub authors: Option<Vec<String>>,
    pub rating: Option<i64>,
    pub tags: Option<Vec<String>>,
    /// The class as the article gives it, which the label overrules where the tag differs.
    #[serde(rename = "Article_Class")]
    pub article_class: Option<String>,
}

/// Writes rows as they come.
pub enum DatasetWriter<'a> {
    Json { out: Out<'a>, is_first: bool },
    JsonLines(Out<'a>),
    Csv(Box<CsvWriter<Out<'a>>>),
    Parquet(Box<ParquetWriter<'a>>),
}

pub type Out<'a> = &'a mut (dyn Write + Send);

impl<'a> DatasetWriter<'a> {
    pub fn new(format: DatasetFormat, out: Out<'a>) -> io::Result<Self> {
        Ok(match format {
            DatasetFormat::Json => Self::Json { out, is_first: true },
            DatasetFormat::JsonLines => Self::JsonLines(out),
            DatasetFormat::Csv => {
                let mut csv = Box::new(CsvWriter::new(out));
                csv.row(column_names())?;
                Self::Csv(csv)
            }
            DatasetFormat::Parquet => Self::Parquet(Box::new(parquet::writer(out)?)),
        })
    }

    pub fn write(&mut self, row: DatasetRow) -> io::Result<()> {
        match self {
            Self::Json { out, is_first } => {
                out.write_all(if std::mem::take(is_first) { b"[\n" } else { b",\n" })?;
                out.write_all(&serde_json::to_vec(&row)?)
            }
            Self::JsonLines(out) => {
                out.write_all(&serde_json::to_vec(&row)?)?;
                out.write_all(b"\n")
            }
            Self::Csv(csv) => csv.row(columns(&row).map(|(_, value)| cell_of(value))),
            Self::Parquet(writer) => writer.write(columns(&row).map(|(_, value)| value).collect()),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::Json { out, is_first } => {
                out.write_all(if is_first { b"[]\n" } else { b"\n]\n" })
            }
            Self::JsonLines(_) => Ok(()),
            Self::Csv(csv) => csv.finish(),
            Self::Parquet(writer) => writer.finish(),
        }
    }
}

pub fn column_names() -> Vec<String> {
    columns(&DatasetRow::default()).map(|(name, _)| name).collect()
}

fn columns(row: &DatasetRow) -> impl Iterator<Item = (String, Value)> {
    match serde_json::json!(row) {
        Value::Object(columns) => columns.into_iter(),
        _ => unreachable!("a struct becomes an object"),
    }
}

/// `data.json` is ours if it has our columns and our exact layout. An export must have its rows too.
fn recognize(folder: &Path) -> Vec<String> {
    let path = |format: DatasetFormat| folder.join(format.file_name());
    let Some(rows) = count_json_rows(&path(DatasetFormat::Json), "[\n") else { return Vec::new() };
    let mut ours = vec![DatasetFormat::Json.file_name()];
    if Skipped::is_in(folder) {
        ours.push(Skipped::FILE_NAME);
    }
    ours.extend(pages_in(folder).map(|_| PAGES_FILE));
    for format in DatasetFormat::EXPORTS {
        let counted = match format {
            DatasetFormat::Csv => count_csv_rows(&path(format)),
            DatasetFormat::Parquet => parquet::count_rows(&path(format)),
            _ => count_json_rows(&path(format), ""),
        };
        if counted == Some(rows) {
            ours.push(format.file_name());
        }
    }
    ours.into_iter().map(String::from).collect()
}

fn count_json_rows(path: &Path, opening: &str) -> Option<usize> {
    let start = format!("{opening}{{\"Id\":\"");
    let is_ours = first_bytes(path, start.len()) == start.as_bytes();
    let lines = BufReader::new(File::open(is_ours.then_some(path)?).ok()?).lines();
    let mut rows = lines.map_while(Result::ok).filter(|line| line.starts_with('{'));
    let first = rows.next()?;
    let first = first.trim_end_matches(',');
    let row: Value = serde_json::from_str(first).ok()?;
    let names = column_names();
    let is_ours = row.as_object()?.keys().eq(&names) && serde_json::to_string(&row).ok()? == first;
    is_ours.then(|| 1 + rows.count())
}

fn count_csv_rows(path: &Path) -> Option<usize> {
    let mut reader = csv::Reader::from_path(path.is_file().then_some(path)?).ok()?;
    let names = column_names();
    (*reader.headers().ok()? == names).then(|| reader.byte_records().count())
}
