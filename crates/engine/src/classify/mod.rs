//! Linear models of a corpus's labels or tags: training, evaluation and prediction.

mod calibration;
mod confusion;
mod duplicates;
mod evaluation;
mod example;
mod features;
mod fit;
mod label_checks;
mod model;
mod solver;
mod support;
mod targets;
mod train;
mod weights;

pub use confusion::Confusion;
pub use evaluation::{ClassScores, Evaluation, LabelScores, TagScores};
pub use features::FeatureOptions;
pub use fit::ClassWeight;
pub use model::{Model, Prediction};
pub use targets::Target;
pub use train::{Plan, Training};
pub use weights::{DenseWeights, Weights};
