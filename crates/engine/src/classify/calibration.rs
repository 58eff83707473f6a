//! Turns a classifier's scores into calibrated probabilities, using scores of rows it was not fitted on.
//!
//! The map is linear, so it folds into the weights. With few classes it may mix their scores,
//! which is how a model learns that one class lies between two others.

/// With more classes, only a temperature is fitted.
const MAX_MIXED_CLASSES: usize = 8;
/// What a tiny corpus falls back on: about right for scores that aim at ±1.
const USUAL_TEMPERATURE: f64 = 2.0;
/// How strongly the mixing is held to a plain temperature, in rows.
const PRIOR_ROWS: f64 = 4.0;
const STEPS: usize = 300;

pub struct HeldOut {
    /// The score of each class.
    pub scores: Vec<f64>,
    /// The true class.
    pub class: usize,
    /// How much the row counts.
    pub weight: f64,
}

pub enum Calibration {
    Temperature(f64),
    /// For each class, the factor of each score and then an offset.
    Mixing(Vec<Vec<f64>>),
}

impl Calibration {
    pub fn fit(rows: &[HeldOut], classes: usize) -> Self {
        let temperature = temperature(rows);
        if classes <= MAX_MIXED_CLASSES {
            Self::Mixing(mixing(rows, classes, temperature))
        } else {
            Self::Temperature(temperature)
        }
    }

    /// Maps one column's weights, and centres them, which leaves the probabilities as they are.
    /// The offsets, times `offset_share`, are added.
    pub fn apply(&self, weights: &mut [f32], offset_share: f64) {
        match self {
            Self::Temperature(temperature) => {
                for weight in &mut *weights {
                    *weight *= *temperature as f32;
                }
            }
            Self::Mixing(matrix) => {
                let mut inputs = [0.0; MAX_MIXED_CLASSES + 1];
                for (input, &weight) in inputs.iter_mut().zip(&*weights) {
                    *input = f64::from(weight);
                }
                inputs[weights.len()] = offset_share;
                for (weight, factors) in weights.iter_mut().zip(matrix) {
                    *weight = dot(factors, &inputs) as f32;
                }
            }
        }
        let mean = weights.iter().sum::<f32>() / weights.len() as f32;
        for weight in weights {
            *weight -= mean;
        }
    }
}

pub fn softmax(scores: &mut [f64]) {
    let highest = scores.iter().copied().fold(f64::MIN, f64::max);
    for score in &mut *scores {
        *score = (*score - highest).exp();
    }
    let total: f64 = scores.iter().sum();
    for score in scores {
        *score /= total;
    }
}

/// The factor with the best log-likelihood, by bisection on the slope.
pub fn temperature(rows: &[HeldOut]) -> f64 {
    let slope = |temperature: f64| {
        let row_loss = |HeldOut { scores, class, weight }: &HeldOut| {
            let mut probabilities: Vec<_> =
                scores.iter().map(|score| score * temperature).collect();
            softmax(&mut probabilities);
            weight * (dot(&probabilities, scores) - scores[*class])
        };
        // A log-normal prior keeps it finite when every row is right, and above zero when none is.
        rows.iter().map(row_loss).sum::<f64>()
            + (temperature / USUAL_TEMPERATURE).ln() / temperature
    };
    let mut low = 0.01_f64;
    let mut high = 100.0;
    for _ in 0..16 {
        let middle = (low * high).sqrt();
        if slope(middle) > 0.0 {
            high = middle;
        } else {
            low = middle;
        }
    }
    (low * high).sqrt()
}

/// Multinomial logistic regression on the scores, by accelerated gradient descent.
fn mixing(rows: &[HeldOut], classes: usize, temperature: f64) -> Vec<Vec<f64>> {
    let size = classes + 1;
    // Scaled by the temperature, the inputs vary about as much as the constant is large.
    let inputs: Vec<Vec<f64>> = rows
        .iter()
        .map(|HeldOut { scores, .. }| {
            let mean = scores.iter().sum::<f64>() / classes as f64;
            scores.iter().map(|score| (score - mean) * temperature).chain([1.0]).collect()
        })
        .collect();
    let prior: Vec<f64> = (0..classes * size).map(|at| f64::from(at / size == at % size)).collect();
    let curvature: f64 =
        inputs.iter().zip(rows).map(|(input, row)| row.weight * dot(input, input)).sum();
    let step = 1.0 / (curvature / 2.0 + PRIOR_ROWS);
    let mut matrix = prior.clone();
    let mut ahead = prior.clone();
    let mut errors = vec![0.0; classes];
    for round in 0..STEPS {
        let mut gradient: Vec<f64> =
            ahead.iter().zip(&prior).map(|(value, prior)| PRIOR_ROWS * (value - prior)).collect();
        for (input, HeldOut { class, weight, .. }) in inputs.iter().zip(rows) {
            for (error, factors) in errors.iter_mut().zip(ahead.chunks(size)) {
                *error = dot(factors, input);
            }
            softmax(&mut errors);
            errors[*class] -= 1.0;
            for (slopes, error) in gradient.chunks_mut(size).zip(&errors) {
                for (slope, input) in slopes.iter_mut().zip(input) {
                    *slope += weight * error * input;
                }
            }
        }
        let momentum = round as f64 / (round as f64 + 3.0);
        for ((value, ahead), slope) in matrix.iter_mut().zip(&mut ahead).zip(gradient) {
            let next = *ahead - step * slope;
            *ahead = next + momentum * (next - *value);
            *value = next;
        }
    }
    let unscaled = |factors: &[f64]| {
        let mean = factors[..classes].iter().sum::<f64>() / classes as f64;
        factors[..classes]
            .iter()
            .map(|factor| (factor - mean) * temperature)
            .chain([factors[classes]])
            .collect()
    };
    matrix.chunks(size).map(unscaled).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_score_that_is_right_four_times_in_five_becomes_that_probability() {
        for classes in [2, MAX_MIXED_CLASSES + 1] {
            let scores = |top: usize| {
                (0..classes).map(|class| if class == top { 3.0 } else { 0.0 }).collect::<Vec<_>>()
            };
            let row = |at: usize| HeldOut {
                scores: scores(at % classes),
                class: (at + usize::from((at / classes).is_multiple_of(5))) % classes,
                weight: 1.0,
            };
            let mut weights: Vec<_> = scores(0).into_iter().map(|score| score as f32).collect();
            Calibration::fit(&(0..900).map(row).collect::<Vec<_>>(), classes)
                .apply(&mut weights, 1.0);
            let mut probabilities: Vec<_> = weights.into_iter().map(f64::from).collect();
            softmax(&mut probabilities);
            assert!((probabilities[0] - 0.8).abs() < 0.01, "{probabilities:?}");
        }
    }
}
