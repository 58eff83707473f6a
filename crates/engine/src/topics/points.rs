//! Dense vectors of one width, such as one for each document.

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};
use rayon::prelude::*;
use wide::f32x4;

/// A product is made of parts with so many points, whatever the number of threads.
const POINTS_PER_TASK: usize = 1024;

/// A point is a column of the matrix, so its numbers lie together.
#[derive(Clone)]
pub struct Points(pub(super) DMatrix<f32>);

impl Points {
    pub(super) fn zeros(count: usize, width: usize) -> Self {
        Self(DMatrix::zeros(width, count))
    }

    /// Each of `rows` has `width` numbers.
    pub fn from_rows<T: AsRef<[f32]>>(
        width: usize,
        rows: impl ExactSizeIterator<Item = T>,
    ) -> Self {
        let mut points = Self::zeros(rows.len(), width);
        for (at, row) in rows.enumerate() {
            points.row_mut(at).copy_from_slice(row.as_ref());
        }
        points
    }

    pub(super) fn len(&self) -> usize {
        self.0.ncols()
    }

    pub(super) fn width(&self) -> usize {
        self.0.nrows()
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &[f32] {
        &self.0.as_slice()[row * self.width()..][..self.width()]
    }

    #[inline]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [f32] {
        let width = self.width();
        &mut self.0.as_mut_slice()[row * width..][..width]
    }

    pub(super) fn par_rows_mut(&mut self) -> impl IndexedParallelIterator<Item = &mut [f32]> {
        let width = self.width().max(1);
        self.0.as_mut_slice().par_chunks_mut(width)
    }

    pub(super) fn squared_length(&self, row: usize) -> f32 {
        dot(self.row(row), self.row(row))
    }

    pub(super) fn select(&self, rows: &[usize]) -> Self {
        Self::from_rows(self.width(), rows.iter().map(|&row| self.row(row)))
    }

    /// Each point with the length one, unless it is zero.
    pub(super) fn normalized(mut self) -> Self {
        self.par_rows_mut().with_min_len(POINTS_PER_TASK).for_each(|row| {
            let length = dot(row, row).sqrt().max(f32::MIN_POSITIVE);
            row.iter_mut().for_each(|value| *value /= length);
        });
        self
    }

    /// The directions of the points in their first `width` dimensions.
    pub(super) fn leading(&self, width: usize) -> Self {
        let width = width.min(self.width());
        Self::from_rows(width, (0..self.len()).map(|row| &self.row(row)[..width])).normalized()
    }

    /// Each point followed by `weight` times its partner in `other`, as one direction.
    pub(super) fn joined(&self, other: &Self, weight: f32) -> Self {
        let mut joined = Self::zeros(self.len(), self.width() + other.width());
        for row in 0..self.len() {
            let (first, second) = joined.row_mut(row).split_at_mut(self.width());
            first.copy_from_slice(self.row(row));
            add_scaled(second, other.row(row), weight);
        }
        joined.normalized()
    }

    /// For each point, its dot product with each of `others`.
    pub(super) fn dots(&self, others: &Self) -> Self {
        let mut product = Self::zeros(self.len(), others.len());
        if self.width() == 0 || others.len() == 0 {
            return product;
        }
        let factor = others.0.transpose();
        let parts = self.0.as_slice().par_chunks(POINTS_PER_TASK * self.width());
        let results = product.0.as_mut_slice().par_chunks_mut(POINTS_PER_TASK * others.len());
        parts.zip(results).for_each(|(part, result)| {
            let count = part.len() / self.width();
            let part = DMatrixView::from_slice(part, self.width(), count);
            DMatrixViewMut::from_slice(result, others.len(), count).gemm(1.0, &factor, &part, 0.0);
        });
        product
    }

    /// The sum of each point's outer product with itself.
    pub(super) fn scatter(&self) -> DMatrix<f64> {
        let width = self.width();
        let of_part = |part: &[f32]| {
            let count = part.len() / width;
            let columns = DMatrixView::from_slice(part, width, count);
            (columns * columns.transpose()).cast::<f64>()
        };
        let parts = self.0.as_slice().par_chunks(4 * POINTS_PER_TASK * width.max(1));
        let parts: Vec<_> = parts.map(of_part).collect();
        parts.into_iter().fold(DMatrix::zeros(width, width), |sum, part| sum + part)
    }

