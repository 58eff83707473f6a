//! The integer product by rten's kernels: for NEON, and for any other CPU without one of ours.

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_tensor::Matrix;

use super::PANEL;
use super::quantize::ZERO_POINT;

type Gemm = GemmExecutor<u8, i8, i32>;

pub struct PackedWeights {
    matrix: PackedBMatrix<i8>,
    inputs: usize,
    /// What the activations' zero point adds to each output.
    offsets: Vec<i32>,
}

/// Whether the CPU has VNNI in a form that rten uses. Only its kernels without it can saturate.
#[cfg(target_arch = "x86_64")]
pub fn has_dot_product_instruction() -> bool {
    !Gemm::new().may_saturate()
}

impl PackedWeights {
    pub fn new(weights: &[i8], inputs: usize) -> Self {
        let offset = |row: &[i8]| ZERO_POINT * row.iter().copied().map(i32::from).sum::<i32>();
        let matrix = Matrix::from_data([weights.len() / inputs, inputs], weights);
        Self {
            matrix: Gemm::new().prepack_b(matrix.transposed()),
            inputs,
            offsets: weights.chunks(inputs).map(offset).collect(),
        }
    }

    pub fn multiply(
        &self,
        input: &[u8],
        mut emit: impl FnMut(usize, usize, [i32; PANEL]),
    ) -> Option<()> {
        let rows = input.len() / self.inputs;
        let outputs = self.offsets.len();
        let a = GemmInputA::Unpacked(Matrix::from_data([rows, self.inputs], input));
        let b = GemmInputB::Packed(&self.matrix);
        let mut sums = vec![0; rows * outputs];
        Gemm::new().gemm(&mut sums, a, b, GemmOptions::default()).ok()?;
        for (row, sums) in sums.chunks_mut(outputs).enumerate() {
            for (sum, offset) in sums.iter_mut().zip(&self.offsets) {
                *sum -= offset;
            }
            for (panel, &sums) in sums.as_chunks().0.iter().enumerate() {
                emit(row, panel, sums);
            }
        }
        Some(())
    }
}
