//! `scp tfidf`

use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::tfidf::MatrixFormat;
use scp_service::Overrides;
use scp_service::tfidf::{TfidfAnswer, TfidfRequest};

use crate::cli::args::{ReadArgs, SplitArgs, VectorizerArgs, choice};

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
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.options.settle(&mut self.read.file)?;
        let overrides = if self.vectorizer.is_some() {
            self.options.warn_unused(
                &self.options.given(),
                "with --vectorizer, which brings its own settings",
            );
            Overrides::default()
        } else {
            self.options.overrides(context)?
        };
        let request = TfidfRequest {
            corpus: self.read.corpus(self.data()),
            overrides,
            vectorizer: self.vectorizer.clone(),
            test_size: self.split.test_size,
            seed: self.split.seed,
            out: self.out().to_owned(),
            format: self.matrix,
            precision: self.options.dtype,
            other_inputs: self.options.files().collect(),
        };
        let TfidfAnswer { training_rows, test_rows, columns } = request.run(context)?;
        context.end();
        let out = request.out.display();
        tracing::info!(
            "{out}: {training_rows} training and {test_rows} test rows, {columns} columns"
        );
        Ok(())
    }

    fn data(&self) -> &Path {
        self.named_data.as_deref().or(self.first.as_deref()).unwrap_or(Path::new("data/processed"))
    }

    fn out(&self) -> &Path {
        let named = if self.named_data.is_some() { &self.first } else { &self.second };
        named.as_deref().unwrap_or(Path::new("data/features"))
    }
}
