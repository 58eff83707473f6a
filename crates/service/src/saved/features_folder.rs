//! The features folder.

use std::io::{self, Write};
use std::path::Path;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::files::{CsvWriter, FileSet, InputFiles, OutputFolder, first_bytes};
use scp_engine::tfidf::{
    Features, Featurizer, LabelNumbers, MatrixFormat, Precision, Selection, Split,
};

use super::{VECTORIZER, VECTORIZER_FILE, load_vectorizer, vectorizer_file, write_vectorizer};

const NAMES_FILE: &str = "features.json";
/// SVMlight's labels are numbers; this tells what each stands for.
const LABELS_FILE: &str = "labels.json";

const FILES: FileSet =
    FileSet { name: "features", main_file: VECTORIZER_FILE, is_durable: false, recognize };

/// All that goes into a features folder.
pub struct FeatureFolder<'a> {
    pub featurizer: &'a Featurizer,
    pub features: &'a Features<'a>,
    pub split: &'a Split,
    pub format: MatrixFormat,
    pub precision: Precision,
    /// The vectorizer that is applied, if its folder's label numbers are to be kept.
    pub earlier: Option<&'a Path>,
}

impl FeatureFolder<'_> {
    /// Fails if the files would replace an input, or a file that is not ours.
    pub fn claim<'a>(
        path: &Path,
        format: MatrixFormat,
        has_test_rows: bool,
        inputs: &'a InputFiles,
        context: &Context,
    ) -> Result<OutputFolder<'a>> {
        let folder = OutputFolder::new(path, &FILES, inputs, context);
        folder.check(&file_names(format, has_test_rows))?;
        Ok(folder)
    }

    /// Replaces the folder's files as a set.
    pub fn write(&self, folder: OutputFolder<'_>, context: &Context) -> Result<()> {
        let staged = folder.stage()?;
        staged.check(&file_names(self.format, !self.split.test.is_empty()))?;
        context.begin("writing", Some(self.features.counts.records.len() as u64));
        let parts = [("train", &self.split.train), ("test", &self.split.test)];
        let parts = parts.iter().filter(|(_, rows)| !rows.is_empty());
        let mut targets = Vec::new();
        if self.format == MatrixFormat::SvmLight {
            let earlier =
                self.earlier.map(|path| vectorizer_file(path).with_file_name(LABELS_FILE));
            let earlier = earlier.and_then(|path| LabelNumbers::load(&path)).unwrap_or_default();
            let numbers = earlier.extended(&self.features.counts.records, context);
            targets =
                self.features.counts.records.iter().map(|record| numbers.number(record)).collect();
            staged.write(LABELS_FILE, |out| numbers.write(out))?;
        }
        let matrices = || {
            parts.clone().try_for_each(|(name, rows)| {
                let matrix = Selection::new(self.features, rows, self.precision, context);
                staged.write(&format!("{name}.{}", self.format.extension()), |out| {
                    matrix.write(self.format, &targets, out)
                })
            })
        };
        let the_rest = || {
            parts.clone().try_for_each(|(name, rows)| {
                staged.write(&format!("{name}.csv"), |out| self.write_ids(rows, out))
            })?;
            staged.write(NAMES_FILE, |out| write_names(self.featurizer, out))?;
            staged.write(VECTORIZER_FILE, |out| {
                write_vectorizer(self.featurizer, self.precision, out)
            })
        };
        let (matrices, the_rest) = rayon::join(matrices, the_rest);
        matrices.and(the_rest)?;
        staged.commit()
    }

    fn write_ids(&self, rows: &[usize], out: impl Write) -> io::Result<()> {
        let mut csv = CsvWriter::new(out);
        csv.row(["id", "label"])?;
        for record in rows.iter().map(|&row| &self.features.counts.records[row]) {
            csv.row([&*record.id, record.metadata.label.as_deref().unwrap_or_default()])?;
        }
        csv.finish()
    }
}

fn file_names(format: MatrixFormat, has_test_rows: bool) -> Vec<String> {
    let mut names = vec![VECTORIZER_FILE.to_owned(), NAMES_FILE.to_owned()];
    for part in if has_test_rows { &["train", "test"][..] } else { &["train"] } {
        names.extend([format.extension(), "csv"].map(|extension| format!("{part}.{extension}")));
    }
    if format == MatrixFormat::SvmLight {
        names.push(LABELS_FILE.into());
    }
    names
}

/// A file is ours if it has our exact form, and fits the vectorizer and the matrix beside it.
fn recognize(folder: &Path) -> Vec<String> {
    if !VECTORIZER.recognizes(&folder.join(VECTORIZER_FILE)) {
        return Vec::new();
    }
    let mut ours = vec![VECTORIZER_FILE.to_owned()];
    let Ok((featurizer, _)) = load_vectorizer(folder) else { return ours };
    let mut names = Vec::new();
    if write_names(&featurizer, &mut names).is_ok()
        && first_bytes(&folder.join(NAMES_FILE), names.len() + 1) == names
    {
        ours.push(NAMES_FILE.into());
    }
    let width = featurizer.width();
    for part in ["train", "test"] {
        let ids = format!("{part}.csv");
        let Some(height) = count_ids(&folder.join(&ids)) else { continue };
        for format in MatrixFormat::ALL {
            let matrix = format!("{part}.{}", format.extension());
            if format.recognizes(&folder.join(&matrix), height, width) {
                ours.extend([matrix, ids]);
                break;
            }
        }
    }
    let has_svmlight = ours.iter().any(|name| name.ends_with(MatrixFormat::SvmLight.extension()));
    if has_svmlight && LabelNumbers::load(&folder.join(LABELS_FILE)).is_some() {
        ours.push(LABELS_FILE.into());
    }
    ours
}

/// The number of rows, if `path` is a list of ids and labels.
fn count_ids(path: &Path) -> Option<usize> {
    const HEADER: &[u8] = b"id,label\n";
    let is_ours = first_bytes(path, HEADER.len()) == HEADER;
    Some(csv::Reader::from_path(is_ours.then_some(path)?).ok()?.byte_records().count())
}

fn write_names(featurizer: &Featurizer, out: &mut impl Write) -> io::Result<()> {
    let mut name = String::new();
    for (column, (prefix, term)) in featurizer.column_names().enumerate() {
        out.write_all(if column == 0 { b"[\n" } else { b",\n" })?;
        name.clear();
        name.extend([&*prefix, term]);
        serde_json::to_writer(&mut *out, &name)?;
    }
    out.write_all(b"\n]\n")
}
