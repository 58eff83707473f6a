//! A training run: evaluate on rows that were kept apart, and fit the final model on all.

use std::collections::HashSet;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Layout, fingerprint, split_list};
use scp_base::error::{Error, Result};
use scp_base::{inform, warn};

use super::duplicates::{ContentHash, Groups, content_hashes, near_copies};
use super::evaluation::{Evaluation, SUGGESTED_TAGS, TestCase};
use super::features::FeatureOptions;
use super::fit::{ClassWeight, Fit};
use super::label_checks::quoted;
use super::model::Model;
use super::targets::Target;
use crate::analysis::Spellings;
use crate::tfidf::{CorpusCounts, FeatureSpec, Features, Featurizer, Rows, Split, top_k};

/// Each fit holds its own copy of the rows, so with more counts than this one runs at a time.
const MAX_ENTRIES_SIDE_BY_SIDE: usize = 1 << 25;

/// Where the test documents come from.
pub enum Plan {
    /// Zero means no evaluation.
    HeldOutShare(f64),
    Folds(usize),
    OtherCorpus(Box<DocumentStream>),
}

pub struct Training {
    pub features: FeatureOptions,
    pub target: Target,
    /// `LinearSVC`'s C; `None` for the default.
    pub cost: Option<f32>,
    pub class_weight: ClassWeight,
    /// Whether tags are the items of the label's list, even where there is a field of tags.
    pub tags_from_label: bool,
    pub seed: u32,
}

/// A model, and the answers that ignore the text.
struct Trained {
    model: Model,
    baseline: Vec<String>,
}

/// A corpus as a model sees it.
struct Counted {
    name: String,
    counts: CorpusCounts,
    hashes: Vec<ContentHash>,
    /// Those that have a label, or tags.
    rows: Vec<usize>,
}

/// The settings, with what the corpus's profile adds to them.
struct Trainer<'a> {
    settings: &'a Training,
    target: Target,
    layout: Layout,
    spec: FeatureSpec,
    cost: f32,
}

impl Training {
    pub fn run(&self, corpus: DocumentStream, plan: Plan, context: &Context) -> Result<Model> {
        let layout = corpus.layout().clone();
        let target = self.target;
        let design = match target {
            Target::Label => layout.profile.label_model,
            Target::Tags => layout.profile.tag_model,
        };
        let cost = self.cost.or(design.as_ref().map(|design| design.cost)).unwrap_or(1.0);
        let spec = self.features.spec(&corpus, design);
        Trainer { settings: self, target, layout, spec, cost }.run(corpus, plan, context)
    }
}

