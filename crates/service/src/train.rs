//! A linear model of a corpus's labels or tags, with its evaluation.

use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::classify::{ClassWeight, FeatureOptions, Model, Plan, Target, Training};
use scp_read::corpus::Keep;

use crate::{Corpus, Overrides};

pub const DEFAULT_TEST_SIZE: f64 = 0.1;

pub struct TrainRequest {
    pub corpus: Corpus,
    pub overrides: Overrides,
    pub target: Target,
    /// `LinearSVC`'s C. By default the profile's.
    pub cost: Option<f32>,
    pub class_weight: ClassWeight,
    pub test_set: TestSet,
    /// The seed of the split or the folds.
    pub seed: u32,
}

/// What a model is evaluated on, before it is fitted on the whole corpus.
pub enum TestSet {
    /// Zero means no evaluation.
    Share(f64),
    Folds(usize),
    Corpus(Box<Corpus>),
}

impl TrainRequest {
    pub fn run(&self, context: &Context) -> Result<Model> {
        let overrides = &self.overrides;
        let features = FeatureOptions {
            options: overrides
                .resolve(FeatureOptions::default_for(self.target).options, context)?,
            is_ngram_range_chosen: overrides.ngram_range.is_some(),
            is_min_df_chosen: overrides.min_df.is_some() || overrides.preset.is_some(),
        };
        let corpus = self.corpus.keeping(Keep::Texts).open(context)?;
        let plan = match &self.test_set {
            TestSet::Share(share) => Plan::HeldOutShare(*share),
            TestSet::Folds(folds) => Plan::Folds(*folds),
            TestSet::Corpus(test) => {
                let test = test.keeping(Keep::Texts).preferring(corpus.layout()).open(context)?;
                Plan::OtherCorpus(test.cleaned(&corpus.layout().cleaning, context).into())
            }
        };
        let training = Training {
            features,
            target: self.target,
            cost: self.cost,
            class_weight: self.class_weight,
            tags_from_label: corpus.layout().label_field.is_some(),
            seed: self.seed,
        };
        training.run(corpus, plan, context)
    }
}
