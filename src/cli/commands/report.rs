//! `scp report`

use std::path::{Path, PathBuf};

use super::DEFAULT_MODEL;
use crate::classify::{Evaluation, Model};
use crate::cli::args::{DataArgs, VectorizerArgs};
use crate::cli::terminal::Bar;
use crate::corpus::{Corpus, Layout, Skipped};
use crate::crawl::State;
use crate::error::Result;
use crate::report;
use crate::tfidf::Options;

/// Write one self-contained HTML page about a corpus
///
/// It shows class balance, lengths, correlations, distinctive terms, crawl coverage, the model's
/// confusion matrix, and a searchable list of the documents.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp report
  scp report --data news.csv --model news.bin --output news.html")]
pub struct Report {
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "data/report.html")]
    output: PathBuf,

    /// The model whose evaluation is shown [default: data/model.bin, if it fits the corpus]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,

    /// The crawled folder, for its unwritten slots [default: raw, beside the dataset's folder]
    #[arg(long, value_name = "DIR")]
    raw: Option<PathBuf>,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Report {
    pub fn run(self, bar: &Bar) -> Result<()> {
        let options = self.options.options_for_question(Options::words())?;
        self.data.protect(self.model.as_deref(), "--output", &self.output)?;
        let corpus = self.data.open()?;
        let file = Corpus::locate(&self.data.path)?;
        let skipped = Skipped::beside(&file);
        let raw = self
            .raw
            .clone()
            .or_else(|| Some(file.parent()?.join("../raw")).filter(|_| skipped.is_some()));
        let crawl = raw.map(|raw| State::load(&raw)).transpose()?.unwrap_or_default();
        let name = file.file_name().unwrap_or(file.as_os_str()).to_string_lossy();
        let title = if *corpus.layout() == Layout::Article {
            "SCP corpus report"
        } else {
            &format!("Report on {name}")
        };
        let evaluation = self.evaluation(&corpus)?;
        let (skipped, evaluation) = (skipped.as_deref().unwrap_or_default(), evaluation.as_ref());
        report::Report { title, options: &options, crawl: &crawl, skipped, evaluation }.write(
            corpus,
            &self.output,
            bar,
        )?;
        bar.clear();
        tracing::info!(
            "wrote {}",
            std::path::absolute(&self.output).unwrap_or(self.output).display()
        );
        Ok(())
    }

    fn evaluation(&self, corpus: &Corpus) -> Result<Option<Evaluation>> {
        let default = Some(Path::new(DEFAULT_MODEL)).filter(|path| path.is_file());
        let Some(path) = self.model.as_deref().or(default) else { return Ok(None) };
        let model = Model::load(path)?;
        let fits = self.model.is_some() || model.layout() == corpus.layout();
        let evaluation = model.evaluation.filter(|evaluation| fits && evaluation.labels.is_some());
        if evaluation.is_none() {
            tracing::info!("{} has no confusion matrix for this corpus", path.display());
        }
        Ok(evaluation)
    }
}
