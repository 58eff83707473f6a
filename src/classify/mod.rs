//! Linear models of a corpus's labels or tags: training, evaluation and prediction.

mod calibration;
mod evaluation;
mod fit;
mod folds;
mod inputs;
mod mask;
mod model;
mod solver;
mod targets;
mod train;
mod weights;

pub use evaluation::{Evaluation, LabelScores};
pub use inputs::Recipe;
pub use mask::is_class_name;
pub use model::{Guess, Model, Prediction};
pub use targets::Target;
pub use train::{Plan, Training};
