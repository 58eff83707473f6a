//! Counts to weights. The idf is an argument, since Python's users may set it.

use scp_engine::tfidf::{Idf, Norm, Row, Rows, TermFrequency};

use super::{CountRows, Csr, ValueType};

/// Most counts and frequencies are below this, so their logarithms are taken only once.
const SMALL: usize = 16;

/// The idf of each column.
#[derive(Clone, Copy)]
pub enum IdfWeights<'a> {
    /// All weights are 1.
    None,
    /// Weights of 32 bits.
    F32(&'a [f32]),
    /// Weights of 64 bits.
    F64(&'a [f64]),
}

/// How counts become values.
#[derive(Clone, Copy)]
pub struct Weighting {
    /// Whether every count is 1.
    pub binary: bool,
    /// What a count is worth.
    pub tf: TermFrequency,
    /// What each row is divided by.
    pub norm: Norm,
    /// The type of the values.
    pub value_type: ValueType,
}

/// The idf of terms that are in `frequencies` of the `documents`.
pub fn idf(formula: Idf, documents: usize, frequencies: &[u32]) -> Vec<f64> {
    let small: [f64; SMALL] = std::array::from_fn(|df| formula.weight(documents, df as u32));
    let weight = |&df: &u32| match small.get(df as usize) {
        Some(&weight) => weight,
        None => formula.weight(documents, df),
    };
    frequencies.iter().map(weight).collect()
}

impl Weighting {
    /// The matrix of `counts`. It is filled on all threads if `is_parallel`.
    pub fn apply(
        self,
        counts: &CountRows,
        width: usize,
        idf: IdfWeights<'_>,
        is_parallel: bool,
    ) -> Csr {
        let small_tf = std::array::from_fn(|count| self.tf(count as u32));
        let weighted = Weighted { counts, width, idf, weighting: self, small_tf };
        Csr::from_rows(&weighted, counts.height(), self.value_type, is_parallel)
    }

    /// Before a relative frequency is divided by the document's length.
    fn tf(self, count: u32) -> f64 {
        self.tf.weight(if self.binary { 1 } else { count }, 1.0)
    }
}

struct Weighted<'a> {
    counts: &'a CountRows,
    width: usize,
    idf: IdfWeights<'a>,
    weighting: Weighting,
    small_tf: [f64; SMALL],
}

impl Rows for Weighted<'_> {
    fn width(&self) -> usize {
        self.width
    }

    fn stored(&self, row: usize) -> usize {
        self.counts.rows[row].len()
    }

    fn append(&self, row: usize, out: &mut Row) {
        let entries = &self.counts.rows[row];
        let start = out.values.len();
        out.columns.extend(entries.terms());
        out.values.extend(entries.iter().map(
            |entry| match self.small_tf.get(entry.count as usize) {
                Some(&tf) => tf,
                None => self.weighting.tf(entry.count),
            },
        ));
        let columns = &out.columns[start..];
        let values = &mut out.values[start..];
        if self.weighting.tf == TermFrequency::Relative {
            let length = self.counts.length(row);
            let length =
                if self.weighting.binary { length.distinct as f64 } else { length.terms as f64 };
            for value in &mut *values {
                *value /= length;
            }
        }
        match self.idf {
            IdfWeights::None => {}
            IdfWeights::F32(idf) => multiply(values, columns, idf),
            IdfWeights::F64(idf) => multiply(values, columns, idf),
        }
        self.weighting.norm.apply(values);
    }
}

fn multiply<W: Copy + Into<f64>>(values: &mut [f64], columns: &[u32], idf: &[W]) {
    for (value, &column) in values.iter_mut().zip(columns) {
        *value *= idf[column as usize].into();
    }
}
