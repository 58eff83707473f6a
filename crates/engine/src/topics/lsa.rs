//! Latent semantic analysis, by the randomized SVD of Halko, Martinsson and Tropp (2011).

use scp_base::context::Context;
use scp_base::error::Result;

use super::points::Points;
use super::sample;
use super::sparse::Sparse;
use crate::tfidf::{Idf, top_k};

/// The directions are found in so many documents. All others are only projected onto them.
const SAMPLE: usize = 100_000;
const ITERATIONS: u64 = 5;
/// These further directions let the wanted ones converge sooner.
const OVERSAMPLING: usize = 8;
/// Beside the strongest direction, one with less of the variance than this is only rounding.
const NEGLIGIBLE: f64 = 1e-6;

pub struct Lsa {
    weights: Sparse,
}

impl Lsa {
    /// `frequencies` has the sublinear term frequencies of each document.
    pub fn new(frequencies: &Sparse) -> Self {
        let mut weights = frequencies.clone();
        let idf = |count| Idf::Smooth.weight(frequencies.row_count(), count) as f32;
        weights
            .scale_columns(&frequencies.column_counts().into_iter().map(idf).collect::<Vec<_>>());
        weights.normalize_rows();
        // Without this, the strongest directions only tell how common a document's words are.
        let damping = |sum: f64| sum.powf(-0.25) as f32;
        weights.scale_columns(&weights.column_sums().into_iter().map(damping).collect::<Vec<_>>());
        Self { weights }
    }

    /// The same for at most `size` of its documents.
    pub fn sample(&self, size: usize) -> Self {
        Self { weights: self.weights.select(&sample(self.weights.row_count(), size)) }
    }

    pub fn document_count(&self) -> usize {
        self.weights.row_count()
    }

    /// Each document in at most so many of the strongest directions, the strongest first.
    pub fn reduce(&self, dimensions: usize, context: &Context) -> Result<Points> {
        context.begin("finding directions", Some(ITERATIONS));
        let sampled = (self.document_count() > SAMPLE).then(|| self.sample(SAMPLE));
        let by_document = &sampled.as_ref().unwrap_or(self).weights;
        let by_term = by_document.transposed();
        let mut random = fastrand::Rng::with_seed(1);
        let mut basis = Points::zeros(by_document.row_count(), dimensions + OVERSAMPLING);
        basis.0.iter_mut().for_each(|value| *value = random.f32() - 0.5);
        for _ in 0..ITERATIONS {
            context.check()?;
            basis = orthonormal(&by_document.times(&by_term.times(&basis)), usize::MAX);
            context.advance(1);
        }
        Ok(self.weights.times(&orthonormal(&by_term.times(&basis), dimensions)))
    }
}

/// The strongest left singular vectors of the matrix that has `points` as its rows.
fn orthonormal(points: &Points, count: usize) -> Points {
    if points.width() == 0 {
        return points.clone();
    }
    let eigen = points.scatter().symmetric_eigen();
    let floor = NEGLIGIBLE * eigen.eigenvalues.max().max(0.0);
    let strong = eigen.eigenvalues.iter().copied().enumerate().filter(|&(_, value)| value > floor);
    let direction = |(column, value): (usize, f64)| -> Vec<f32> {
        eigen.eigenvectors.column(column).iter().map(|part| (part / value.sqrt()) as f32).collect()
    };
    points.dots(&Points::from_rows(points.width(), top_k(strong, count).into_iter().map(direction)))
}

#[cfg(test)]
mod tests {
    use super::super::points::dot;
    use super::*;

    #[test]
    fn with_all_directions_the_documents_keep_their_dot_products() {
        let mut random = fastrand::Rng::with_seed(7);
        let rows = (0..30).map(|_| (0..6).map(|column| (column, random.f32())).collect::<Vec<_>>());
        let weights = Sparse::from_rows(6, rows);
        let reduced = Lsa { weights: weights.clone() }.reduce(10, &Context::default()).unwrap();
        assert_eq!(reduced.width(), 6);
        for (a, b) in [(0, 0), (3, 17), (29, 4)] {
            let expected: f32 =
                weights.row(a).iter().zip(weights.row(b)).map(|(a, b)| a.1 * b.1).sum();
            assert!((dot(reduced.row(a), reduced.row(b)) - expected).abs() < 1e-3);
        }
        let variances: Vec<_> = reduced.scatter().diagonal().iter().map(|value| -value).collect();
        assert!(variances.is_sorted());
    }
}
