//! A training row in four bytes an entry, since all rows are in memory and each is read many times.

use crate::tfidf::Row;

/// Each entry is the gap to the column before, and the value in steps of `unit`. An entry of zero
/// bridges a gap that is too wide. The rounding is far below the statistical error of any weight.
pub struct Example {
    entries: Box<[(u16, i16)]>,
    pub unit: f32,
    pub squared_norm: f32,
}

impl Example {
    pub fn from_row(row: &Row) -> Self {
        let unit = row.values.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()))
            / f64::from(i16::MAX);
        let widest = u32::from(u16::MAX);
        let bridges = row.columns.last().map_or(0, |last| last / widest) as usize;
        let mut entries = Vec::with_capacity(row.columns.len() + bridges);
        let mut last = 0;
        let mut squares = 0.0;
        for (column, value) in row.iter() {
            while column - last > widest {
                entries.push((u16::MAX, 0));
                last += widest;
            }
            let steps = (value / unit + 0.5_f64.copysign(value)) as i16;
            entries.push(((column - last) as u16, steps));
            last = column;
            squares += f64::from(steps).powi(2);
        }
        Self {
            entries: entries.into(),
            unit: unit as f32,
            squared_norm: (squares * unit * unit) as f32,
        }
    }

    /// Each column with its value in steps.
    #[inline]
    pub fn steps(&self) -> impl Iterator<Item = (usize, f32)> {
        let mut column = 0;
        self.entries.iter().map(move |&(gap, steps)| {
            column += usize::from(gap);
            (column, f32::from(steps))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_gaps_and_signs_come_back() {
        let row = Row { columns: vec![0, 65_535, 200_000], values: vec![0.25, -2.0, 0.001] };
        let example = Example::from_row(&row);
        let found: Vec<_> = example.steps().filter(|&(_, steps)| steps != 0.0).collect();
        assert_eq!(found.len(), 3);
        for ((column, steps), (expected_column, value)) in found.into_iter().zip(row.iter()) {
            assert!(
                column == expected_column as usize
                    && (f64::from(steps * example.unit) - value).abs() < 1e-4
            );
        }
    }
}
