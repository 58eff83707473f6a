//! A linear layer, in either precision. Inputs and outputs have a row for each token.

use rten_gemm::{BiasVector, GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_tensor::Matrix;

use super::int8::QuantizedMatrix;
use super::precision::Precision;

pub struct Linear {
    weights: Weights,
    inputs: usize,
    bias: Vec<f32>,
}

enum Weights {
    F32(PackedBMatrix<f32>),
    Int8(QuantizedMatrix),
}

impl Linear {
    /// `weights` has a row for each output.
    pub fn new(weights: &[f32], bias: Vec<f32>, precision: Precision) -> Self {
        let inputs = weights.len() / bias.len();
        let outputs = bias.len();
        let weights = match precision {
            Precision::F32 => {
                let matrix = Matrix::from_data([outputs, inputs], weights);
                Weights::F32(GemmExecutor::<f32>::new().prepack_b(matrix.transposed()))
            }
            Precision::Int8 => Weights::Int8(QuantizedMatrix::new(weights, inputs)),
        };
        Self { weights, inputs, bias }
    }

    pub fn apply(&self, input: &[f32]) -> Option<Vec<f32>> {
        let mut output = vec![0.0; input.len() / self.inputs * self.bias.len()];
        self.add(input, &mut output).map(|()| output)
    }

    /// Adds the result to `output`, which makes a residual connection.
    pub fn add(&self, input: &[f32], output: &mut [f32]) -> Option<()> {
        match &self.weights {
            Weights::F32(weights) => {
                let input = Matrix::from_data([input.len() / self.inputs, self.inputs], input);
                let a = GemmInputA::Unpacked(input);
                let b = GemmInputB::Packed(weights);
                let bias = Some(BiasVector::Row(&self.bias));
                let options = GemmOptions { beta: 1.0, bias, ..GemmOptions::default() };
                GemmExecutor::new().gemm(output, a, b, options).ok()
            }
            Weights::Int8(weights) => weights.multiply_add(input, &self.bias, output),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::encoder::dot;
    use crate::encoder::int8::BLOCK;

    /// Rows of very different sizes, each with an outlier, as BERT's activations have.
    fn random_rows(random: &mut fastrand::Rng, rows: usize, width: usize) -> Vec<f32> {
        let mut values = Vec::new();
        for _ in 0..rows {
            let size = 10_f32.powi(random.i32(-2..3));
            let outlier = random.usize(..width);
            for column in 0..width {
                let factor = if column == outlier { 20.0 } else { 1.0 };
                values.push(size * factor * (random.f32() - 0.5));
            }
        }
        values
    }

    proptest! {
        #![proptest_config(crate::seeded(16))]

        #[test]
        fn int8_is_close_to_f32(seed: u64, tokens in 1..15_usize, blocks in 1..4_usize) {
            let mut random = fastrand::Rng::with_seed(seed);
            let inputs = blocks * BLOCK;
            let outputs = 32;
            let weights = random_rows(&mut random, outputs, inputs);
            let input = random_rows(&mut random, tokens, inputs);
            let bias = random_rows(&mut random, 1, outputs);
            let residual = random_rows(&mut random, tokens, outputs);
            let [exact, quantized] = [Precision::F32, Precision::Int8].map(|precision| {
                let mut output = residual.clone();
                Linear::new(&weights, bias.clone(), precision).add(&input, &mut output).unwrap();
                output
            });
            let length = |row: &[f32]| dot(row, row).sqrt();
            for (token, row) in input.chunks(inputs).enumerate() {
                for (output, weights) in weights.chunks(inputs).enumerate() {
                    let at = token * outputs + output;
                    let tolerance = 0.007 * length(row) * length(weights) + 1e-6 * exact[at].abs();
                    prop_assert!((exact[at] - quantized[at]).abs() <= tolerance);
                }
            }
        }
    }

    #[test]
    fn in_int8_zeros_give_the_bias_and_corrupt_weights_are_not_hidden() {
        let mut weights = vec![0.5; 16 * BLOCK];
        weights[0] = f32::NAN;
        weights[BLOCK] = f32::INFINITY;
        let layer = Linear::new(&weights, vec![2.0; 16], Precision::Int8);
        let output = layer.apply(&[0.0; BLOCK]).unwrap();
        assert!(!output[0].is_finite() && !output[1].is_finite());
        assert_eq!(output[2..], [2.0; 14]);
    }
}
