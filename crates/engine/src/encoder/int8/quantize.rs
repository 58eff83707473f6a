//! Rows of floats to rows of bytes, with a scale for each row.
//!
//! The scales are chosen so that the 16-bit sums of AVX2 cannot overflow. They are the same on
//! every CPU.

use super::hadamard::{BLOCK, rotate};
use crate::encoder::simd::vectorized;

/// What an activation of 0 becomes, since the instructions take one side unsigned.
pub const ZERO_POINT: i32 = 128;
/// How many inputs the AVX2 kernel sums in 16 bits, in two groups: one has the first two of
/// every four inputs, and the other has the rest.
pub const SPAN: usize = 64;
/// The largest Euclidean norm of a group. Rounding its 32 values adds at most √32 / 2, which
/// makes 180.9. By Cauchy-Schwarz, the dot product of two groups is then below 180.9² < 2¹⁵.
const MAX_GROUP_NORM: f32 = 178.0;
const MAX_VALUE: f32 = 127.0;
/// From 2²³ on, floats are whole numbers. So adding 1.5 × 2²³ rounds a small value, and leaves it
/// in the low bits in two's complement. Unlike a cast, this vectorizes well.
const ROUNDER: f32 = 12_582_912.0;

pub struct Quantized<T> {
    pub values: Vec<T>,
    pub scales: Vec<f32>,
}

pub fn activations(rows: &[f32], width: usize) -> Quantized<u8> {
    quantize::<false>(rows, width)
}

pub fn weights(rows: &[f32], width: usize) -> Quantized<i8> {
    let Quantized { values, scales } = quantize::<true>(rows, width);
    Quantized {
        values: values.into_iter().map(u8::cast_signed).collect(),
        // This undoes the rotation's factor, for both sides of the product.
        scales: scales.into_iter().map(|scale| scale / BLOCK as f32).collect(),
    }
}

fn quantize<const IS_WEIGHT: bool>(rows: &[f32], width: usize) -> Quantized<u8> {
    let rounder = if IS_WEIGHT { ROUNDER } else { ROUNDER + ZERO_POINT as f32 };
    let mut values = vec![0; rows.len()];
    let mut scales = Vec::with_capacity(rows.len() / width);
    let mut blocks = vec![[0.0; BLOCK]; width / BLOCK];
    vectorized(
        #[inline(always)]
        || {
            for (row, bytes) in rows.chunks(width).zip(values.chunks_mut(width)) {
                for (rotated, block) in blocks.iter_mut().zip(row.as_chunks().0) {
                    *rotated = rotate(block);
                }
                let row = blocks.as_flattened();
                let scale = scale::<IS_WEIGHT>(row);
                let inverse = if scale.is_normal() { scale.recip() } else { 0.0 };
                for (byte, value) in bytes.iter_mut().zip(row) {
                    *byte = (value * inverse + rounder).to_bits() as u8;
                }
                scales.push(scale);
            }
        },
    );
    Quantized { values, scales }
}

/// The smallest scale that keeps a row within all limits. It is not finite if a value is not.
#[inline(always)]
fn scale<const IS_WEIGHT: bool>(row: &[f32]) -> f32 {
    // Positive floats sort as their bits do, with NaN last, where `f32::max` would drop it.
    let magnitude = |value: f32| value.abs().to_bits();
    let mut largest = 0;
    for &value in row {
        largest = largest.max(magnitude(value));
    }
    if IS_WEIGHT {
        // `vpmaddubsw` adds two products with saturation. Neighbours whose sum is at most 128
        // after rounding are safe, since 255 × 128 < 2¹⁵.
        for [first, second] in row.as_chunks().0 {
            largest = largest.max(magnitude(first + second));
        }
    }
    let mut largest_square = 0.0_f32;
    for span in row.as_chunks::<SPAN>().0 {
        let mut squares = [0.0; 4];
        for values in span.as_chunks::<4>().0 {
            for (square, value) in squares.iter_mut().zip(values) {
                *square += value * value;
            }
        }
        largest_square = largest_square.max((squares[0] + squares[1]).max(squares[2] + squares[3]));
    }
    let limits = [f32::from_bits(largest) / MAX_VALUE, largest_square.sqrt() / MAX_GROUP_NORM];
    f32::from_bits(magnitude(limits[0]).max(magnitude(limits[1])))
}