    /// Adds to `sums` each point that `weights` names, times its weight.
    #[inline]
    pub(super) fn add_weighted(&self, weights: &[(u32, f32)], sums: &mut [f32]) {
        let mut done = self.add_blocks::<6>(weights, sums, 0);
        done = self.add_blocks::<2>(weights, sums, done);
        done = self.add_blocks::<1>(weights, sums, done);
        for (at, sum) in sums.iter_mut().enumerate().skip(done) {
            *sum += weights
                .iter()
                .map(|&(row, weight)| weight * self.row(row as usize)[at])
                .sum::<f32>();
        }
    }

    /// The same from dimension `start` on, in blocks that are summed in so many registers. Returns
    /// the first dimension that is left.
    #[inline(always)]
    fn add_blocks<const REGISTERS: usize>(
        &self,
        weights: &[(u32, f32)],
        sums: &mut [f32],
        mut start: usize,
    ) -> usize {
        let width = sums.len();
        let values = self.0.as_slice();
        while start + 4 * REGISTERS <= width {
            let mut block = [f32x4::ZERO; REGISTERS];
            for &(row, weight) in weights {
                let lanes =
                    values[row as usize * width + start..][..4 * REGISTERS].as_chunks::<4>().0;
                for register in 0..REGISTERS {
                    block[register] += f32x4::from(lanes[register]) * weight;
                }
            }
            add_scaled(&mut sums[start..][..4 * REGISTERS], bytemuck::cast_slice(&block), 1.0);
            start += 4 * REGISTERS;
        }
        start
    }
}

#[inline]
pub(super) fn add_scaled(sums: &mut [f32], values: &[f32], factor: f32) {
    let (sum_lanes, last_sums) = sums.as_chunks_mut::<4>();
    let (lanes, last_values) = values.as_chunks::<4>();
    for (sum, &lane) in sum_lanes.iter_mut().zip(lanes) {
        *sum = (f32x4::from(*sum) + f32x4::from(lane) * factor).into();
    }
    for (sum, value) in last_sums.iter_mut().zip(last_values) {
        *sum += value * factor;
    }
}

#[inline]
pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (a_lanes, a_last) = a.as_chunks::<4>();
    let (b_lanes, b_last) = b.as_chunks::<4>();
    let products = a_lanes.iter().zip(b_lanes).map(|(&a, &b)| f32x4::from(a) * f32x4::from(b));
    let lanes = products.fold(f32x4::ZERO, |sum, product| sum + product);
    a_last.iter().zip(b_last).fold(lanes.reduce_add(), |sum, (a, b)| sum + a * b)
}

/// The place of the first greatest value.
#[inline]
pub(super) fn best(values: &[f32]) -> usize {
    // Two passes are quicker than one with a branch that cannot be predicted.
    let (lanes, last) = values.as_chunks::<4>();
    let lanes = lanes.iter().fold(f32x4::splat(f32::MIN), |most, &lane| most.fast_max(lane.into()));
    let greatest = lanes
        .to_array()
        .iter()
        .chain(last)
        .fold(f32::MIN, |most, &value| if value > most { value } else { most });
    values.iter().position(|&value| value == greatest).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn the_quick_loops_are_the_plain_ones(values in prop::collection::vec(-9..9_i8, 1..70)) {
            let values: Vec<_> = values.into_iter().map(f32::from).collect();
            let greatest = values.iter().copied().fold(f32::MIN, f32::max);
            prop_assert_eq!(Some(best(&values)), values.iter().position(|&value| value == greatest));
            let points = Points::from_rows(values.len(), [vec![1.0; values.len()], values.clone()].iter());
            prop_assert_eq!(dot(points.row(0), &values), values.iter().sum::<f32>());
            let mut sums = values.clone();
            points.add_weighted(&[(1, 2.0), (0, 5.0)], &mut sums);
            prop_assert_eq!(sums, values.iter().map(|value| 3.0 * value + 5.0).collect::<Vec<_>>());
        }
    }
}
