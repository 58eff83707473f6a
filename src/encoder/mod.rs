//! A sentence encoder: text to a vector. The default one is downloaded on first use.

mod approximations;
mod attention;
mod bert;
mod dense;
mod download;
mod fused_attention;
mod hub;
mod int8;
mod json;
mod linear;
mod model;
#[cfg(test)]
mod model_tests;
mod modules;
mod pinned;
mod pooling;
mod precision;
mod settings;
mod simd;
mod tensors;
mod tokenizer;

use crate::cache::{Cache, ENCODER_FILES};
use crate::error::Result;
use crate::progress::Progress;
use hub::Hub;
pub use model::Encoder;
pub use pinned::DEFAULT_MODEL;
use precision::Precision;
use settings::Settings;

const WEIGHTS: &str = ENCODER_FILES[2];

pub fn default_encoder(cache: Option<&Cache>, progress: &dyn Progress) -> Result<Encoder> {
    // Read first, or a bad value would pass for a bad copy and start a download.
    let precision = Precision::from_env()?;
    DEFAULT_MODEL.load(cache, &Hub::from_env(), progress, |files, folder| {
        Encoder::new(files, Settings::of_default_model(), precision, folder)
    })
}

/// Where the default encoder is, if it needs no download.
pub fn default_encoder_folder() -> Option<std::path::PathBuf> {
    DEFAULT_MODEL.local_copy(Cache::from_env().ok()?.as_ref(), &Hub::from_env())
}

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
