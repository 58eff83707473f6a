//! Self-attention with a query in each SIMD lane.
//!
//! A few queries at a time go through both products and the softmax, so their scores stay in the
//! first-level cache, and nothing is ever summed across lanes.

use std::f32::consts::LOG2_E;

use rten_simd::ops::{BitOps, FloatOps, NumOps};
use rten_simd::{Isa, SimdOp, SimdUnaryOp};

use super::approximations::Exp2;

/// The rows of a product that are computed together. A head's size must be a multiple of it.
pub const ROWS: usize = 4;
/// The vectors of queries that are computed together.
const VECTORS: usize = 2;

/// One number for each of the queries at hand.
type Lanes<I> = [<I as Isa>::F32; VECTORS];

/// Takes and returns the same as [`super::attention::attend`].
pub fn attend(projected: &[f32], width: usize, heads: usize) -> Vec<f32> {
    Attention { projected, width, size: width / heads }.dispatch()
}

struct Attention<'a> {
    projected: &'a [f32],
    width: usize,
    /// The width of one head.
    size: usize,
}

impl SimdOp for Attention<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn eval<I: Isa>(self, isa: I) -> Vec<f32> {
        let Self { projected, width, size } = self;
        let ops = isa.f32();
        let tokens = projected.len() / (3 * width);
        let lanes = VECTORS * ops.len();
        // With log2(e) in the scores, the softmax can use powers of two.
        let scale = LOG2_E / (size as f32).sqrt();
        let mut output = vec![0.0; tokens * width];
        // Both are packed for `multiply`: keys by tokens, and values by dimensions.
        let mut keys = vec![[0.0; ROWS]; tokens.div_ceil(ROWS) * size];
        let mut values = vec![[0.0; ROWS]; size / ROWS * tokens];
        let mut scores = vec![[ops.zero(); VECTORS]; tokens.next_multiple_of(ROWS)];
        // The queries, and later their results, by dimension.
        let mut vectors = vec![[ops.zero(); VECTORS]; size];
        let mut numbers = vec![0.0; size * lanes];
        for head in (0..width).step_by(size) {
            for (token, row) in projected.chunks(3 * width).enumerate() {
                let [key, value] = [width, 2 * width].map(|part| &row[part + head..][..size]);
                for (packed, &key) in keys[token / ROWS * size..].iter_mut().zip(key) {
                    packed[token % ROWS] = key;
                }
                for (group, &value) in value.as_chunks().0.iter().enumerate() {
                    values[group * tokens + token] = value;
                }
            }
            let batches = projected.chunks(lanes * 3 * width).zip(output.chunks_mut(lanes * width));
            for (queries, output) in batches {
                // Lanes past the last token keep old numbers, and their results are not used.
                for (lane, row) in queries.chunks(3 * width).enumerate() {
                    for (dimension, query) in row[head..head + size].iter().enumerate() {
                        numbers[dimension * lanes + lane] = query * scale;
                    }
                }
                for (vectors, numbers) in vectors.iter_mut().zip(numbers.chunks(lanes)) {
                    *vectors = ops.load_many(numbers);
                }
                multiply(isa, &keys, &vectors, &mut scores);
                let inverse_sums = exponentiate(isa, &mut scores[..tokens]);
                multiply(isa, &values, &scores[..tokens], &mut vectors);
                for (vectors, numbers) in vectors.iter().zip(numbers.chunks_mut(lanes)) {
                    for at in 0..VECTORS {
                        let mixed = ops.mul(vectors[at], inverse_sums[at]);
                        ops.store(mixed, &mut numbers[at * ops.len()..]);
                    }
                }
                for (lane, row) in output.chunks_mut(width).enumerate() {
                    for (dimension, mixed) in row[head..head + size].iter_mut().enumerate() {
                        *mixed = numbers[dimension * lanes + lane];
                    }
                }
            }
        }
        output
    }
}

/// A matrix product. `left` holds [`ROWS`] rows at a time, column by column.
#[inline(always)]
fn multiply<I: Isa>(isa: I, left: &[[f32; ROWS]], right: &[Lanes<I>], product: &mut [Lanes<I>]) {
    let ops = isa.f32();
    for (left, product) in left.chunks(right.len()).zip(product.as_chunks_mut().0) {
        let mut sums = [[ops.zero(); VECTORS]; ROWS];
        for (left, right) in left.iter().zip(right) {
            for row in 0..ROWS {
                for at in 0..VECTORS {
                    sums[row][at] = ops.mul_add(ops.splat(left[row]), right[at], sums[row][at]);
                }
            }
        }
        *product = sums;
    }
}

/// The softmax without its division, which is cheaper after the next product. Returns the factors.
#[inline(always)]
fn exponentiate<I: Isa>(isa: I, scores: &mut [Lanes<I>]) -> Lanes<I> {
    let ops = isa.f32();
    let mut largest = [ops.splat(f32::MIN); VECTORS];
    let mut sums = [ops.zero(); VECTORS];
    for scores in scores.iter() {
        for at in 0..VECTORS {
            largest[at] = ops.max(largest[at], scores[at]);
        }
    }
    for scores in scores {
        for at in 0..VECTORS {
            scores[at] = Exp2.eval(isa, ops.sub(scores[at], largest[at]));
            sums[at] = ops.add(sums[at], scores[at]);
        }
    }
    for sum in &mut sums {
        *sum = ops.reciprocal(*sum);
    }
    sums
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::encoder::attention;

    proptest! {
        #![proptest_config(crate::seeded(32))]

        #[test]
        fn it_is_close_to_the_definition(seed: u64, tokens in 1..40_usize, heads in 1..4_usize, groups in 1..4_usize, spread in 0.1..20.0_f32) {
            let mut random = fastrand::Rng::with_seed(seed);
            let width = heads * groups * ROWS;
            let projected: Vec<_> = (0..tokens * 3 * width).map(|_| spread * (random.f32() - 0.5)).collect();
            let found = attend(&projected, width, heads);
            let expected = attention::attend(&projected, width, heads).unwrap();
            prop_assert_eq!(found.len(), expected.len());
            for (found, expected) in found.iter().zip(expected) {
                prop_assert!((found - expected).abs() < 1e-4 * spread);
            }
        }
    }
}
