//! The vectors of a text's tokens to one vector, as sentence-transformers' `Pooling` module does.

use scp_base::error::Result;
use serde_json::Value;

use super::json::JsonFile;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mode {
    Cls,
    Max,
    Mean,
    MeanSqrtLength,
    /// Each token weighs as much as its position, counted from 1.
    WeightedMean,
    LastToken,
}

/// Each mode's name in `pooling_mode`, and its older key. Older keys are joined in this order.
const MODES: [(Mode, &str, &str); 6] = [
    (Mode::Cls, "cls", "pooling_mode_cls_token"),
    (Mode::Max, "max", "pooling_mode_max_tokens"),
    (Mode::Mean, "mean", "pooling_mode_mean_tokens"),
    (Mode::MeanSqrtLength, "mean_sqrt_len_tokens", "pooling_mode_mean_sqrt_len_tokens"),
    (Mode::WeightedMean, "weightedmean", "pooling_mode_weightedmean_tokens"),
    (Mode::LastToken, "lasttoken", "pooling_mode_lasttoken"),
];

/// The modes whose vectors are joined end to end.
pub fn read_modes(config: &JsonFile) -> Result<Vec<Mode>> {
    let keys =
        ["pooling_mode", "include_prompt", "embedding_dimension", "word_embedding_dimension"];
    config.allow_keys(&[&keys[..], &MODES.map(|(_, _, key)| key)].concat())?;
    let mut modes = Vec::new();
    let names = match config.get("pooling_mode")? {
        Some(Value::Array(names)) if !names.is_empty() => names,
        Some(name) => vec![name],
        None => {
            for (mode, _, key) in MODES {
                if config.get(key)? == Some(true) {
                    modes.push(mode);
                }
            }
            Vec::new()
        }
    };
    for name in names {
        let known = MODES.iter().find(|(_, known, _)| name == *known);
        modes.push(known.ok_or_else(|| config.unsupported("pooling_mode"))?.0);
    }
    Ok(if modes.is_empty() { vec![Mode::Mean] } else { modes })
}

impl Mode {
    pub fn name(self) -> &'static str {
        MODES.iter().find(|(mode, ..)| *mode == self).map_or("", |(_, name, _)| name)
    }

    /// Pools all but the first `skipped` tokens. The result is yet to be divided by the number
    /// that comes with it, which a caller that normalizes it at once can leave out.
    pub fn pool(self, states: &[f32], width: usize, skipped: usize) -> (Vec<f32>, f32) {
        let tokens = states.len() / width;
        let first = skipped.min(tokens.saturating_sub(1));
        let positions = match self {
            Self::Cls => 0..1,
            Self::LastToken => tokens.saturating_sub(1)..tokens,
            _ => first..tokens,
        };
        let start = if self == Self::Max { f32::NEG_INFINITY } else { 0.0 };
        let mut pooled = vec![start; width];
        let mut total_weight = 0.0_f32;
        for (position, state) in positions.clone().zip(states.chunks(width).skip(positions.start)) {
            let weight = if self == Self::WeightedMean { (position + 1) as f32 } else { 1.0 };
            total_weight += weight;
            for (pooled, &value) in pooled.iter_mut().zip(state) {
                *pooled =
                    if self == Self::Max { pooled.max(value) } else { *pooled + weight * value };
            }
        }
        let divisor = match self {
            Self::Max => 1.0,
            Self::MeanSqrtLength => total_weight.sqrt(),
            _ => total_weight,
        };
        (pooled, divisor)
    }
}
