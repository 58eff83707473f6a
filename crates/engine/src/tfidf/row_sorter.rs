//! Puts a row's entries in the order of their terms, by a radix sort of two passes.

use super::count_row::COUNT_BITS;

/// Holds the buffers that are reused from row to row.
#[derive(Default)]
pub struct RowSorter {
    spare: Vec<u32>,
    starts: [Vec<u32>; 2],
}

impl RowSorter {
    /// Every term of `row` is below `terms`.
    pub fn sort(&mut self, row: &mut [u32], terms: usize) {
        let bits = terms.next_power_of_two().trailing_zeros().div_ceil(2);
        let buckets = 1 << bits;
        // A short row is sorted sooner than the buckets are added up.
        if row.len() < buckets / 12 {
            return row.sort_unstable();
        }
        let low = |entry: &u32| (entry >> COUNT_BITS) as usize & (buckets - 1);
        let high = |entry: &u32| (entry >> COUNT_BITS) as usize >> bits;
        let [lows, highs] = self.starts.each_mut().map(|starts| {
            starts.clear();
            starts.resize(buckets, 0);
            &mut starts[..]
        });
        for entry in &*row {
            lows[low(entry)] += 1;
            highs[high(entry)] += 1;
        }
        let mut low_total = 0;
        let mut high_total = 0;
        for (low, high) in lows.iter_mut().zip(&mut *highs) {
            low_total += std::mem::replace(low, low_total);
            high_total += std::mem::replace(high, high_total);
        }
        row.clone_into(&mut self.spare);
        scatter(row, &mut self.spare, lows, low);
        scatter(&self.spare, row, highs, high);
    }
}

#[inline]
fn scatter(from: &[u32], to: &mut [u32], starts: &mut [u32], bucket: impl Fn(&u32) -> usize) {
    for entry in from {
        let start = &mut starts[bucket(entry)];
        to[*start as usize] = *entry;
        *start += 1;
    }
}
