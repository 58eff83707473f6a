//! `scp report`

use std::path::{Path, PathBuf};

use super::DEFAULT_MODEL;
use crate::classify::{Evaluation, Model};
use crate::cli::args::{CorpusArgs, VectorizerArgs};
use crate::cli::terminal::Bar;
use crate::corpus::CorpusReader;
use crate::error::Result;
use crate::report;
use crate::saved::load_model;
use crate::tfidf::{CorpusCounts, FeatureSpec};
use crate::wiki::crawl::State;
use crate::wiki::dataset::Skipped;
use crate::wiki::is_articles;

/// Write one self-contained HTML page about a corpus
///
/// It shows class balance, lengths, correlations, distinctive terms, the top tags and authors, crawl
/// coverage, the model's confusion matrix, and a searchable list of the documents with their keyphrases.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp report
  scp report news.csv --model news.bin --output news.html")]
pub struct Report {
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "data/report.html")]
    output: PathBuf,

    /// The model whose evaluation is shown [default: data/model.bin, if it was trained on this corpus]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,

    /// The crawled folder, for its unwritten slots [default: raw, beside the dataset's folder]
    #[arg(long, value_name = "DIR")]
    raw: Option<PathBuf>,

    #[command(flatten)]
    corpus: CorpusArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Report {
    pub fn run(mut self, bar: &Bar) -> Result<()> {
        self.options.settle(&mut self.corpus.data.read.file)?;
        let data = self.corpus.data();
        let model = self.model.clone().unwrap_or(DEFAULT_MODEL.into());
        data.inputs(self.options.files().chain([model])).protect(&self.output)?;
        let output = report::Report::claim(&self.output)?;
        let model = self.load_model()?;
        let [corpus, counted, read] = CorpusReader::open_times(&data.path, &data.read.options())?;
        let file = data.read.options().locate(&data.path)?;
        let skipped = Skipped::beside(&file);
        corpus.expect_same_file()?;
        let raw = self
            .raw
            .clone()
            .or_else(|| Some(file.parent()?.join("../raw")).filter(|_| skipped.is_some()));
        let crawl = raw.map(|raw| State::load(&raw)).transpose()?.unwrap_or_default();
        let name = file.file_name().unwrap_or(file.as_os_str()).to_string_lossy();
        let title = if is_articles(corpus.layout()) {
            "SCP corpus report"
        } else {
            &format!("Report on {name}")
        };
        let spec = FeatureSpec::of_corpus(&corpus, &self.options.options_for_keywords(&corpus)?);
        let counts = spec.count(corpus, bar)?;
        let phrases =
            report::keyphrases(&self.options.options_for_phrases()?, [counted, read], bar)?;
        let evaluation = model.as_ref().and_then(|model| self.evaluation(model, &counts));
        let skipped = skipped.as_deref().unwrap_or_default();
        report::Report { title, phrases: &phrases, crawl: &crawl, skipped, evaluation }
            .write(&counts, &output, bar)?;
        bar.clear();
        tracing::info!(
            "wrote {}",
            std::path::absolute(&self.output).unwrap_or(self.output).display()
        );
        Ok(())
    }

    /// Only a model that the user named must load.
    fn load_model(&self) -> Result<Option<Model>> {
        let default = Path::new(DEFAULT_MODEL);
        match &self.model {
            Some(named) => load_model(named).map(Some),
            None if !default.is_file() => Ok(None),
            None => Ok(load_model(default)
                .inspect_err(|error| tracing::warn!("{error}; the report leaves it out"))
                .ok()),
        }
    }

    /// With whether it is of this corpus.
    fn evaluation<'a>(
        &self,
        model: &'a Model,
        counts: &CorpusCounts,
    ) -> Option<(&'a Evaluation, bool)> {
        let path = self.model.as_deref().unwrap_or(Path::new(DEFAULT_MODEL)).display();
        let Some(evaluation) = model.evaluation.as_ref().filter(|it| it.labels.is_some()) else {
            tracing::info!("{path} has no confusion matrix, so the report shows none");
            return None;
        };
        let is_of_corpus = model.is_of_corpus(&counts.layout, &counts.records);
        match (is_of_corpus, &self.model) {
            (true, _) => {}
            (false, Some(_)) => tracing::warn!(
                "{path} was trained and tested on another corpus; the report says so"
            ),
            (false, None) => {
                tracing::info!("{path} was trained on another corpus, so the report leaves it out");
                return None;
            }
        }
        Some((evaluation, is_of_corpus))
    }
}
