//! `scp predict`

use std::io;
use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::analysis::LanguageChoice;
use scp_engine::classify::Target;
use scp_engine::tfidf::Keyword;
use scp_service::output::TableFile;
use scp_service::predict::{PredictRequest, Predicted};
use scp_service::saved::load_model;

use super::DEFAULT_MODEL;
use crate::cli::args::{DataArgs, FormatArgs, SelectionArgs, positive};
use crate::cli::terminal::{Align, Format, Output, Table};

const NO_EVIDENCE: &str = "no evidence: the model knows too few words of this text";

/// Predict the class of documents or of a draft, or suggest tags
///
/// A --file is raw text, with or without a class line and headings, or a saved page. A model has
/// seen the documents that it was trained on, so only `scp train` tells how good it is.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp predict scp-173
  scp predict --file draft.txt
  scp predict --model data/tags.bin --top 3 --file draft.txt
  scp predict --data tickets.csv --model tickets.bin --output labelled.csv")]
#[command(mut_group("SelectionArgs", |group| group.required(false)))]
#[command(group = clap::ArgGroup::new("subject").args(["ids", "all", "file", "table_file"]).required(true).multiple(true))]
pub struct Predict {
    #[command(flatten)]
    selection: SelectionArgs,

    /// The model that `scp train` wrote
    #[arg(long, value_name = "FILE", default_value = DEFAULT_MODEL)]
    model: PathBuf,

    /// How many tags to suggest, or how many classes to list in a table
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = positive)]
    top: usize,

    /// Write the corpus to this .csv, .tsv, .jsonl or .parquet file, with the predictions as its last columns
    #[arg(long = "output", value_name = "FILE", conflicts_with_all = ["file", "format"])]
    table_file: Option<PathBuf>,

    /// Has no effect, because a model remembers its language
    #[arg(long, value_name = "CODE")]
    language: Option<LanguageChoice>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl Predict {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.read.file.settle(self.language, false)?;
        let model = load_model(&self.model)?;
        if self.language.is_some_and(|language| {
            language != model.featurizer.spec.views[0].options.analyzer.language
        }) {
            tracing::warn!(
                "--language has no effect, because the model reads text as it did in training"
            );
        }
        let request = PredictRequest {
            model: &model,
            corpus: self.data.corpus(),
            selection: self.selection.selection(&self.data)?,
            top: self.top,
        };
        if let Some(path) = &self.table_file {
            let file = TableFile::claim(path, &request.corpus.inputs([self.model.clone()]))?;
            let rows = request.write(&file, context)?;
            context.end();
            tracing::info!("{}: {rows} rows", path.display());
            return Ok(());
        }
        let header = (self.output.format == Format::Csv).then_some(match model.target {
            Target::Label => ["id", "rank", "label", "probability", "has_evidence", "is_present"],
            _ => ["id", "rank", "tag", "score", "has_evidence", "is_present"],
        });
        let answers = request.run(context)?;
        Output::with_answers(context, "predicting", header, answers, |answer, out| {
            self.print(answer, out)
        })
    }

    fn print(&self, answer: &Predicted, out: &mut Output) -> io::Result<()> {
        let &Predicted { ref record, target, ref predictions } = answer;
        let has_evidence = answer.has_evidence();
        if !has_evidence && !self.selection.all && self.output.format != Format::Table {
            tracing::warn!(
                "{}: {NO_EVIDENCE}, so the scores only say what was common in training",
                record.id
            );
        }
        match self.output.format {
            Format::Jsonl => out.json(answer),
            Format::Csv => {
                let ranked = (1_usize..).zip(predictions);
                out.csv(ranked.map(|(rank, prediction)| {
                    [
                        record.id.clone(),
                        rank.to_string(),
                        prediction.name.clone(),
                        prediction.score.to_string(),
                        prediction.has_evidence.to_string(),
                        prediction.is_present.to_string(),
                    ]
                }))
            }
            Format::Table => {
                out.heading(&record.caption())?;
                if !has_evidence {
                    return out.line(NO_EVIDENCE);
                }
                let (name, score) = if target == Target::Label {
                    ("class", "probability")
                } else {
                    ("tag", "score")
                };
                let mut table = Table::new([
                    (name, Align::Left),
                    (score, Align::Right),
                    ("because of", Align::Left),
                ]);
                for prediction in predictions.iter().take(self.top) {
                    let is_marked = target == Target::Tags && prediction.is_present;
                    let mark = if is_marked { " (already has it)" } else { "" };
                    table.row([
                        &format!("{}{mark}", prediction.name),
                        &format!("{:.3}", prediction.score),
                        &Keyword::listed(&prediction.evidence),
                    ]);
                }
                out.table(&table)
            }
        }
    }
}
