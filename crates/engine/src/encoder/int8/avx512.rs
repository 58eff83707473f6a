//! The integer product for x86 CPUs with AVX-512 and VNNI.
//!
//! Unlike a general kernel, this one reads the activations where they are and hands each tile over
//! from its registers, so nothing is packed or stored on the way.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx512, Level};

use super::PANEL;
use super::quantize::ZERO_POINT;

/// A tile has this many rows and panels. Their sums take 24 of the 32 registers.
const ROWS: usize = 6;
const PANELS: usize = 4;

/// Four bytes for each output of a tile.
type Lanes = [__m512i; PANELS];

/// The weights of a tile's outputs.
struct Strip {
    /// The sums start here, which cancels the activations' zero point.
    start: Lanes,
    /// A step takes four inputs.
    steps: Vec<Lanes>,
}

pub struct PackedWeights {
    avx512: Avx512,
    inputs: usize,
    panels: usize,
    /// The last may be padded.
    strips: Vec<Strip>,
}

impl PackedWeights {
    /// `None` if the CPU lacks the instructions.
    pub fn new(weights: &[i8], inputs: usize) -> Option<Self> {
        let strip = |weights: &[i8]| {
            let mut start = [0; PANELS * PANEL];
            let mut steps: Vec<Lanes> = vec![bytemuck::Zeroable::zeroed(); inputs / 4];
            let bytes: &mut [[[i8; 4]; PANELS * PANEL]] = bytemuck::cast_slice_mut(&mut steps);
            for (output, row) in weights.chunks(inputs).enumerate() {
                start[output] = -ZERO_POINT * row.iter().copied().map(i32::from).sum::<i32>();
                for (step, &four) in bytes.iter_mut().zip(row.as_chunks().0) {
                    step[output] = four;
                }
            }
            Strip { start: cast(start), steps }
        };
        Some(Self {
            avx512: Level::new().as_avx512()?,
            inputs,
            panels: weights.len() / inputs / PANEL,
            strips: weights.chunks(PANELS * PANEL * inputs).map(strip).collect(),
        })
    }

    pub fn multiply(&self, input: &[u8], emit: impl FnMut(usize, usize, [i32; PANEL])) {
        multiply_tiles(self.avx512, self, input, emit);
    }
}

fearless_simd::kernel!(
    /// A strip stays in the cache while the rows pass by.
    fn multiply_tiles(
        _avx512: Avx512,
        weights: &PackedWeights,
        input: &[u8],
        emit: impl FnMut(usize, usize, [i32; PANEL]),
    ) {
        let rows = input.len() / weights.inputs;
        let mut emit = emit;
        let row = |row: usize| input[row.min(rows - 1) * weights.inputs..].as_chunks().0;
        for (first_panel, strip) in (0..).step_by(PANELS).zip(&weights.strips) {
            for first in (0..rows).step_by(ROWS) {
                // The last tile repeats its last row.
                let sums = multiply_tile(std::array::from_fn(|at| row(first + at)), strip);
                for (row, sums) in (first..rows).zip(&sums) {
                    for (panel, &sums) in (first_panel..weights.panels).zip(sums) {
                        emit(row, panel, cast(sums));
                    }
                }
            }
        }
    }
);

#[inline(never)]
#[target_feature(enable = "avx512f,avx512vnni")]
fn multiply_tile(rows: [&[[u8; 4]]; ROWS], strip: &Strip) -> [Lanes; ROWS] {
    let mut sums = [strip.start; ROWS];
    let mut rows = rows;
    for row in &mut rows {
        *row = &row[..strip.steps.len()];
    }
    for (step, weights) in strip.steps.iter().enumerate() {
        for (sums, row) in sums.iter_mut().zip(rows) {
            let four = _mm512_set1_epi32(i32::from_le_bytes(row[step]));
            for (sum, &weights) in sums.iter_mut().zip(weights) {
                *sum = _mm512_dpbusd_epi32(*sum, four, weights);
            }
        }
    }
    sums
}
