//! The formulas.

use super::options::{Idf, Norm, Options, TermFrequency};

impl Options {
    /// What a count is worth, up to a factor that is the same for the whole row.
    #[inline]
    pub(crate) fn term_weight(&self, count: u32) -> f64 {
        self.tf.weight(if self.binary { 1 } else { count }, 1.0)
    }
}

impl Idf {
    /// A term of a fixed vocabulary may be in no document. Where that would divide by zero, it counts as in one.
    #[inline]
    #[doc(hidden)]
    pub fn weight(self, documents: usize, df: u32) -> f64 {
        let n = documents as f64;
        let df = f64::from(df);
        match self {
            Self::Smooth => ((1.0 + n) / (1.0 + df)).ln() + 1.0,
            Self::PlusOne => (n / df.max(1.0)).ln() + 1.0,
            Self::Textbook => (n / df.max(1.0)).ln(),
            Self::Reciprocal => 1.0 / df.max(1.0),
            Self::None => 1.0,
        }
    }
}

impl TermFrequency {
    /// `length` is the count of all terms in the document.
    #[inline]
    #[doc(hidden)]
    pub fn weight(self, count: u32, length: f64) -> f64 {
        match self {
            Self::Count => f64::from(count),
            Self::Sublinear if count == 1 => 1.0,
            Self::Sublinear => 1.0 + f64::from(count).ln(),
            Self::Relative => f64::from(count) / length,
        }
    }
}

impl Norm {
    /// Scales `row`, unless it is all zeros.
    #[inline]
    #[doc(hidden)]
    pub fn apply(self, row: &mut [f64]) {
        let length = match self {
            Self::L2 => row.iter().map(|weight| weight * weight).sum::<f64>().sqrt(),
            Self::L1 => row.iter().map(|weight| weight.abs()).sum(),
            Self::None => return,
        };
        if length > 0.0 {
            for weight in row {
                *weight /= length;
            }
        }
    }
}
