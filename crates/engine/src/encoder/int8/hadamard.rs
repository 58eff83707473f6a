//! A randomized Walsh-Hadamard transform.
//!
//! A few of BERT's activations are far larger than the rest, and would leave them only a few
//! bits. This rotation spreads each value evenly over its block. It is applied to activations and
//! to weights alike, so their dot products stay the same but for the factor [`BLOCK`].

pub const BLOCK: usize = 128;

/// Without these, the mean of a block would gather in one value: a new outlier.
const SIGNS: [f32; BLOCK] = {
    // Any patternless bits will do. These are the fraction of pi.
    let bits: u128 = 0x243f_6a88_85a3_08d3_1319_8a2e_0370_7344;
    let mut signs = [1.0; BLOCK];
    let mut at = 0;
    while at < BLOCK {
        if (bits >> at) & 1 == 1 {
            signs[at] = -1.0;
        }
        at += 1;
    }
    signs
};

#[inline(always)]
pub fn rotate(block: &[f32; BLOCK]) -> [f32; BLOCK] {
    let mut even = *block;
    let mut odd = [0.0; BLOCK];
    for (value, sign) in even.iter_mut().zip(&SIGNS) {
        *value *= sign;
    }
    // Seven passes, one for each bit of a position.
    butterflies(&even, &mut odd);
    for _ in 0..BLOCK.ilog2() / 2 {
        butterflies(&odd, &mut even);
        butterflies(&even, &mut odd);
    }
    odd
}

/// Combines the two halves and interleaves them. That brings the next bit of a position to the
/// top, so every pass is the same loop over whole vectors (the constant-geometry form).
#[inline(always)]
fn butterflies(from: &[f32; BLOCK], to: &mut [f32; BLOCK]) {
    for at in 0..BLOCK / 2 {
        let low = from[at];
        let high = from[at + BLOCK / 2];
        to[2 * at] = low + high;
        to[2 * at + 1] = low - high;
    }
}
