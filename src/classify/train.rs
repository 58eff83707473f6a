//! A training run: evaluate on rows that were kept apart, and fit the final model on all.

use std::collections::HashSet;

use rayon::prelude::*;

use super::evaluation::{Evaluation, SUGGESTED_TAGS, Trial};
use super::fit::fit;
use super::folds::deal;
use super::inputs::{InputRows, Inputs, Recipe};
use super::model::Model;
use super::targets::Target;
use crate::corpus::{Corpus, Layout, Record};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::tfidf::{CorpusCounts, Rows, Split, best};

/// Where the test documents come from.
pub enum Plan {
    /// Zero means no evaluation.
    HeldOutShare(f64),
    Folds(usize),
    OtherCorpus(Corpus),
}

pub struct Training {
    pub recipe: Recipe,
    pub target: Target,
    /// `LinearSVC`'s C; `None` for the default.
    pub cost: Option<f32>,
    pub seed: u32,
}

/// A model, and the answers that ignore the text.
struct Contender {
    model: Model,
    baseline: Vec<String>,
}

impl Training {
    pub fn run(&self, corpus: Corpus, plan: Plan, progress: &dyn Progress) -> Result<Model> {
        let (counts, rows) = self.count(corpus, progress)?;
        self.target.check(&counts.records)?;
        let (splits, method) = self.splits(&plan, &counts.records, &rows)?;
        progress.begin("training", Some(splits.len() as u64 + 1));
        let try_split = |split: &Split| {
            let (contender, inputs) = self.fit(&counts, &split.train, progress)?;
            Ok(self.trials(&contender, &inputs, &counts.records, &split.test))
        };
        let (last, trials) = rayon::join(
            || self.fit(&counts, &rows, progress).map(|(contender, _)| contender),
            || splits.par_iter().map(try_split).collect::<Vec<Result<_>>>(),
        );
        let last = last?;
        let mut trials: Vec<Trial> =
            trials.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        if let Plan::OtherCorpus(corpus) = plan {
            let (tested, rows) = self.count(corpus, progress)?;
            warn_of_overlap(&counts.records, &tested.records);
            trials = self.trials(&last, &last.model.inputs.rows(&tested), &tested.records, &rows);
        }
        Ok(Model {
            evaluation: (!trials.is_empty()).then(|| Evaluation::of(&trials, self.target, method)),
            ..last.model
        })
    }

    /// Counts all documents, and tells which of them have an answer.
    fn count(&self, corpus: Corpus, progress: &dyn Progress) -> Result<(CorpusCounts, Vec<usize>)> {
        let name = corpus.name().to_owned();
        let counts = self.recipe.count(corpus, progress)?;
        let rows = self.target.usable_rows(&counts.records, &self.recipe.layout, &name)?;
        Ok((counts, rows))
    }

    fn splits(
        &self,
        plan: &Plan,
        records: &[Record],
        rows: &[usize],
    ) -> Result<(Vec<Split>, String)> {
        Ok(match *plan {
            Plan::OtherCorpus(ref corpus) => (Vec::new(), corpus.name().to_owned()),
            Plan::HeldOutShare(share) => {
                let mut split = Split::random(rows.len(), share, self.seed)?;
                split.train.iter_mut().chain(&mut split.test).for_each(|at| *at = rows[*at]);
                (
                    Vec::from_iter(Some(split).filter(|split| !split.test.is_empty())),
                    format!("a held-out share of {share}"),
                )
            }
            Plan::Folds(count) if count > rows.len() => {
                return Err(Error::data(format!(
                    "too few examples: {} documents cannot fill {count} folds",
                    rows.len()
                ))
                .with_hint("lower --folds"));
            }
            Plan::Folds(count) => {
                let folds = deal(
                    &rows.iter().map(|&row| &records[row].label).collect::<Vec<_>>(),
                    count,
                    self.seed,
                );
                let those = |keep: &dyn Fn(usize) -> bool| {
                    rows.iter()
                        .zip(&folds)
                        .filter(|(_, fold)| keep(**fold))
                        .map(|(row, _)| *row)
                        .collect()
                };
                let split = |tested| Split {
                    train: those(&|fold| fold != tested),
                    test: those(&|fold| fold == tested),
                };
                ((0..count).map(split).collect(), format!("{count} stratified folds"))
            }
        })
    }

    /// Everything, the vocabulary and the calibration too, comes from `rows` alone.
    fn fit<'a>(
        &self,
        counts: &'a CorpusCounts,
        rows: &[usize],
        progress: &dyn Progress,
    ) -> Result<(Contender, InputRows<'a>)> {
        let targets = self.target.of(&counts.records, &self.recipe.layout, rows)?;
        let (inputs, input_rows) = Inputs::fit(&self.recipe, counts, rows)?;
        let weights = fit(
            &input_rows,
            rows,
            &targets,
            self.target,
            self.cost.unwrap_or_else(|| self.default_cost()),
        )?;
        let mut frequencies = vec![0.0; targets.names.len()];
        targets.of_rows.iter().flatten().for_each(|&class| frequencies[class] += 1.0);
        let commonest = best(frequencies.into_iter().enumerate(), SUGGESTED_TAGS);
        let baseline =
            commonest.into_iter().map(|(class, _)| targets.names[class].clone()).collect();
        let model = Model {
            target: self.target,
            classes: targets.names,
            documents: rows.len(),
            evaluation: None,
            inputs,
            weights,
        };
        progress.advance(1);
        Ok((Contender { model, baseline }, input_rows))
    }

    /// Object classes are noisy labels and want a firmer hand than topics do.
    fn default_cost(&self) -> f32 {
        match (&self.recipe.layout, self.target) {
            (Layout::Article, Target::Label) => 0.4,
            _ => 1.0,
        }
    }

    fn trials(
        &self,
        contender: &Contender,
        inputs: &InputRows<'_>,
        records: &[Record],
        rows: &[usize],
    ) -> Vec<Trial> {
        let trial = |&row: &usize| {
            let ranked = contender.model.rank(&inputs.row(row), SUGGESTED_TAGS);
            Trial {
                truth: self
                    .target
                    .answers(&records[row], &self.recipe.layout)
                    .into_iter()
                    .map(String::from)
                    .collect(),
                answers: ranked
                    .iter()
                    .map(|&(class, _)| contender.model.classes[class].clone())
                    .collect(),
                confidence: ranked.first().map_or(0.0, |&(_, score)| score),
                baseline: contender.baseline.clone(),
            }
        };
        rows.par_iter().map(trial).collect()
    }
}

fn warn_of_overlap(trained: &[Record], tested: &[Record]) {
    let known: HashSet<_> =
        trained.iter().map(|record| (&record.id, &record.label, &record.lengths)).collect();
    let shared = tested
        .iter()
        .filter(|record| known.contains(&(&record.id, &record.label, &record.lengths)))
        .count();
    if shared > 0 {
        tracing::warn!(
            "{shared} of {} test documents have the id, label and length of a training document; if they are the same, the figures are too good",
            tested.len()
        );
    }
}
