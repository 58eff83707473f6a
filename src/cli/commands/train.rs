//! `scp train`

use std::io;
use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::DEFAULT_MODEL;
use crate::classify::{LabelScores, Model, Plan, Recipe, Target, Training};
use crate::cli::args::{DataArgs, FormatArgs, SplitArgs, VectorizerArgs, choice};
use crate::cli::terminal::{Align, Bar, Format, Output, Table};
use crate::error::Result;
use crate::tfidf::Keyword;

const TELLING_TERMS: usize = 8;
/// A table shows the telling terms of no more classes than this; the other formats have them all.
const MOST_LISTED: usize = 30;

/// Train a linear model of a corpus's labels or tags, and say how good it is
///
/// The figures come from documents that were kept apart. The saved model is then fitted on all of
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

    /// Evaluate by stratified cross-validation
    #[arg(long, value_name = "K", conflicts_with = "test_size", value_parser = clap::value_parser!(u16).range(2..))]
    folds: Option<u16>,

    #[command(flatten)]
    split: SplitArgs,

    /// How closely the training rows are fitted, as LinearSVC's C [default: 0.4 for object classes, else 1]
    #[arg(long, value_name = "C", value_parser = cost)]
    cost: Option<f32>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Train {
    pub fn run(self, bar: &Bar) -> Result<()> {
        let options = self.options.options_for_question(Recipe::default_options(self.target))?;
        self.data.protect(self.test.as_deref(), "--model", &self.model)?;
        let corpus = self.data.open()?;
        let chose = |flags: &[&str]| self.options.given().iter().any(|flag| flags.contains(flag));
        let recipe = Recipe::new(
            corpus.layout(),
            self.target,
            &options,
            chose(&["--ngram-range"]),
            chose(&["--min-df", "--preset"]),
        );
        let plan = match (&self.test, self.folds) {
            (Some(test), _) => Plan::OtherCorpus(self.data.read.open(test)?),
            (_, Some(folds)) => Plan::Folds(folds.into()),
            _ => Plan::HeldOutShare(self.split.test_size.unwrap_or(SplitArgs::DEFAULT_TEST_SIZE)),
        };
        let model =
            Training { recipe, target: self.target, cost: self.cost, seed: self.split.seed }
                .run(corpus, plan, bar)?;
        let (saved, terms) =
            rayon::join(|| model.save(&self.model), || model.telling_terms(TELLING_TERMS));
        saved?;
        bar.clear();
        tracing::info!(
            "{}: {} classes and {} features, fitted on {} documents",
            self.model.display(),
            model.classes.len(),
            model.features(),
            model.documents
        );
        Output::with(bar, |out| match self.output.format {
            Format::Table => print_tables(&model, &terms, out),
            Format::Jsonl => out.json(&summary(&model, &terms)),
            Format::Csv => out.csv(long_rows(&model, &terms)),
        })
    }
}

fn cost(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|cost| (1e-6..=1e6).contains(cost))
        .ok_or("expected a number above 0, such as 0.5")
}

/// The headline figures under their names in the output.
fn measures(model: &Model) -> Vec<(&'static str, f64)> {
    let evaluation = model.evaluation.iter();
    let of_labels = evaluation.clone().flat_map(|it| &it.labels).flat_map(|it| {
        [
            ("accuracy", it.accuracy),
            ("macro_f1", it.macro_f1),
            ("baseline_accuracy", it.baseline_accuracy),
            ("calibration_error", it.calibration_error),
        ]
    });
    let of_tags = evaluation.flat_map(|it| &it.tags).flat_map(|it| {
        [
            ("precision_at_3", it.precision_at_3),
            ("baseline_precision_at_3", it.baseline_precision_at_3),
        ]
    });
    of_labels.chain(of_tags).collect()
}

fn label_scores(model: &Model) -> Option<&LabelScores> {
    model.evaluation.as_ref()?.labels.as_ref()
}

