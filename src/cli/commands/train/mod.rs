//! `scp train`

mod summary;

use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::corpus::Condition;
use scp_base::error::Result;
use scp_engine::classify::{ClassWeight, Target};
use scp_service::saved::{claim_model, save_model};
use scp_service::train::{DEFAULT_TEST_SIZE, TestSet, TrainRequest};
use summary::Summary;

use super::DEFAULT_MODEL;
use crate::cli::args::{DataArgs, FormatArgs, SplitArgs, VectorizerArgs, choice};
use crate::cli::terminal::{Format, Output};

const TOP_TERMS: usize = 8;

/// Train a linear model of a corpus's labels or tags, and say how good it is
///
/// The figures come from held-out documents. The saved model is then fitted on all of
/// --data. By default it reads words and pairs of words, and of an article its lengths too, with
/// class names and numbers masked.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp train --folds 5
  scp train --target tags --model data/tags.bin
  scp train --data train.csv --test test.csv --model news.bin")]
pub struct Train {
    /// The file to write the model to
    #[arg(long, value_name = "FILE", default_value = DEFAULT_MODEL)]
    model: PathBuf,

    /// What to learn
    #[arg(long, value_parser = choice(&[("label", Target::Label), ("tags", Target::Tags)]), default_value = "label")]
    target: Target,

    /// Evaluate on this corpus, which is never fitted on
    #[arg(long, value_name = "DATA", conflicts_with_all = ["test_size", "folds"])]
    test: Option<PathBuf>,

    /// A condition for the rows of --test, in place of those of --where, such as split=test
    #[arg(long, value_name = "CONDITION", requires = "test", value_parser = Condition::parse)]
    test_where: Vec<Condition>,

    /// Evaluate by stratified cross-validation
    #[arg(long, value_name = "K", conflicts_with = "test_size", value_parser = clap::value_parser!(u16).range(2..))]
    folds: Option<u16>,

    #[command(flatten)]
    split: SplitArgs,

    /// How closely the training rows are fitted, as LinearSVC's C [default: 0.4 for object classes, else 1]
    #[arg(long, value_name = "C", value_parser = cost)]
    cost: Option<f32>,

    /// How much each row counts; balanced makes every class count the same, so that rare ones are predicted too
    #[arg(long, value_name = "HOW", value_parser = choice(&[("none", ClassWeight::None), ("balanced", ClassWeight::Balanced)]), default_value = "none")]
    class_weight: ClassWeight,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Train {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.options.settle(&mut self.data.read.file)?;
        let test_set = match (&self.test, self.folds) {
            (Some(test), _) => {
                let mut read = self.data.read.clone();
                if !self.test_where.is_empty() {
                    read.filter.conditions.clone_from(&self.test_where);
                }
                TestSet::Corpus(Box::new(read.corpus(test)))
            }
            (_, Some(folds)) => TestSet::Folds(folds.into()),
            _ => TestSet::Share(self.split.test_size.unwrap_or(DEFAULT_TEST_SIZE)),
        };
        let request = TrainRequest {
            corpus: self.data.corpus(),
            overrides: self.options.overrides_for_question(context)?,
            target: self.target,
            cost: self.cost,
            class_weight: self.class_weight,
            test_set,
            seed: self.split.seed,
        };
        request
            .corpus
            .inputs(self.options.files().chain(self.test.clone()))
            .protect(&self.model)?;
        let file = claim_model(&self.model)?;
        let model = request.run(context)?;
        let (saved, terms) =
            rayon::join(|| save_model(&model, &file), || model.strongest_terms(TOP_TERMS));
        saved?;
        context.end();
        tracing::info!(
            "{}: {} classes and {} features, fitted on {} documents",
            self.model.display(),
            model.classes.len(),
            model.features(),
            model.documents
        );
        let summary = Summary { model: &model, terms: &terms };
        Output::with(context, |out| match self.output.format {
            Format::Table => summary.print_tables(out),
            Format::Jsonl => out.json(&summary),
            Format::Csv => summary.print_csv(out),
        })
    }
}

fn cost(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|cost| (1e-6..=1e6).contains(cost))
        .ok_or("expected a number above 0, such as 0.5")
}
