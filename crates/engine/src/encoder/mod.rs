//! A sentence encoder: text to a vector.

mod approximations;
mod attention;
mod bert;
mod dense;
mod fused_attention;
mod int8;
mod json;
mod linear;
mod model;
#[cfg(test)]
mod model_tests;
mod modules;
mod pooling;
mod precision;
mod settings;
mod simd;
mod tensors;
mod tokenizer;

pub use json::unusable;
pub use model::{Encoder, ModelFiles, read_files};
pub use precision::Precision;
use scp_base::cache::ENCODER_FILES;
pub use settings::EncoderConfig;

pub const WEIGHTS: &str = ENCODER_FILES[2];

/// In eight lanes, which the compiler may not choose by itself since it changes the rounding.
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut lanes = [0.0; 8];
    for (a, b) in a.chunks(8).zip(b.chunks(8)) {
        for (lane, (a, b)) in lanes.iter_mut().zip(a.iter().zip(b)) {
            *lane += a * b;
        }
    }
    lanes.iter().sum()
}
