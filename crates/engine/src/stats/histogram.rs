//! Counts in bins that widen by a constant factor, since lengths have long tails.

/// Bins between the least value above zero and the greatest. Zeros fall in the first.
pub struct Bins {
    pub low: f64,
    pub high: f64,
    count: usize,
}

impl Bins {
    pub fn spanning(values: &[f64], count: usize) -> Self {
        let high = values.iter().copied().fold(0.0, f64::max);
        Self {
            low: values.iter().copied().filter(|&value| value > 0.0).fold(high, f64::min),
            high,
            count,
        }
    }

    pub fn tally(&self, values: impl Iterator<Item = f64>) -> Vec<usize> {
        let mut counts = vec![0; self.count];
        let bin = |value: f64| (self.share_of(value) * self.count as f64) as usize;
        for value in values {
            counts[bin(value).min(self.count - 1)] += 1;
        }
        counts
    }

    /// How far `value` is on the way from the low end to the high one. Zero where there is no spread.
    pub fn share_of(&self, value: f64) -> f64 {
        ((value / self.low).ln() / (self.high / self.low).ln()).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tally(values: &[f64]) -> Vec<usize> {
        Bins::spanning(values, 3).tally(values.iter().copied())
    }

    #[test]
    fn bins_are_logarithmic_and_survive_zeros_and_equal_values() {
        assert_eq!(tally(&[0.0, 1.0, 9.0, 11.0, 1000.0]), [3, 1, 1]);
        assert_eq!(tally(&[5.0, 5.0]), [2, 0, 0]);
        assert_eq!(tally(&[0.0]), [1, 0, 0]);
    }
}
