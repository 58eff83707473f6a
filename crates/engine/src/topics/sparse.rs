//! A sparse matrix by rows, and its product with a dense one.

use rayon::prelude::*;

use super::points::Points;

/// How many rows a thread takes at a time.
const ROWS_PER_TASK: usize = 256;

#[derive(Clone)]
pub struct Sparse {
    pub width: usize,
    starts: Vec<usize>,
    /// The column and the value of each entry. A row's columns ascend.
    entries: Vec<(u32, f32)>,
}

impl Sparse {
    pub fn from_rows<R: IntoIterator<Item = (u32, f32)>>(
        width: usize,
        rows: impl Iterator<Item = R>,
    ) -> Self {
        let mut matrix = Self { width, starts: vec![0], entries: Vec::new() };
        for row in rows {
            matrix.entries.extend(row);
            matrix.starts.push(matrix.entries.len());
        }
        matrix
    }

    pub fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[(u32, f32)] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[(u32, f32)]> {
        (0..self.row_count()).map(|row| self.row(row))
    }

    pub fn select(&self, rows: &[usize]) -> Self {
        Self::from_rows(self.width, rows.iter().map(|&row| self.row(row).iter().copied()))
    }

    pub fn scale_columns(&mut self, factors: &[f32]) {
        for (column, value) in &mut self.entries {
            *value *= factors[*column as usize];
        }
    }

    /// Gives each row that is not empty the length one.
    pub fn normalize_rows(&mut self) {
        for ends in self.starts.windows(2) {
            let row = &mut self.entries[ends[0]..ends[1]];
            let length = row.iter().map(|(_, value)| value * value).sum::<f32>().sqrt();
            row.iter_mut().for_each(|(_, value)| *value /= length);
        }
    }

    pub fn column_sums(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.width];
        for &(column, value) in &self.entries {
            sums[column as usize] += f64::from(value);
        }
        sums
    }

    /// By column, how many rows have it.
    pub fn column_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.width];
        for &(column, _) in &self.entries {
            counts[column as usize] += 1;
        }
        counts
    }

    pub fn transposed(&self) -> Self {
        let mut starts = vec![0];
        for count in self.column_counts() {
            starts.push(starts[starts.len() - 1] + count as usize);
        }
        let mut next = starts.clone();
        let mut entries = vec![(0, 0.0); self.entries.len()];
        for (row, own) in (0..).zip(self.rows()) {
            for &(column, value) in own {
                entries[next[column as usize]] = (row, value);
                next[column as usize] += 1;
            }
        }
        Self { width: self.row_count(), starts, entries }
    }

    /// `other` has a point for each column.
    pub fn times(&self, other: &Points) -> Points {
        let mut product = Points::zeros(self.row_count(), other.width());
        let rows = product.par_rows_mut().enumerate().with_min_len(ROWS_PER_TASK);
        rows.for_each(|(row, sums)| other.add_weighted(self.row(row), sums));
        product
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_with_the_matrix_and_with_its_transpose() {
        let rows = [vec![(0, 1.0), (2, 2.0)], vec![], vec![(1, 3.0), (2, 4.0)]];
        let matrix = Sparse::from_rows(3, rows.into_iter());
        let dense = Points::from_rows(2, [[1.0, 0.0], [10.0, 0.0], [100.0, 1.0]].iter());
        let listed =
            |points: Points| (0..3).map(|row| points.row(row).to_vec()).collect::<Vec<_>>();
        assert_eq!(listed(matrix.times(&dense)), [[201.0, 2.0], [0.0, 0.0], [430.0, 4.0]]);
        assert_eq!(
            listed(matrix.transposed().times(&dense)),
            [[1.0, 0.0], [300.0, 3.0], [402.0, 4.0]]
        );
    }
}
