//! The three arrays of a scipy matrix, in the types that scipy takes without a copy.

use std::ops::Range;

use rayon::prelude::*;
use scp_engine::tfidf::{Row, Rows};

/// About how many values a thread fills at a time.
const BLOCK_VALUES: usize = 1 << 14;

/// The type of a matrix's values.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum ValueType {
    F32,
    F64,
    I64,
}

/// A matrix's `data`.
#[allow(missing_docs)]
pub enum Values {
    F32(Vec<f32>),
    F64(Vec<f64>),
    I64(Vec<i64>),
}

/// A matrix's `indices` and `indptr`. They have 32 bits wherever that is enough.
#[allow(missing_docs)]
pub enum Indices {
    I32(Vec<i32>, Vec<i32>),
    I64(Vec<i64>, Vec<i64>),
}

/// A matrix in compressed sparse row form.
#[allow(missing_docs)]
pub struct Csr {
    pub values: Values,
    pub indices: Indices,
}

trait Number: Copy + Default + Send {
    fn from_index(index: usize) -> Self;
    fn from_value(value: f64) -> Self;
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            fn from_index(index: usize) -> Self {
                index as Self
            }

            fn from_value(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}
numbers!(f32, f64, i32, i64);

impl Csr {
    /// Without `is_parallel`, no thread pool is touched.
    pub(super) fn from_rows(
        source: &impl Rows,
        height: usize,
        value_type: ValueType,
        is_parallel: bool,
    ) -> Self {
        let mut starts = vec![0; height + 1];
        for row in 0..height {
            starts[row + 1] = starts[row] + source.stored(row);
        }
        let filler = Filler { source, starts: &starts, is_parallel };
        match value_type {
            ValueType::F32 => filler.matrix(Values::F32),
            ValueType::F64 => filler.matrix(Values::F64),
            ValueType::I64 => filler.matrix(Values::I64),
        }
    }
}

struct Filler<'a, R> {
    source: &'a R,
    starts: &'a [usize],
    is_parallel: bool,
}

/// Some rows, and their part of each array.
type Block<'a, V, I> = (Range<usize>, &'a mut [V], &'a mut [I]);

impl<R: Rows> Filler<'_, R> {
    fn height(&self) -> usize {
        self.starts.len() - 1
    }

    fn matrix<V: Number>(&self, wrap: fn(Vec<V>) -> Values) -> Csr {
        let largest = self.starts[self.height()].max(self.height()).max(self.source.width());
        if i32::try_from(largest).is_ok() {
            let (values, indices, indptr) = self.arrays();
            Csr { values: wrap(values), indices: Indices::I32(indices, indptr) }
        } else {
            let (values, indices, indptr) = self.arrays();
            Csr { values: wrap(values), indices: Indices::I64(indices, indptr) }
        }
    }

    fn arrays<V: Number, I: Number>(&self) -> (Vec<V>, Vec<I>, Vec<I>) {
        let stored = self.starts[self.height()];
        let mut values = vec![V::default(); stored];
        let mut indices = vec![I::default(); stored];
        if self.is_parallel {
            let blocks = self.blocks(&mut values, &mut indices);
            blocks.into_par_iter().for_each(|block| self.fill(block));
        } else {
            self.fill((0..self.height(), &mut values, &mut indices));
        }
        (values, indices, self.starts.iter().map(|&start| I::from_index(start)).collect())
    }

    fn blocks<'a, V, I>(
        &self,
        mut values: &'a mut [V],
        mut indices: &'a mut [I],
    ) -> Vec<Block<'a, V, I>> {
        let mut blocks = Vec::new();
        let mut first = 0;
        for end in 1..=self.height() {
            let size = self.starts[end] - self.starts[first];
            if size >= BLOCK_VALUES || end == self.height() {
                let (its_values, its_indices);
                (its_values, values) = values.split_at_mut(size);
                (its_indices, indices) = indices.split_at_mut(size);
                blocks.push((first..end, its_values, its_indices));
                first = end;
            }
        }
        blocks
    }

    fn fill<V: Number, I: Number>(&self, (rows, values, indices): Block<'_, V, I>) {
        let base = self.starts[rows.start];
        let mut buffer = Row::default();
        for row in rows {
            buffer.columns.clear();
            buffer.values.clear();
            self.source.append(row, &mut buffer);
            let place = self.starts[row] - base..self.starts[row + 1] - base;
            for (out, &value) in values[place.clone()].iter_mut().zip(&buffer.values) {
                *out = V::from_value(value);
            }
            for (out, &column) in indices[place].iter_mut().zip(&buffer.columns) {
                *out = I::from_index(column as usize);
            }
        }
    }
}
