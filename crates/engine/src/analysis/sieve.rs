//! Picks items by a test whose result is unpredictable, and may wait for memory.
//!
//! A branch on each result would often be guessed wrong. Writing to a list whose length depends on
//! the results is no better: later loads wait for a store whose address is unknown, so their cache
//! misses do not overlap. Here the results are bits of one register.

/// The most items that one call takes.
pub const SIEVE: usize = 64;

/// The positions of the `items` that pass, rising. All are tested before the first is given.
#[inline(always)]
pub fn passing<T: Copy>(items: &[T], mut test: impl FnMut(T) -> bool) -> SetBits {
    assert!(items.len() <= SIEVE);
    let mut bits = 0;
    for (at, &item) in items.iter().enumerate() {
        bits |= u64::from(test(item)) << at;
    }
    SetBits(bits)
}

pub struct SetBits(u64);

impl Iterator for SetBits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(lowest as usize)
    }
}
