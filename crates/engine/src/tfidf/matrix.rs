//! The sparse matrix, in compressed rows.

use rayon::prelude::*;

/// The stored columns and values of one row, or of several in a line.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
}

impl Row {
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (u32, f64)> {
        self.columns.iter().copied().zip(self.values.iter().copied())
    }

    /// Drops the entries from `start` on that have `column`. Nothing branches on which they are.
    pub(super) fn remove_column(&mut self, start: usize, column: u32) {
        let columns = &mut self.columns[start..];
        let values = &mut self.values[start..];
        let mut kept = 0;
        for at in 0..columns.len() {
            columns[kept] = columns[at];
            values[kept] = values[at];
            kept += usize::from(columns[at] != column);
        }
        self.columns.truncate(start + kept);
        self.values.truncate(start + kept);
    }

    /// Sorts the entries from `start` on by their columns.
    pub(super) fn sort_from(&mut self, start: usize) {
        let mut entries: Vec<_> =
            self.columns.drain(start..).zip(self.values.drain(start..)).collect();
        entries.sort_unstable_by_key(|&(column, _)| column);
        for (column, value) in entries {
            self.columns.push(column);
            self.values.push(value);
        }
    }
}

/// A matrix whose rows are computed when asked for, so that it need never be in memory whole.
pub trait Rows: Sync {
    fn width(&self) -> usize;

    /// How many values [`Rows::append`] gives for `row`.
    fn stored(&self, row: usize) -> usize;

    /// Appends the stored values of `row`, by rising column.
    fn append(&self, row: usize, out: &mut Row);

    fn row(&self, row: usize) -> Row {
        let mut out = Row::default();
        self.append(row, &mut out);
        out
    }
}

/// A sparse matrix in compressed sparse row form, laid out as scipy's `csr_matrix`.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    width: usize,
    indptr: Vec<usize>,
    entries: Row,
}

impl Matrix {
    /// The first `height` rows of `source`.
    #[doc(hidden)]
    pub fn collect(source: &impl Rows, height: usize) -> Self {
        let indptr = row_starts(source, &(0..height).collect::<Vec<_>>());
        let mut entries = Row {
            columns: Vec::with_capacity(indptr[height]),
            values: Vec::with_capacity(indptr[height]),
        };
        let compute = |rows: std::ops::Range<usize>| {
            let mut block = Row::default();
            for row in rows {
                source.append(row, &mut block);
            }
            block
        };
        let Ok(()) = scp_base::parallel::stream(height, 64, compute, |block| {
            entries.columns.extend(block.columns);
            entries.values.extend(block.values);
            Ok::<_, std::convert::Infallible>(())
        });
        Self { width: source.width(), indptr, entries }
    }

    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.indptr.len() - 1, self.width)
    }

    /// The columns and values of one row that are not zero, by rising column.
    ///
    /// # Panics
    ///
    /// If there is no such row.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        let stored = self.indptr[row]..self.indptr[row + 1];
        stored.map(|at| (self.entries.columns[at] as usize, self.entries.values[at]))
    }

    /// Where each row starts in [`Matrix::indices`] and [`Matrix::data`], and where the last one ends.
    pub fn indptr(&self) -> &[usize] {
        &self.indptr
    }

    /// The column of each stored value.
    pub fn indices(&self) -> &[u32] {
        &self.entries.columns
    }

    /// The stored values, row by row.
    pub fn data(&self) -> &[f64] {
        &self.entries.values
    }
}

/// The `indptr` of the matrix that has these `rows` of `source`.
pub fn row_starts(source: &impl Rows, rows: &[usize]) -> Vec<usize> {
    let mut starts = vec![0];
    starts.par_extend(rows.par_iter().map(|&row| source.stored(row)));
    for row in 1..starts.len() {
        starts[row] += starts[row - 1];
    }
    starts
}
