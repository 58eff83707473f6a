//! A model's weights, in 16 bits each: the rounding is far below their statistical error.

use serde::{Deserialize, Serialize};

use crate::tfidf::Row;

#[derive(Serialize, Deserialize)]
pub struct Weights {
    classes: usize,
    /// What one step is worth.
    unit: f64,
    /// Little-endian integers, column by column.
    #[serde(with = "serde_bytes")]
    steps: Vec<u8>,
}

impl Weights {
    /// `values` has each column's weight for each class.
    pub fn new(values: &[f32], classes: usize) -> Self {
        let unit = values.iter().fold(f32::MIN_POSITIVE, |most, value| most.max(value.abs()))
            / f32::from(i16::MAX);
        let steps: Vec<_> = values
            .iter()
            .map(|value| ((value / unit + 0.5_f32.copysign(*value)) as i16).to_le_bytes())
            .collect();
        Self { classes, unit: unit.into(), steps: steps.into_flattened() }
    }

    pub fn has_shape(&self, width: usize, classes: usize) -> bool {
        classes > 0
            && self.classes == classes
            && self.steps.len() == 2 * width * classes
            && self.unit.is_finite()
    }

    /// One column's weight for each class.
    pub fn of_column(&self, column: u32) -> impl Iterator<Item = f64> {
        let steps = &self.steps.as_chunks().0[column as usize * self.classes..][..self.classes];
        steps.iter().map(|&step| f64::from(i16::from_le_bytes(step)) * self.unit)
    }

    pub fn get(&self, column: u32, class: usize) -> f64 {
        f64::from(i16::from_le_bytes(
            self.steps.as_chunks().0[column as usize * self.classes + class],
        )) * self.unit
    }

    /// Each class's score for `row`.
    pub fn scores(&self, row: &Row) -> Vec<f64> {
        let mut scores = vec![0.0_f64; self.classes];
        for (column, value) in row.iter() {
            // Only a forged file has weights or scales that lead here.
            scores.iter_mut().filter(|score| !score.is_finite()).for_each(|score| *score = 0.0);
            scores
                .iter_mut()
                .zip(self.of_column(column))
                .for_each(|(score, weight)| *score += weight * value);
        }
        // Only a forged file has weights or scales that lead here.
        scores.iter_mut().filter(|score| !score.is_finite()).for_each(|score| *score = 0.0);
        scores
    }
}
