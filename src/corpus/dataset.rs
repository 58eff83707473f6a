//! The dataset's columns, and the formats it is written in.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::parquet::ParquetWriter;
use crate::files::CsvWriter;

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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DatasetFormat {
    Json,
    JsonLines,
    Csv,
    Parquet,
}

impl DatasetFormat {
    pub const EXPORTS: [Self; 3] = [Self::JsonLines, Self::Csv, Self::Parquet];

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Json => "data.json",
            Self::JsonLines => "data.jsonl",
            Self::Csv => "data.csv",
            Self::Parquet => "data.parquet",
        }
    }
}

/// Writes rows as they come.
pub enum DatasetWriter<W: Write + Send> {
    Json { out: W, is_first: bool },
    JsonLines(W),
    Csv(Box<CsvWriter<W>>),
    Parquet(Box<ParquetWriter<W>>),
}

impl<W: Write + Send> DatasetWriter<W> {
    pub fn new(format: DatasetFormat, out: W) -> io::Result<Self> {
        Ok(match format {
            DatasetFormat::Json => Self::Json { out, is_first: true },
            DatasetFormat::JsonLines => Self::JsonLines(out),
            DatasetFormat::Csv => {
                let mut csv = Box::new(CsvWriter::new(out));
                csv.row(columns(&DatasetRow::default()).map(|(name, _)| name))?;
                Self::Csv(csv)
            }
            DatasetFormat::Parquet => Self::Parquet(Box::new(ParquetWriter::new(out)?)),
        })
    }

    pub fn write(&mut self, row: DatasetRow) -> io::Result<()> {
        match self {
            Self::Json { out, is_first } => {
                out.write_all(if std::mem::take(is_first) { b"[\n" } else { b",\n" })?;
                Ok(serde_json::to_writer(out, &row)?)
            }
            Self::JsonLines(out) => {
                serde_json::to_writer(&mut *out, &row)?;
                out.write_all(b"\n")
            }
            Self::Csv(csv) => csv.row(columns(&row).map(|(_, value)| match value {
                Value::Null => String::new(),
                Value::String(text) => text,
                other => other.to_string(),
            })),
            Self::Parquet(writer) => writer.write(row),
        }
    }

    /// Ends a dataset of one row or more.
    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::Json { mut out, .. } => out.write_all(b"\n]\n"),
            Self::JsonLines(_) => Ok(()),
            Self::Csv(csv) => csv.finish(),
            Self::Parquet(writer) => writer.finish(),
        }
    }
}

fn columns(row: &DatasetRow) -> impl Iterator<Item = (String, Value)> {
    match serde_json::json!(row) {
        Value::Object(columns) => columns.into_iter(),
        _ => unreachable!("a struct becomes an object"),
    }
}
