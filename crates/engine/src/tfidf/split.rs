//! The very rows of scikit-learn's `train_test_split`.

use rand_mt::Mt;
use scp_base::error::{Error, Result};
use scp_base::message;

/// Row numbers to fit on and to test on.
#[derive(Debug, Clone, PartialEq)]
pub struct Split {
    pub train: Vec<usize>,
    pub test: Vec<usize>,
}

impl Split {
    /// Holds out `test_size` of `rows`, rounded up. Zero keeps all rows, in order.
    pub fn random(rows: usize, test_size: f64, seed: u32) -> Result<Self> {
        let mut order: Vec<usize> = (0..rows).collect();
        let held_out = Self::test_rows(rows, test_size)?;
        if held_out > 0 {
            shuffle(&mut order, &mut Mt::new(seed));
        }
        Ok(Self { train: order.split_off(held_out), test: order })
    }

    /// How many of `rows` are held out. Fails if that is all.
    pub fn test_rows(rows: usize, test_size: f64) -> Result<usize> {
        let held_out = (test_size * rows as f64).ceil() as usize;
        if held_out >= rows {
            return Err(Error::data(message!(
                "`test_size={}` leaves none of the {} document(s) to fit on",
                test_size,
                rows
            ))
            .with_hint("lower it; `test_size=0` keeps all rows"));
        }
        Ok(held_out)
    }
}

/// NumPy's legacy `RandomState.shuffle`: Fisher-Yates from the end, drawing by masked rejection.
pub fn shuffle<T>(items: &mut [T], random: &mut Mt) {
    for last in (1..items.len()).rev() {
        let mask = u32::MAX >> (last as u32).leading_zeros();
        let mut draws = std::iter::repeat_with(|| (random.next_u32() & mask) as usize);
        items.swap(last, draws.find(|&draw| draw <= last).expect("the draws never end"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rows_are_scikit_learns() {
        let expected = Split { train: vec![0, 7, 2, 9, 4, 3, 6], test: vec![8, 1, 5] };
        assert_eq!(Split::random(10, 0.25, 42).unwrap(), expected);
        assert_eq!(Split::random(3, 0.0, 42).unwrap().train, [0, 1, 2]);
        assert!(Split::random(1, 0.1, 42).is_err());
    }
}
