//! Matrix products in 8-bit integers, by dynamic quantization.
//!
//! Each token's activations and each output's weights are rotated, scaled and rounded on their
//! own. Their integer products are exact, so every kernel gives the same result.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod hadamard;
mod portable;
mod quantize;

pub use hadamard::BLOCK;
use quantize::Quantized;

/// How many outputs a kernel delivers at a time.
const PANEL: usize = 16;

pub struct QuantizedMatrix {
    kernel: Kernel,
    inputs: usize,
    /// The scale of each output.
    scales: Vec<f32>,
}

enum Kernel {
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::PackedWeights),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::PackedWeights),
    Portable(portable::PackedWeights),
}

impl QuantizedMatrix {
    /// `weights` has a row for each output. `inputs` must be a multiple of [`BLOCK`], and the
    /// number of outputs a multiple of [`PANEL`].
    pub fn new(weights: &[f32], inputs: usize) -> Self {
        let Quantized { values, scales } = quantize::weights(weights, inputs);
        Self { kernel: Kernel::fastest(&values, inputs), inputs, scales }
    }

    /// Adds the product and `bias` to each row of `output`.
    pub fn multiply_add(&self, input: &[f32], bias: &[f32], output: &mut [f32]) -> Option<()> {
        let input = quantize::activations(input, self.inputs);
        let scales = self.scales.as_chunks::<PANEL>().0;
        let bias = bias.as_chunks::<PANEL>().0;
        let output = output.as_chunks_mut::<PANEL>().0;
        self.kernel.multiply(
            &input.values,
            #[inline(always)]
            |row, panel, sums| {
                let at = row * scales.len() + panel;
                let row_scale = input.scales[row];
                let scales = scales[panel];
                let bias = bias[panel];
                let mut values = output[at];
                for lane in 0..PANEL {
                    values[lane] += sums[lane] as f32 * row_scale * scales[lane] + bias[lane];
                }
                output[at] = values;
            },
        )
    }
}

impl Kernel {
    fn fastest(weights: &[i8], inputs: usize) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(packed) = avx512::PackedWeights::new(weights, inputs) {
            return Self::Avx512(packed);
        } else if !portable::has_dot_product_instruction()
            && let Some(packed) = avx2::PackedWeights::new(weights, inputs)
        {
            return Self::Avx2(packed);
        }
        Self::Portable(portable::PackedWeights::new(weights, inputs))
    }

    /// Calls `emit` with each row's number, each panel's number, and their dot products.
    fn multiply(&self, input: &[u8], emit: impl FnMut(usize, usize, [i32; PANEL])) -> Option<()> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(weights) => weights.multiply(input, emit),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(weights) => weights.multiply(input, emit),
            Self::Portable(weights) => weights.multiply(input, emit)?,
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::quantize::ZERO_POINT;
    use super::*;

    /// Rows that the rotation turns into `pattern`. Multiplying by its transpose undoes it.
    fn unrotated(pattern: &[f32]) -> Vec<f32> {
        let mut values = Vec::new();
        for block in pattern.chunks(BLOCK) {
            for position in 0..BLOCK {
                let mut unit = [0.0; BLOCK];
                unit[position] = 1.0;
                values.push(crate::encoder::dot(&hadamard::rotate(&unit), block));
            }
        }
        values
    }

    proptest! {
        #![proptest_config(crate::seeded(24))]

        /// A row times itself, or its negative, comes nearest to overflowing 16 bits.
        #[test]
        fn every_kernel_is_exact(seed: u64, tokens in 1..20_usize, period in 1..40_usize, low in -1.0..1.0_f32) {
            let mut random = fastrand::Rng::with_seed(seed);
            let inputs = 2 * BLOCK;
            let value = |at| if at % period < 2 { low + (1.0 - low) * random.f32() } else { 0.0 };
            let extreme = unrotated(&(0..inputs).map(value).collect::<Vec<_>>());
            let mut rows: Vec<f32> = extreme.iter().map(|value| -value).collect();
            rows.extend(extreme);
            rows.resize_with(2 * PANEL * inputs, || random.f32() - 0.5);
            let weights = quantize::weights(&rows, inputs).values;
            let input = quantize::activations(&rows[..tokens * inputs], inputs).values;

            let mut expected = Vec::new();
            for row in input.chunks(inputs) {
                for weights in weights.chunks(inputs) {
                    let product = |(&a, &w)| (i32::from(a) - ZERO_POINT) * i32::from(w);
                    expected.push(row.iter().zip(weights).map(product).sum::<i32>());
                }
            }
            let portable = Kernel::Portable(portable::PackedWeights::new(&weights, inputs));
            #[cfg(target_arch = "x86_64")]
            let avx2 = avx2::PackedWeights::new(&weights, inputs).map(Kernel::Avx2);
            #[cfg(not(target_arch = "x86_64"))]
            let avx2 = None;
            for kernel in [portable, Kernel::fastest(&weights, inputs)].into_iter().chain(avx2) {
                let mut found = vec![[0; PANEL]; tokens * 2];
                kernel.multiply(&input, |row, panel, sums| found[row * 2 + panel] = sums).unwrap();
                prop_assert_eq!(found.as_flattened(), &expected[..]);
            }
        }
    }
}
