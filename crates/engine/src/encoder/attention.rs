//! Multi-head self-attention, as it is defined.

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions};
use rten_simd::SimdOp;
use rten_tensor::Matrix;
use rten_vecmath::Softmax;

/// `projected` has a row for each token: its query, key and value, each of `width` numbers.
pub fn attend(projected: &[f32], width: usize, heads: usize) -> Option<Vec<f32>> {
    let tokens = projected.len() / (3 * width);
    let size = width / heads;
    let projected = Matrix::from_data([tokens, 3 * width], projected);
    let gemm = GemmExecutor::new();
    let multiply = |out: &mut [f32], a: Matrix<'_>, b: Matrix<'_>, alpha| {
        let options = GemmOptions { alpha, ..GemmOptions::default() };
        gemm.gemm(out, GemmInputA::Unpacked(a), GemmInputB::Unpacked(b), options).ok()
    };
    let mut attention = vec![0.0; tokens * tokens];
    let mut mixed = vec![0.0; tokens * size];
    let mut all = vec![0.0; tokens * width];
    for start in (0..width).step_by(size) {
        let [query, key, value] = [start, width + start, 2 * width + start]
            .map(|first| projected.slice((.., first..first + size)));
        multiply(&mut attention, query, key.transposed(), (size as f32).powf(-0.5))?;
        for row in attention.chunks_mut(tokens.max(1)) {
            Softmax::new_mut(row).dispatch();
        }
        multiply(&mut mixed, Matrix::from_data([tokens, tokens], &attention[..]), value, 1.0)?;
        for (all, head) in all.chunks_mut(width).zip(mixed.chunks(size)) {
            all[start..start + size].copy_from_slice(head);
        }
    }
    Some(all)
}
