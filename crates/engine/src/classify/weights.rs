//! A model's weights: one for each class and column.

use std::sync::OnceLock;

use crate::tfidf::Row;

pub enum Weights {
    Dense(DenseWeights),
    Sparse(SparseWeights),
}

/// In 16 bits each: the rounding is far below their statistical error.
pub struct DenseWeights {
    pub classes: usize,
    /// What one step is worth.
    pub unit: f64,
    /// Little-endian integers, column by column.
    pub steps: Vec<u8>,
}

/// Only the largest weights of each class, for models with very many classes.
pub struct SparseWeights {
    /// Columns and weights, by rising column.
    pub by_class: Vec<Vec<(u32, f32)>>,
    /// Classes and weights.
    by_column: OnceLock<Vec<Vec<(u32, f32)>>>,
}

impl Weights {
    /// `values` has each column's weight for each class.
    pub fn dense(values: &[f32], classes: usize) -> Self {
        let largest = values.iter().fold(f32::MIN_POSITIVE, |most, value| most.max(value.abs()));
        let unit = largest / f32::from(i16::MAX);
        let round = |value: &f32| ((value / unit + 0.5_f32.copysign(*value)) as i16).to_le_bytes();
        let steps: Vec<_> = values.iter().map(round).collect();
        Self::Dense(DenseWeights { classes, unit: unit.into(), steps: steps.into_flattened() })
    }

    pub fn sparse(by_class: Vec<Vec<(u32, f32)>>) -> Self {
        Self::Sparse(SparseWeights { by_class, by_column: OnceLock::new() })
    }

    pub fn has_shape(&self, width: usize, classes: usize) -> bool {
        classes > 0
            && match self {
                Self::Dense(dense) => {
                    dense.classes == classes
                        && dense.steps.len() == 2 * width * classes
                        && dense.unit.is_finite()
                }
                Self::Sparse(sparse) => {
                    let mut weights = sparse.by_class.iter().flatten();
                    sparse.by_class.len() == classes
                        && weights.all(|&(column, _)| (column as usize) < width)
                }
            }
    }

    pub fn get(&self, column: u32, class: usize) -> f64 {
        match self {
            Self::Dense(dense) => {
                dense.value(dense.steps.as_chunks().0[column as usize * dense.classes + class])
            }
            Self::Sparse(sparse) => {
                let weights = &sparse.by_class[class];
                let found = weights.binary_search_by_key(&column, |&(column, _)| column);
                found.map_or(0.0, |at| weights[at].1.into())
            }
        }
    }

    /// The columns and weights of one class.
    pub fn for_class(&self, class: usize) -> Box<dyn Iterator<Item = (u32, f64)> + '_> {
        match self {
            Self::Dense(dense) => {
                let steps = dense.steps.as_chunks().0[class..].iter().step_by(dense.classes);
                Box::new((0..).zip(steps.map(|&step| dense.value(step))))
            }
            Self::Sparse(sparse) => Box::new(
                sparse.by_class[class].iter().map(|&(column, weight)| (column, weight.into())),
            ),
        }
    }

    /// Each class's score for `row`.
    pub fn scores(&self, row: &Row) -> Vec<f64> {
        let mut scores = match self {
            Self::Dense(dense) => dense.scores(row),
            Self::Sparse(sparse) => sparse.scores(row),
        };
        // Only a forged file has weights or scales that lead here.
        for score in scores.iter_mut().filter(|score| !score.is_finite()) {
            *score = 0.0;
        }
        scores
    }
}

impl DenseWeights {
    fn value(&self, step: [u8; 2]) -> f64 {
        f64::from(i16::from_le_bytes(step)) * self.unit
    }

    fn scores(&self, row: &Row) -> Vec<f64> {
        let mut scores = vec![0.0; self.classes];
        for (column, value) in row.iter() {
            let steps = &self.steps.as_chunks().0[column as usize * self.classes..];
            for (score, &step) in scores.iter_mut().zip(steps) {
                *score += self.value(step) * value;
            }
        }
        scores
    }
}

impl SparseWeights {
    fn scores(&self, row: &Row) -> Vec<f64> {
        let by_column = self.by_column.get_or_init(|| self.transposed());
        let mut scores = vec![0.0; self.by_class.len()];
        for (column, value) in row.iter() {
            for &(class, weight) in by_column.get(column as usize).into_iter().flatten() {
                scores[class as usize] += f64::from(weight) * value;
            }
        }
        scores
    }

    fn transposed(&self) -> Vec<Vec<(u32, f32)>> {
        let mut by_column: Vec<Vec<_>> = Vec::new();
        for (class, weights) in (0..).zip(&self.by_class) {
            for &(column, weight) in weights {
                by_column.resize_with(by_column.len().max(column as usize + 1), Vec::new);
                by_column[column as usize].push((class, weight));
            }
        }
        by_column
    }
}