impl Trainer<'_> {
    fn run(&self, corpus: DocumentStream, plan: Plan, context: &Context) -> Result<Model> {
        let data = self.count(corpus, context)?;
        let records = &data.counts.records;
        self.target.check(records, &self.layout, &data.name, context)?;
        let mut groups = Groups::new(&data.hashes, &data.rows);
        let duplicates = groups.duplicates();
        if duplicates > 0 {
            warn!(
                context,
                "{}: {duplicates} of {} documents are duplicates of earlier ones; copies stay on the same side of every split",
                data.name,
                data.rows.len()
            );
        }
        if !matches!(plan, Plan::OtherCorpus(_) | Plan::HeldOutShare(0.0)) {
            groups = groups.joined(&near_copies(&self.spec, &data.counts, &data.rows, context)?);
            if let near @ 1.. = groups.duplicates() - duplicates {
                inform!(
                    context,
                    "{}: {near} documents are near copies of others, and stay on their side of every split",
                    data.name
                );
            }
        }
        let (splits, method) = self.splits(&plan, &data, &groups, context)?;
        context.begin("training", Some(splits.len() as u64 + 1));
        let try_split = |split: &Split| {
            let (trained, features) = self.fit(&data, &split.train, context)?;
            Ok(self.cases(&trained, &features, &split.test))
        };
        let fit_all = || self.fit(&data, &data.rows, context).map(|(trained, _)| trained);
        let entries: usize =
            data.counts.fields.iter().flat_map(|field| &field.rows).map(|row| row.len()).sum();
        let (cases, last): (Vec<Result<_>>, _) = if entries > MAX_ENTRIES_SIDE_BY_SIDE {
            (splits.iter().map(try_split).collect(), fit_all())
        } else {
            rayon::join(|| splits.par_iter().map(try_split).collect(), fit_all)
        };
        let last = last?;
        let mut cases: Vec<TestCase> =
            cases.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let mut corpora = vec![fingerprint(records)];
        if let Plan::OtherCorpus(corpus) = plan {
            let test = self.count(*corpus, context)?;
            warn_of_overlap(&data, &test, context);
            let features = last.model.featurizer.transform(&test.counts);
            cases = self.cases(&last, &features, &test.rows);
            corpora.push(fingerprint(&test.counts.records));
        }
        let classes = &last.model.classes;
        let evaluation = (!cases.is_empty())
            .then(|| Evaluation::new(&cases, self.target, &self.layout, classes, method));
        if let Some(evaluation) = &evaluation {
            self.warn_of_gaps(evaluation, classes, context);
        }
        Ok(Model {
            spellings: data.counts.spellings,
            evaluation,
            duplicates,
            corpora,
            ..last.model
        })
    }

    fn count(&self, corpus: DocumentStream, context: &Context) -> Result<Counted> {
        let name = corpus.name().to_owned();
        corpus.expect_layout(&self.layout, "model")?;
        let mut counts = self.spec.count(corpus, context)?;
        let has_tags = counts.records.iter().any(|record| !record.metadata.tags.is_empty());
        if self.target == Target::Tags && (self.settings.tags_from_label || !has_tags) {
            inform!(context, "{name}: the tags are taken from the labels");
            for record in &mut counts.records {
                record.metadata.tags =
                    record.metadata.label.as_deref().map(split_list).unwrap_or_default();
            }
        }
        let rows = self.target.usable_rows(&counts.records, &self.layout, &name, context)?;
        Ok(Counted { name, hashes: content_hashes(&counts), counts, rows })
    }

    /// The splits to evaluate on, and what to call them.
    fn splits(
        &self,
        plan: &Plan,
        data: &Counted,
        groups: &Groups,
        context: &Context,
    ) -> Result<(Vec<Split>, String)> {
        let rows = &data.rows;
        let (mut splits, method) = match *plan {
            Plan::OtherCorpus(ref corpus) => (Vec::new(), corpus.name().to_owned()),
            Plan::HeldOutShare(share) => (
                vec![groups.split(share, self.settings.seed)?],
                format!("a held-out share of {share}"),
            ),
            Plan::Folds(count) if count > rows.len() => {
                return Err(Error::data(format!(
                    "too few examples: {} documents cannot fill {count} folds",
                    rows.len()
                ))
                .with_hint("lower `folds`"));
            }
            Plan::Folds(count) => {
                let labels: Vec<_> =
                    rows.iter().map(|&row| &data.counts.records[row].metadata.label).collect();
                let folds = groups.stratified_folds(&labels, count, self.settings.seed);
                let split = |fold| {
                    let (test, train) = (0..rows.len()).partition(|&at| folds[at] == fold);
                    Split { train, test }
                };
                ((0..count).map(split).collect(), format!("{count} stratified folds"))
            }
        };
        if splits.iter().any(|split| split.train.is_empty()) {
            warn!(context, "all documents have the same words, so the model cannot be evaluated");
        }
        splits.retain(|split| !split.train.is_empty() && !split.test.is_empty());
        for split in &mut splits {
            for at in split.train.iter_mut().chain(&mut split.test) {
                *at = rows[*at];
            }
        }
        Ok((splits, method))
    }

    /// Everything, the vocabulary and the calibration too, comes from `rows` alone.
    fn fit<'a>(
        &self,
        data: &'a Counted,
        rows: &[usize],
        context: &Context,
    ) -> Result<(Trained, Features<'a>)> {
        let targets = self.target.learnable(&data.counts.records, &self.layout, rows)?;
        let (featurizer, features) = Featurizer::fit(&self.spec, &data.counts, rows)?;
        let fit = Fit {
            target: self.target,
            targets: &targets,
            groups: &Groups::new(&data.hashes, rows),
            cost: self.cost,
            class_weight: self.settings.class_weight,
        };
        let weights = fit.run(&features, rows);
        let commonest =
            top_k(targets.sizes.iter().map(|&size| size as f64).enumerate(), SUGGESTED_TAGS);
        let baseline =
            commonest.into_iter().map(|(class, _)| targets.names[class].clone()).collect();
        let model = Model {
            target: self.target,
            classes: targets.names,
            documents: rows.len(),
            duplicates: 0,
            corpora: Vec::new(),
            spellings: Spellings::default(),
            evaluation: None,
            featurizer,
            weights,
        };
        context.advance(1);
        Ok((Trained { model, baseline }, features))
    }

    /// Says which classes the overall figures hide.
    fn warn_of_gaps(&self, evaluation: &Evaluation, classes: &[String], context: &Context) {
        let Some(scores) = &evaluation.labels else { return };
        if !evaluation.untested.is_empty() {
            warn!(context,
                "never tested: {}; the scores say nothing about a class without test documents",
                quoted(&evaluation.untested); "`folds` tests all"
            );
        }
        let classes: HashSet<_> = classes.iter().map(String::as_str).collect();
        let (known, unknown): (Vec<_>, Vec<_>) =
            scores.never_predicted().into_iter().partition(|label| classes.contains(label));
        if !known.is_empty() {
            let advice = match self.settings.class_weight {
                ClassWeight::None => "`class_weight=balanced` gives rare classes more weight",
                ClassWeight::Balanced => "more examples may help",
            };
            warn!(context, "never predicted for any test document: {}", quoted(&known); advice);
        }
        if !unknown.is_empty() {
            warn!(
                context,
                "never predicted, because no training document has such a label: {}",
                quoted(&unknown)
            );
        }
    }

    fn cases(&self, trained: &Trained, features: &Features<'_>, rows: &[usize]) -> Vec<TestCase> {
        let case = |&row: &usize| {
            let ranked = trained.model.rank(&features.row(row), SUGGESTED_TAGS);
            TestCase {
                truth: self
                    .target
                    .answers(&features.counts.records[row], &self.layout)
                    .into_iter()
                    .map(String::from)
                    .collect(),
                answers: ranked
                    .iter()
                    .map(|&(class, _)| trained.model.classes[class].clone())
                    .collect(),
                confidence: ranked.first().map_or(0.0, |&(_, score)| score),
                baseline: trained.baseline.clone(),
            }
        };
        rows.par_iter().map(case).collect()
    }
}

fn warn_of_overlap(train: &Counted, test: &Counted, context: &Context) {
    let known: HashSet<_> = train.rows.iter().filter_map(|&row| train.hashes[row]).collect();
    let shared = test
        .rows
        .iter()
        .filter_map(|&row| test.hashes[row])
        .filter(|hash| known.contains(hash))
        .count();
    if shared > 0 {
        let tested = test.rows.len();
        warn!(
            context,
            "{shared} of {tested} test documents are duplicates of training documents, so the figures are too good"
        );
    }
}
