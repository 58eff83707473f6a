//! The integer product for x86 CPUs without VNNI.
//!
//! The usual kernel widens the result of each `vpmaddubsw` to 32 bits, which is a second
//! multiplication. This one adds up a whole [`SPAN`] in 16 bits first. The sums may wrap on the
//! way, but the limits in `quantize.rs` make sure that the last one fits, so it is exact.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx2, Level};

use super::PANEL;
use super::quantize::{SPAN, ZERO_POINT};

/// The rows of a tile. Their sums take 12 of the 16 registers.
const ROWS: usize = 6;
/// A step takes four inputs.
const STEPS: usize = SPAN / 4;

/// Four bytes for each output of a panel.
type Lanes = [__m256i; 2];
/// The activations of a tile for one span: by step, then by row.
type InputSpan = [[[u8; 4]; ROWS]; STEPS];

/// The weights of a panel for one span.
struct WeightSpan {
    /// The sums start here, which cancels the activations' zero point.
    start: Lanes,
    steps: [Lanes; STEPS],
}

pub struct PackedWeights {
    avx2: Avx2,
    inputs: usize,
    /// Panel by panel, in the order in which they are read.
    spans: Vec<WeightSpan>,
}

impl PackedWeights {
    /// `None` if the CPU has no AVX2.
    pub fn new(weights: &[i8], inputs: usize) -> Option<Self> {
        let avx2 = Level::new().as_avx2()?;
        let mut spans = Vec::with_capacity(weights.len() / (PANEL * SPAN));
        for panel in weights.chunks(PANEL * inputs) {
            for first in (0..inputs).step_by(SPAN) {
                let mut steps = [[[0; 4]; PANEL]; STEPS];
                for (output, row) in panel.chunks(inputs).enumerate() {
                    for (step, &four) in steps.iter_mut().zip(row[first..].as_chunks().0) {
                        step[output] = four;
                    }
                }
                let steps = cast(steps);
                spans.push(WeightSpan { start: zero_point_correction(avx2, &steps), steps });
            }
        }
        Some(Self { avx2, inputs, spans })
    }

    pub fn multiply(&self, input: &[u8], emit: impl FnMut(usize, usize, [i32; PANEL])) {
        let rows = input.len() / self.inputs;
        let depth = self.inputs / SPAN;
        let mut tiles = vec![InputSpan::default(); rows.div_ceil(ROWS) * depth];
        for (row, bytes) in input.chunks(self.inputs).enumerate() {
            let tile = &mut tiles[row / ROWS * depth..];
            for (step, &four) in tile.as_flattened_mut().iter_mut().zip(bytes.as_chunks().0) {
                step[row % ROWS] = four;
            }
        }
        multiply_tiles(self.avx2, self, &tiles, rows, emit);
    }
}

fearless_simd::kernel!(
    fn zero_point_correction(_avx2: Avx2, steps: &[Lanes; STEPS]) -> Lanes {
        let zeros = _mm256_set1_epi8(ZERO_POINT as i8);
        let mut start = [_mm256_setzero_si256(); 2];
        for step in steps {
            for (start, &weights) in start.iter_mut().zip(step) {
                *start = _mm256_sub_epi16(*start, _mm256_maddubs_epi16(zeros, weights));
            }
        }
        start
    }
);

fearless_simd::kernel!(
    /// A panel's weights stay in the first-level cache while the tiles pass by.
    fn multiply_tiles(
        _avx2: Avx2,
        weights: &PackedWeights,
        tiles: &[InputSpan],
        rows: usize,
        emit: impl FnMut(usize, usize, [i32; PANEL]),
    ) {
        let depth = weights.inputs / SPAN;
        let mut emit = emit;
        for (panel, weights) in weights.spans.chunks(depth).enumerate() {
            for (first, tile) in (0..).step_by(ROWS).zip(tiles.chunks(depth)) {
                let mut totals = [[_mm256_setzero_si256(); 2]; ROWS];
                for (input, weights) in tile.iter().zip(weights) {
                    add_span(input, weights, &mut totals);
                }
                // The last tile may be padded.
                for (row, &totals) in (first..rows).zip(&totals) {
                    emit(row, panel, cast(totals));
                }
            }
        }
    }
);

#[inline]
#[target_feature(enable = "avx2")]
fn add_span(input: &InputSpan, weights: &WeightSpan, totals: &mut [Lanes; ROWS]) {
    let mut sums = [weights.start; ROWS];
    for (input, weights) in input.iter().zip(&weights.steps) {
        for (sums, &four) in sums.iter_mut().zip(input) {
            let four = _mm256_set1_epi32(i32::from_le_bytes(four));
            for (sum, &weights) in sums.iter_mut().zip(weights) {
                *sum = _mm256_add_epi16(*sum, _mm256_maddubs_epi16(four, weights));
            }
        }
    }
    // Multiplying by one adds each output's two groups, and widens them.
    let ones = _mm256_set1_epi16(1);
    for (total, &sum) in totals.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
        *total = _mm256_add_epi32(*total, _mm256_madd_epi16(sum, ones));
    }
}
