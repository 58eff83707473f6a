//! `scp predict`

use std::io;
use std::path::PathBuf;

use super::DEFAULT_MODEL;
use crate::analysis::LanguageChoice;
use crate::classify::{Prediction, Target};
use crate::cli::args::{DataArgs, FormatArgs, SubjectArgs, positive};
use crate::cli::terminal::{Align, Bar, Format, Output, Table};
use crate::corpus::{CorpusReader, Document, Record};
use crate::error::{Error, Result};
use crate::json;
use crate::progress::Progress;
use crate::tfidf::Keyword;

const MAX_PREDICTIONS: usize = 1 << 18;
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
  scp predict --model data/tags.bin --top 3 --file draft.txt")]
pub struct Predict {
    #[command(flatten)]
    subject: SubjectArgs,

    /// The model that `scp train` wrote
    #[arg(long, value_name = "FILE", default_value = DEFAULT_MODEL)]
    model: PathBuf,

    /// How many tags to suggest, or how many classes to list in a table
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = positive)]
    top: usize,

    /// Has no effect, because a model remembers its language
    #[arg(long, value_name = "CODE")]
    language: Option<LanguageChoice>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl Predict {
    pub fn run(mut self, bar: &Bar) -> Result<()> {
        self.data.read.file.settle(self.language, false)?;
        let model = crate::saved::load_model(&self.model)?;
        if self.language.is_some_and(|language| {
            language != model.featurizer.spec.views[0].options.analyzer.language
        }) {
            tracing::warn!(
                "--language has no effect, because the model reads text as it did in training"
            );
        }
        let twice = |documents: Vec<Document>| {
            [documents.clone(), documents].map(|it| CorpusReader::of(model.layout().clone(), it))
        };
        let [listed, read] = match self.subject.draft(model.layout(), &self.data)? {
            Some(draft) if draft.texts.iter().all(|text| text.trim().is_empty()) => {
                return Err(Error::data(format!("{} has no text", draft.record.id))
                    .with_hint("check the file"));
            }
            Some(draft) => twice(vec![draft]),
            None => {
                let pages = self.subject.additions(model.layout(), &self.data)?;
                let options = self.data.read.options().preferring(model.layout());
                let [first, listed, read] = CorpusReader::open_times(&self.data.path, &options)?
                    .map(|it| it.followed_by(pages.clone()));
                first.expect_layout(model.layout(), "model")?;
                if self.subject.all {
                    [first, read]
                } else {
                    self.subject.find_early(first)?.map_or([listed, read], twice)
                }
            }
        };

        let records = listed.records(bar)?;
        let rows = self.subject.rows(&records, &self.data.path)?;
        bar.begin("predicting", Some(rows.len() as u64));
        // A prediction has a probability for every class, so with many classes few are made at a time.
        let step = (MAX_PREDICTIONS / model.classes.len()).max(1);
        let parts = self.subject.documents(read, &rows).flat_map(|batch| match batch {
            Ok(mut batch) => std::iter::from_fn(|| {
                (!batch.is_empty()).then(|| Ok(batch.drain(..step.min(batch.len())).collect()))
            })
            .collect(),
            Err(error) => vec![Err(error)],
        });
        let predict = |batch: Result<Vec<(usize, Document)>>| {
            let (rows, documents): (Vec<_>, Vec<_>) = batch?.into_iter().unzip();
            Ok(rows.into_iter().zip(model.predict(documents, self.top)?).collect())
        };
        let header = (self.output.format == Format::Csv).then_some(match model.target {
            Target::Label => ["id", "rank", "label", "probability", "has_evidence", "is_present"],
            Target::Tags => ["id", "rank", "tag", "score", "has_evidence", "is_present"],
        });
        Output::with_batches(bar, header, parts.map(predict), |(row, prediction), out| {
            self.print(&records[*row], prediction, model.target, out)
        })
    }

    fn print(
        &self,
        record: &Record,
        predictions: &[Prediction],
        target: Target,
        out: &mut Output,
    ) -> io::Result<()> {
        let has_evidence = json::has_evidence(predictions);
        if !has_evidence && !self.subject.all && self.output.format != Format::Table {
            tracing::warn!(
                "{}: {NO_EVIDENCE}, so the scores only say what was common in training",
                record.id
            );
        }
        match (self.output.format, target) {
            (Format::Jsonl, Target::Label) => out.json(&json::label(&record.id, predictions)),
            (Format::Jsonl, Target::Tags) => out.json(&json::tags(&record.id, predictions)),
            (Format::Csv, _) => {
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
            (Format::Table, _) => {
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
