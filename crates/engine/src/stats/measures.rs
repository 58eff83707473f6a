//! The formulas, as pandas has them.

use serde::Serialize;

/// pandas' `describe()`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Description {
    pub count: usize,
    pub mean: f64,
    /// The sample's standard deviation, which one value does not have.
    pub std: Option<f64>,
    pub min: f64,
    #[serde(rename = "25%")]
    pub lower_quartile: f64,
    #[serde(rename = "50%")]
    pub median: f64,
    #[serde(rename = "75%")]
    pub upper_quartile: f64,
    pub max: f64,
}

impl Description {
    /// `values` must not be empty.
    pub fn new(mut values: Vec<f64>) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let count = values.len();
        let mean = mean(values.iter().copied());
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let quantile = |share: f64| {
            let place = share * (count - 1) as f64;
            let below = values[place.floor() as usize];
            let above = values[place.ceil() as usize];
            below + (above - below) * place.fract()
        };
        Self {
            count,
            mean,
            std: (count > 1).then(|| (squares / (count - 1) as f64).sqrt()),
            min: quantile(0.0),
            lower_quartile: quantile(0.25),
            median: quantile(0.5),
            upper_quartile: quantile(0.75),
            max: quantile(1.0),
        }
    }
}

/// Pearson's r over the rows where both values are known.
pub fn pearson(a: &[Option<f64>], b: &[Option<f64>]) -> Option<f64> {
    let (a, b): (Vec<f64>, Vec<f64>) = a.iter().zip(b).filter_map(|(a, b)| a.zip(*b)).unzip();
    let varies = |values: &[f64]| values.iter().any(|&value| value != values[0]);
    let mean_a = mean(a.iter().copied());
    let mean_b = mean(b.iter().copied());
    let sum = |term: fn(f64, f64) -> f64| {
        a.iter().zip(&b).map(|(a, b)| term(a - mean_a, b - mean_b)).sum::<f64>()
    };
    (varies(&a) && varies(&b)).then(|| {
        (sum(|a, b| a * b) / (sum(|a, _| a * a) * sum(|_, b| b * b)).sqrt()).clamp(-1.0, 1.0)
    })
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quartiles_interpolate_and_the_deviation_is_the_samples() {
        let described = Description::new(vec![7.0, 1.0, 2.0, 6.0]);
        assert_eq!(
            (described.lower_quartile, described.median, described.upper_quartile),
            (1.75, 4.0, 6.25)
        );
        assert_eq!(described.std, Some((26.0_f64 / 3.0).sqrt()));
        assert_eq!(Description::new(vec![3.0]).std, None);
    }

    #[test]
    fn correlation_skips_unknown_rows_and_constant_columns() {
        let rising = [Some(1.0), Some(2.0), Some(3.0), Some(9.0)];
        assert_eq!(pearson(&rising, &[Some(1.0), Some(3.0), Some(2.0), None]), Some(0.5));
        assert_eq!(pearson(&rising, &[Some(0.1); 4]), None);
    }
}
