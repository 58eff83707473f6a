//! `scp tfidf`

use std::path::{Path, PathBuf};

use crate::cli::args::{ReadArgs, SplitArgs, VectorizerArgs, choice};
use crate::cli::terminal::Bar;
use crate::corpus::CorpusReader;
use crate::error::Result;
use crate::files::{InputFiles, OutputFolder};
use crate::saved::{FeatureFolder, load_vectorizer, vectorizer_file};
use crate::tfidf::{
    CorpusCounts, FeatureSpec, Features, Featurizer, MatrixFormat, Options, Precision, Rows, Split,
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
    /// The corpus: a dataset, a folder or archive of documents, or a table; - is standard input [default: data/processed]
    #[arg(value_name = "DATA")]
    first: Option<PathBuf>,

    /// The folder to write to [default: data/features]
    #[arg(value_name = "OUT", conflicts_with = "named_data")]
    second: Option<PathBuf>,

    /// The corpus; the one argument is then OUT
    #[arg(long = "data", value_name = "PATH")]
    named_data: Option<PathBuf>,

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
    pub fn run(mut self, bar: &Bar) -> Result<()> {
        self.options.settle(&mut self.read.file)?;
        let named = self
            .read
            .options()
            .locate(self.data())
            .ok()
            .into_iter()
            .chain(self.vectorizer.as_deref().map(vectorizer_file));
        let inputs = InputFiles::new(named.chain(self.options.files()));
        // Without the flag, only the data can tell whether rows are held out.
        let has_test_rows = self.split.test_size.is_some_and(|share| share > 0.0);
        let folder = FeatureFolder::claim(self.out(), self.matrix, has_test_rows, &inputs)?;
        match &self.vectorizer {
            Some(earlier) => self.apply(earlier, folder, bar),
            None => self.fit(folder, bar),
        }
    }

    fn data(&self) -> &Path {
        self.named_data.as_deref().or(self.first.as_deref()).unwrap_or(Path::new("data/processed"))
    }

    fn out(&self) -> &Path {
        let named = if self.named_data.is_some() { &self.first } else { &self.second };
        named.as_deref().unwrap_or(Path::new("data/features"))
    }

    fn fit(&self, folder: OutputFolder<'_>, bar: &Bar) -> Result<()> {
        let options = self.options.options(Options::words())?;
        let corpus = self.read.open(self.data())?;
        VectorizerArgs::warn_of_language(&options, corpus.excerpts());
        let spec = FeatureSpec::of_corpus(&corpus, &options);
        let counts = spec.count(corpus, bar)?;
        let is_labelled = counts.records.iter().any(|record| record.label.is_some());
        let split =
            self.split(&counts, if is_labelled { SplitArgs::DEFAULT_TEST_SIZE } else { 0.0 })?;
        let (featurizer, features) = Featurizer::fit(&spec, &counts, &split.train)?;
        self.write(&featurizer, &features, &split, Precision::F64, folder, bar)
    }

    fn apply(&self, earlier: &Path, folder: OutputFolder<'_>, bar: &Bar) -> Result<()> {
        let (featurizer, precision) = load_vectorizer(earlier)?;
        self.options
            .warn_unused(&self.options.given(), "with --vectorizer, which brings its own settings");
        let corpus =
            CorpusReader::open(self.data(), &self.read.options().preferring(&featurizer.layout))?;
        let counts = featurizer.count(corpus, "vectorizer", bar)?;
        let split = self.split(&counts, 0.0)?;
        self.write(&featurizer, &featurizer.transform(&counts), &split, precision, folder, bar)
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
        folder: OutputFolder<'_>,
        bar: &Bar,
    ) -> Result<()> {
        let precision = self.options.dtype.unwrap_or(precision);
        FeatureFolder {
            featurizer,
            features,
            split,
            format: self.matrix,
            precision,
            earlier: self.vectorizer.as_deref(),
        }
        .write(folder, bar)?;
        bar.clear();
        let (train, test) = (split.train.len(), split.test.len());
        tracing::info!(
            "{}: {train} training and {test} test rows, {} columns",
            self.out().display(),
            features.width()
        );
        Ok(())
    }
}