fn summary(model: &Model, terms: &[Vec<Keyword>]) -> Map<String, Value> {
    let mut fields: Vec<_> =
        measures(model).into_iter().map(|(name, value)| (name, json!(value))).collect();
    fields.push(("documents", json!(model.documents)));
    fields.extend(
        model
            .evaluation
            .iter()
            .flat_map(|it| [("tested", json!(it.tested)), ("method", json!(it.method))]),
    );
    fields.extend(
        label_scores(model)
            .into_iter()
            .flat_map(|it| [("classes", json!(it.classes)), ("confusion", json!(it.confusion))]),
    );
    fields.push((
        "terms",
        model
            .classes
            .iter()
            .zip(terms)
            .map(|(class, terms)| (class.clone(), json!(terms)))
            .collect(),
    ));
    fields.into_iter().map(|(name, value)| (name.into(), value)).collect()
}

fn long_rows(model: &Model, terms: &[Vec<Keyword>]) -> Vec<[String; 3]> {
    let mut rows = vec![["measure", "label", "value"].map(String::from)];
    let mut add = |measure: &str, label: &str, value: f64| {
        rows.push([measure.into(), label.into(), value.to_string()])
    };
    measures(model).into_iter().for_each(|(measure, value)| add(measure, "", value));
    if let Some(scores) = label_scores(model) {
        for (class, answers) in scores.classes.iter().zip(&scores.confusion) {
            let own = [
                ("precision", class.precision),
                ("recall", class.recall),
                ("f1", class.f1),
                ("support", class.support as f64),
            ];
            own.into_iter().for_each(|(measure, value)| add(measure, &class.label, value));
            scores.classes.iter().zip(answers).for_each(|(answer, &count)| {
                add(&format!("answered:{}", answer.label), &class.label, count as f64)
            });
        }
    }
    for (class, terms) in model.classes.iter().zip(terms) {
        terms
            .iter()
            .for_each(|keyword| add(&format!("term:{}", keyword.term), class, keyword.score));
    }
    rows
}

fn print_tables(model: &Model, terms: &[Vec<Keyword>], out: &mut Output) -> io::Result<()> {
    if let Some(evaluation) = &model.evaluation {
        out.heading(&format!("Tested on {} documents: {}", evaluation.tested, evaluation.method))?;
        let mut table = Table::of_numbers("measure", ["value"]);
        measures(model)
            .into_iter()
            .for_each(|(name, value)| table.row([name.replace('_', " "), format!("{value:.3}")]));
        out.table(&table)?;
    }
    if let Some(LabelScores { classes, confusion, .. }) = label_scores(model) {
        out.heading("By class")?;
        let mut table = Table::of_numbers("class", ["precision", "recall", "f1", "support"]);
        for class in classes {
            let shares =
                [class.precision, class.recall, class.f1].map(|share| format!("{share:.3}"));
            table.row(
                [class.label.clone()].into_iter().chain(shares).chain([class.support.to_string()]),
            );
        }
        out.table(&table)?;

        out.heading("Confusion: true classes down, answers across")?;
        let is_wide = classes.len() > 5;
        let mut table = Table::of_numbers(
            "",
            (1..).zip(classes).map(
                |(at, class): (usize, _)| {
                    if is_wide { at.to_string() } else { class.label.clone() }
                },
            ),
        );
        for ((at, class), counts) in (1..).zip(classes).zip(confusion) {
            let name = if is_wide { format!("{at} {}", class.label) } else { class.label.clone() };
            table.row([name].into_iter().chain(counts.iter().map(usize::to_string)));
        }
        out.table(&table)?;
    }
    out.heading(&if terms.len() > MOST_LISTED {
        format!("Telling terms of the first {MOST_LISTED} of {} classes", terms.len())
    } else {
        "Telling terms".into()
    })?;
    let mut table = Table::new([
        (if model.target == Target::Tags { "tag" } else { "class" }, Align::Left),
        ("terms", Align::Left),
    ]);
    model
        .classes
        .iter()
        .zip(terms)
        .take(MOST_LISTED)
        .for_each(|(class, terms)| table.row([class, &Keyword::listed(terms)]));
    out.table(&table)
}
