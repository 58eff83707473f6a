//! `scp tfidf`

use std::path::{Path, PathBuf};

use crate::analysis::Analyzer;
use crate::cli::args::{ReadArgs, SplitArgs, VectorizerArgs, choice};
use crate::cli::terminal::Bar;
use crate::error::{Error, Result};
use crate::tfidf::{
    CorpusCounts, FeatureFolder, Features, Featurizer, MatrixFormat, Options, Precision, Rows,
    Split, load_featurizer,
};

const FORMATS: &[(&str, MatrixFormat)] = &[
    ("npz", MatrixFormat::Npz),
    ("mtx", MatrixFormat::MatrixMarket),
    ("svmlight", MatrixFormat::SvmLight),
];

/// Turn a corpus into TF-IDF features
///
/// Writes train.npz and test.npz for scipy, train.csv and test.csv with each row's id and label,
/// features.json with the column names, and the vectorizer, which is fitted on the training rows.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp tfidf
  scp tfidf --preset sklearn --test-size 0 news.csv features
  scp tfidf --vectorizer features more-news.csv more-features")]
pub struct Tfidf {
    /// The corpus: a dataset, a folder of text files, JSON, JSON Lines, CSV or TSV; - is standard input
    #[arg(default_value = "data/processed")]
    data: PathBuf,

    /// The folder to write to
    #[arg(default_value = "data/features")]
    out: PathBuf,

    /// The matrices' format: scipy, Matrix Market or SVMlight
    #[arg(long, value_name = "FORMAT", value_parser = choice(FORMATS), default_value = "npz")]
    matrix: MatrixFormat,

    /// Apply the vectorizer of an earlier run to all rows, and fit nothing
    #[arg(long, value_name = "DIR")]
    vectorizer: Option<PathBuf>,

    #[command(flatten)]
    split: SplitArgs,

    #[command(flatten)]
    read: ReadArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Tfidf {
    pub fn run(self, bar: &Bar) -> Result<()> {
        match &self.vectorizer {
            Some(earlier) => self.apply(earlier, bar),
            None => self.fit(bar),
        }
    }

    fn fit(&self, bar: &Bar) -> Result<()> {
        let options = self.options.options(Options::words())?;
        let counts =
            CorpusCounts::of(self.read.open(&self.data)?, &Analyzer::new(&options.analyzer)?, bar)?;
        let is_labelled = counts.records.iter().any(|record| record.label.is_some());
        let split =
            self.split(&counts, if is_labelled { SplitArgs::DEFAULT_TEST_SIZE } else { 0.0 })?;
        let (featurizer, features) = Featurizer::fit(&options, &counts, &split.train)?;
        self.write(&featurizer, &features, &split, Precision::F64, bar)
    }

    fn apply(&self, earlier: &Path, bar: &Bar) -> Result<()> {
        let (featurizer, precision) = load_featurizer(earlier)?;
        if self.out.canonicalize().is_ok_and(|out| {
            earlier.canonicalize().is_ok_and(|earlier| {
                earlier == out || earlier.parent() == Some(&out) && earlier.is_file()
            })
        }) {
            return Err(Error::usage(format!(
                "the new features would replace those that --vectorizer {} was fitted on",
                earlier.display()
            ))
            .with_hint("name another output folder after the data"));
        }
        self.options
            .warn_unused(&self.options.given(), "with --vectorizer, which brings its own settings");
        let counts = featurizer.count(self.read.open(&self.data)?, bar)?;
        self.write(
            &featurizer,
            &featurizer.transform(&counts),
            &self.split(&counts, 0.0)?,
            precision,
            bar,
        )
    }

    fn split(&self, counts: &CorpusCounts, default_size: f64) -> Result<Split> {
        Split::random(
            counts.records.len(),
            self.split.test_size.unwrap_or(default_size),
            self.split.seed,
        )
    }

    fn write(
        &self,
        featurizer: &Featurizer,
        features: &Features<'_>,
        split: &Split,
        precision: Precision,
        bar: &Bar,
    ) -> Result<()> {
        let precision = self.options.dtype.unwrap_or(precision);
        FeatureFolder { featurizer, features, split, format: self.matrix, precision }
            .write(&self.out, bar)?;
        bar.clear();
        let (train, test) = (split.train.len(), split.test.len());
        tracing::info!(
            "{}: {train} training and {test} test rows, {} columns",
            self.out.display(),
            features.width()
        );
        Ok(())
    }
}
