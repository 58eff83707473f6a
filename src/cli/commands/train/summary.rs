//! What `scp train` prints.

use std::io;

use scp_engine::classify::{ClassScores, LabelScores, Model, Target};
use scp_engine::tfidf::Keyword;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, json};

use crate::cli::terminal::{Align, Output, Table};

/// Tables show no more classes than this; the other formats have them all.
const MAX_LISTED: usize = 30;

pub struct Summary<'a> {
    pub model: &'a Model,
    /// For each of the model's classes.
    pub terms: &'a [Vec<Keyword>],
}

impl Serialize for Summary<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        for (name, value) in self.measures() {
            fields.serialize_entry(name, &value)?;
        }
        fields.serialize_entry("documents", &self.model.documents)?;
        if let Some(evaluation) = &self.model.evaluation {
            fields.serialize_entry("tested", &evaluation.tested)?;
            fields.serialize_entry("method", &evaluation.method)?;
        }
        if let Some(LabelScores { classes, confusion, .. }) = self.label_scores() {
            fields.serialize_entry("classes", classes)?;
            fields.serialize_entry("confusion", &confusion.dense(classes.len()))?;
        }
        let terms = self.model.classes.iter().zip(self.terms);
        let terms: Map<_, _> = terms.map(|(class, terms)| (class.clone(), json!(terms))).collect();
        fields.serialize_entry("terms", &terms)?;
        fields.serialize_entry("duplicates", &self.model.duplicates)?;
        if let Some(evaluation) = &self.model.evaluation {
            fields.serialize_entry("untested", &evaluation.untested)?;
        }
        if let Some(scores) = self.label_scores() {
            fields.serialize_entry("never_predicted", &scores.never_predicted())?;
        }
        fields.end()
    }
}

impl Summary<'_> {
    /// The headline figures under their names in the output.
    fn measures(&self) -> Vec<(&'static str, f64)> {
        let mut measures = Vec::new();
        if let Some(scores) = self.label_scores() {
            measures.extend([
                ("accuracy", scores.accuracy),
                ("macro_f1", scores.macro_f1),
                ("baseline_accuracy", scores.baseline_accuracy),
                ("calibration_error", scores.calibration_error),
            ]);
        }
        if let Some(scores) =
            self.model.evaluation.as_ref().and_then(|evaluation| evaluation.tags.as_ref())
        {
            measures.extend([
                ("precision_at_3", scores.precision_at_3),
                ("baseline_precision_at_3", scores.baseline_precision_at_3),
            ]);
        }
        measures
    }

    fn label_scores(&self) -> Option<&LabelScores> {
        self.model.evaluation.as_ref()?.labels.as_ref()
    }

    pub fn print_csv(&self, out: &mut Output) -> io::Result<()> {
        let row = |measure: &str, label: &str, value: f64| {
            [measure.into(), label.into(), value.to_string()]
        };
        out.csv([["measure", "label", "value"]])?;
        out.csv(self.measures().into_iter().map(|(measure, value)| row(measure, "", value)))?;
        if let Some(LabelScores { classes, confusion, .. }) = self.label_scores() {
            for (at, class) in classes.iter().enumerate() {
                let ClassScores { label, precision, recall, f1, support } = class;
                let own = [
                    ("precision", *precision),
                    ("recall", *recall),
                    ("f1", *f1),
                    ("support", *support as f64),
                ];
                out.csv(own.map(|(measure, value)| row(measure, label, value)))?;
                let answers = classes.iter().zip(confusion.row(at, classes.len()));
                out.csv(answers.map(|(answer, count)| {
                    row(&format!("answered:{}", answer.label), label, count as f64)
                }))?;
            }
        }
        for (class, terms) in self.model.classes.iter().zip(self.terms) {
            out.csv(
                terms
                    .iter()
                    .map(|keyword| row(&format!("term:{}", keyword.term), class, keyword.score)),
            )?;
        }
        Ok(())
    }

    pub fn print_tables(&self, out: &mut Output) -> io::Result<()> {
        if let Some(evaluation) = &self.model.evaluation {
            out.heading(&format!(
                "Tested on {} documents: {}",
                evaluation.tested, evaluation.method
            ))?;
            let mut table = Table::with_numbers("measure", ["value"]);
            for (name, value) in self.measures() {
                table.row([name.replace('_', " "), format!("{value:.3}")]);
            }
            if !evaluation.untested.is_empty() {
                table.row([
                    "classes never tested".to_owned(),
                    evaluation.untested.len().to_string(),
                ]);
            }
            out.table(&table)?;
        }
        if let Some(scores) = self.label_scores() {
            print_classes(&scores.classes, out)?;
            if scores.classes.len() <= MAX_LISTED {
                print_confusion(scores, out)?;
            } else {
                print_mistakes(scores, out)?;
            }
        }
        out.heading(&heading("Strongest terms", self.terms.len()))?;
        let name = if self.model.target == Target::Tags { "tag" } else { "class" };
        let mut table = Table::new([(name, Align::Left), ("terms", Align::Left)]);
        for (class, terms) in self.model.classes.iter().zip(self.terms).take(MAX_LISTED) {
            table.row([class, &Keyword::listed(terms)]);
        }
        out.table(&table)
    }
}

fn heading(subject: &str, classes: usize) -> String {
    if classes > MAX_LISTED {
        format!("{subject} of the first {MAX_LISTED} of {classes} classes")
    } else {
        subject.into()
    }
}

fn print_classes(classes: &[ClassScores], out: &mut Output) -> io::Result<()> {
    out.heading(&heading("Scores by class", classes.len()))?;
    let mut table = Table::with_numbers("class", ["precision", "recall", "f1", "support"]);
    for class in classes.iter().take(MAX_LISTED) {
        let shares = [class.precision, class.recall, class.f1].map(|share| format!("{share:.3}"));
        table.row(
            [class.label.clone()].into_iter().chain(shares).chain([class.support.to_string()]),
        );
    }
    out.table(&table)
}

fn print_confusion(
    LabelScores { classes, confusion, .. }: &LabelScores,
    out: &mut Output,
) -> io::Result<()> {
    out.heading("Confusion: true classes down, predicted classes across")?;
    let is_wide = classes.len() > 5;
    let column = |(at, class): (usize, &ClassScores)| {
        if is_wide { (at + 1).to_string() } else { class.label.clone() }
    };
    let mut table = Table::with_numbers("", classes.iter().enumerate().map(column));
    for (at, class) in classes.iter().enumerate() {
        let name =
            if is_wide { format!("{} {}", at + 1, class.label) } else { class.label.clone() };
        table.row(
            [name].into_iter().chain(confusion.row(at, classes.len()).iter().map(usize::to_string)),
        );
    }
    out.table(&table)
}

fn print_mistakes(
    LabelScores { classes, confusion, .. }: &LabelScores,
    out: &mut Output,
) -> io::Result<()> {
    out.heading("Commonest mistakes")?;
    let mut table = Table::new([
        ("true class", Align::Left),
        ("predicted", Align::Left),
        ("count", Align::Right),
    ]);
    for (truth, predicted, count) in confusion.commonest_mistakes(MAX_LISTED) {
        table.row([&classes[truth].label, &classes[predicted].label, &count.to_string()]);
    }
    out.table(&table)
}
