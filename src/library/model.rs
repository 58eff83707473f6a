//! Training and prediction.

use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::Document;
use scp_base::error::{Error, Result};
use scp_engine::classify::{self, ClassWeight, Prediction, Target};
use scp_service::train::{DEFAULT_TEST_SIZE, TestSet, TrainRequest};
use scp_service::{Overrides, saved};

use super::Corpus;

/// How a [`Model`] is trained and evaluated. The default is that of `scp train`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TrainOptions {
    /// What is learnt.
    pub target: Target,
    /// How much the rows of rare classes count.
    pub class_weight: ClassWeight,
    /// The share of documents that is held out for the evaluation. Zero means none.
    pub test_size: f64,
    /// Evaluates by cross-validation instead.
    pub folds: Option<usize>,
    /// The seed of the split or the folds.
    pub seed: u32,
}

impl Default for TrainOptions {
    fn default() -> Self {
        Self {
            target: Target::Label,
            class_weight: ClassWeight::None,
            test_size: DEFAULT_TEST_SIZE,
            folds: None,
            seed: 42,
        }
    }
}

/// How good a model was on documents that it had not seen.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// How many documents that was.
    pub tested: usize,
    /// For labels the accuracy, and for tags the precision of the best three.
    pub score: f64,
    /// The score of always answering what is commonest.
    pub baseline: f64,
    /// The mean F1 of the classes. Tags have none.
    pub macro_f1: Option<f64>,
}

/// A linear model of labels or tags. Its files are those of `scp train` and `scp predict`.
pub struct Model(classify::Model);

impl Model {
    /// Evaluates as `options` say, and then fits on all of `corpus`.
    pub fn train(corpus: &Corpus, options: &TrainOptions) -> Result<Self> {
        let &TrainOptions { target, class_weight, test_size, folds, seed } = options;
        if !(0.0..1.0).contains(&test_size) || folds.is_some_and(|folds| folds < 2) {
            return Err(Error::usage(
                "`test_size` must be from 0 to below 1, and `folds` at least 2",
            ));
        }
        let request = TrainRequest {
            corpus: corpus.to_service(),
            overrides: Overrides::default(),
            target,
            cost: None,
            class_weight,
            test_set: folds.map_or(TestSet::Share(test_size), TestSet::Folds),
            seed,
        };
        request.run(&Context::default()).map(Self)
    }

    /// The `top` labels or tags for `text`, best first.
    pub fn predict(&self, text: &str, top: usize) -> Result<Vec<Prediction>> {
        self.predict_document(&super::Document::new("", text), top)
    }

    /// The same for a document, whose own label and tags set [`Prediction::is_present`].
    pub fn predict_document(
        &self,
        document: &super::Document,
        top: usize,
    ) -> Result<Vec<Prediction>> {
        let layout = self.0.layout();
        let texts = match &document.texts[..] {
            texts @ [_, _, ..] if texts.len() == layout.fields.len() => texts.to_vec(),
            texts => layout.split(&texts.join("\n")),
        };
        let document = layout.cleaning.apply(Document::new(document.to_engine().record, texts));
        Ok(self.0.predict(vec![document], top)?.into_iter().flatten().take(top).collect())
    }

    /// The labels or tags that it knows.
    pub fn classes(&self) -> &[String] {
        &self.0.classes
    }

    /// `None` if no documents were held out.
    pub fn evaluation(&self) -> Option<Evaluation> {
        let classify::Evaluation { tested, labels, tags, .. } = self.0.evaluation.as_ref()?;
        let (score, baseline, macro_f1) = match (labels, tags) {
            (Some(scores), _) => (scores.accuracy, scores.baseline_accuracy, Some(scores.macro_f1)),
            (_, Some(scores)) => (scores.precision_at_3, scores.baseline_precision_at_3, None),
            (None, None) => return None,
        };
        Some(Evaluation { tested: *tested, score, baseline, macro_f1 })
    }

    /// Only an earlier model is replaced.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        saved::save_model(&self.0, &saved::claim_model(path.as_ref())?)
    }

    /// Opens a model of this release or of any earlier one.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        saved::load_model(path.as_ref()).map(Self)
    }
}
