//! The features folder.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use super::export::{MatrixFormat, Precision, Selection};
use super::features::{Features, Featurizer};
use super::split::Split;
use crate::corpus::Record;
use crate::error::{Error, Result};
use crate::files::{CsvWriter, Format, StagedFolder};
use crate::progress::Progress;

const VECTORIZER_FILE: &str = "vectorizer.bin";
const NAMES_FILE: &str = "features.json";
/// SVMlight's labels are numbers; this tells what each stands for.
const LABELS_FILE: &str = "labels.json";

const FORMAT: Format = Format {
    name: "vectorizer",
    magic: *b"SCPVECT\0",
    version: 1,
    remedy: "run `scp tfidf` again to make a new one",
};

/// All that goes into a features folder.
pub struct FeatureFolder<'a> {
    pub featurizer: &'a Featurizer,
    pub features: &'a Features<'a>,
    pub split: &'a Split,
    pub format: MatrixFormat,
    pub precision: Precision,
}

impl FeatureFolder<'_> {
    /// Replaces the folder's files as a set.
    pub fn write(&self, folder: &Path, progress: &dyn Progress) -> Result<()> {
        progress.begin("writing", Some(self.features.records.len() as u64));
        let staged = StagedFolder::new(folder, is_ours(folder))?;
        let parts = [("train", &self.split.train), ("test", &self.split.test)];
        let parts = parts.iter().filter(|(_, rows)| !rows.is_empty());
        let mut targets = Vec::new();
        if self.format == MatrixFormat::SvmLight {
            let labels;
            (targets, labels) = numeric_labels(self.features.records);
            staged.write(LABELS_FILE, |out| writeln!(out, "{labels:#}"))?;
        }
        let matrices = || {
            parts.clone().try_for_each(|(name, rows)| {
                let matrix = Selection::new(self.features, rows, self.precision, progress);
                staged.write(&format!("{name}.{}", self.format.extension()), |out| {
                    matrix.write(self.format, &targets, out)
                })
            })
        };
        let the_rest = || {
            parts.clone().try_for_each(|(name, rows)| {
                staged.write(&format!("{name}.csv"), |out| self.write_ids(rows, out))
            })?;
            staged.write(NAMES_FILE, |out| self.write_names(out))?;
            staged
                .write(VECTORIZER_FILE, |out| FORMAT.write(&(self.featurizer, self.precision), out))
        };
        let (matrices, the_rest) = rayon::join(matrices, the_rest);
        matrices.and(the_rest)?;
        staged.commit()
    }

    fn write_ids(&self, rows: &[usize], out: impl Write) -> io::Result<()> {
        let mut csv = CsvWriter::new(out);
        csv.row(["id", "label"])?;
        for record in rows.iter().map(|&row| &self.features.records[row]) {
            csv.row([&*record.id, record.label.as_deref().unwrap_or_default()])?;
        }
        csv.finish()
    }

    fn write_names(&self, out: &mut impl Write) -> io::Result<()> {
        let mut name = String::new();
        for (column, (prefix, term)) in self.featurizer.column_names().enumerate() {
            out.write_all(if column == 0 { b"[\n" } else { b",\n" })?;
            name.clear();
            name.extend([&*prefix, term]);
            serde_json::to_writer(&mut *out, &name)?;
        }
        out.write_all(b"\n]\n")
    }
}

/// In a folder that we never wrote, a `test.csv` is the user's own and is not ours to remove.
fn is_ours(folder: &Path) -> fn(&str) -> bool {
    fn is_feature_file(name: &str) -> bool {
        let is_part = |extension: &str| {
            extension == "csv"
                || MatrixFormat::ALL.iter().any(|format| format.extension() == extension)
        };
        [VECTORIZER_FILE, NAMES_FILE, LABELS_FILE].contains(&name)
            || name.strip_prefix("train.").or(name.strip_prefix("test.")).is_some_and(is_part)
    }
    if folder.join(VECTORIZER_FILE).exists() { is_feature_file } else { |_| false }
}

/// Labels that are all numbers stay as they are; others are numbered in sorted order. No label is −1.
fn numeric_labels(records: &[Record]) -> (Vec<f64>, serde_json::Value) {
    let labels: Vec<&str> = records
        .iter()
        .filter_map(|record| record.label.as_deref())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let own: Option<Vec<f64>> = labels
        .iter()
        .map(|label| label.parse().ok().filter(|number: &f64| number.is_finite()))
        .collect();
    let numbers = own.unwrap_or_else(|| (0..labels.len()).map(|at| at as f64).collect());
    let number =
        |record: &Record| Some(numbers[labels.binary_search(&record.label.as_deref()?).ok()?]);
    let legend =
        numbers.iter().zip(&labels).map(|(number, label)| (number.to_string(), *label)).collect();
    (records.iter().map(|record| number(record).unwrap_or(-1.0)).collect(), legend)
}

/// Loads the vectorizer of a features folder, or that file itself.
pub fn load_featurizer(path: &Path) -> Result<(Featurizer, Precision)> {
    let file = if path.is_file() { path.to_owned() } else { path.join(VECTORIZER_FILE) };
    if !file.exists() {
        return Err(Error::data(format!("there is no fitted vectorizer in {}", path.display()))
            .with_hint("run `scp tfidf` first, and name the folder that it wrote"));
    }
    let (featurizer, precision): (Featurizer, _) = FORMAT.load(&file)?;
    if featurizer.is_consistent() {
        Ok((featurizer, precision))
    } else {
        Err(FORMAT.damaged(&file, "its parts do not fit together"))
    }
}
