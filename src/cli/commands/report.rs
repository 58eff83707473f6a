//! `scp report`

use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_service::report::ReportRequest;

use super::DEFAULT_MODEL;
use crate::cli::args::{CorpusArgs, VectorizerArgs};

/// Write one self-contained HTML page about a corpus
///
/// It shows topics and their trends, distinctive terms, duplicates, class balance, lengths, the top
/// tags and authors, crawl coverage, the model's confusion matrix, and a searchable list of the documents with their keyphrases.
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
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.options.settle(&mut self.corpus.data.read.file)?;
        let request = ReportRequest {
            corpus: self.corpus.corpus(),
            overrides: self.options.overrides_for_question(context)?,
            output: self.output,
            is_model_named: self.model.is_some(),
            model: self.model.unwrap_or(DEFAULT_MODEL.into()),
            raw: self.raw,
            other_inputs: self.options.files().collect(),
        };
        request.run(context)?;
        context.end();
        let written = std::path::absolute(&request.output).unwrap_or(request.output);
        tracing::info!("wrote {}", written.display());
        Ok(())
    }
}
