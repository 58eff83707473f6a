//! Standardizes a numeric column, as scikit-learn's `StandardScaler` does.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Scaler {
    pub mean: f64,
    pub scale: f64,
}

impl Scaler {
    pub fn fit(values: &[f64]) -> Self {
        let n = values.len() as f64;
        let rough = values.iter().sum::<f64>() / n;
        // A second pass takes out the rounding of the first.
        let mean = rough + values.iter().map(|value| value - rough).sum::<f64>() / n;
        let deviation = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / n).sqrt();
        let is_constant = deviation <= n * mean.abs() * f64::EPSILON;
        Self { mean, scale: if is_constant { 1.0 } else { deviation } }
    }

    pub fn apply(self, value: f64) -> f64 {
        (value - self.mean) / self.scale
    }
}
