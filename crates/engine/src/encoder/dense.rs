//! sentence-transformers' `Dense` module: a linear layer and an activation, after pooling.

use std::path::Path;

use scp_base::error::Result;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::json::{self, JsonFile};
use super::tensors::Tensors;
use super::{WEIGHTS, dot};

pub struct Dense {
    pub inputs: usize,
    /// A row for each output.
    weights: Vec<f32>,
    bias: Vec<f32>,
    activation: fn(f32) -> f32,
    pub fingerprint: u64,
}

impl Dense {
    pub fn load(folder: &Path) -> Result<Self> {
        let config_path = folder.join("config.json");
        let weights_path = folder.join(WEIGHTS);
        let config_bytes = json::read(&config_path)?;
        let config = JsonFile::parse(&config_path, &config_bytes)?;
        check_module(&config, &["in_features", "out_features", "bias", "activation_function"])?;
        let inputs = config.require("in_features")?;
        let outputs = config.require("out_features")?;
        let class = config.get("activation_function")?.unwrap_or(String::from("torch.nn.Tanh"));
        let name = class.strip_prefix("torch.nn.").and_then(|name| name.rsplit('.').next());
        let activation: fn(f32) -> f32 = match name {
            Some("Identity") => |value| value,
            Some("Tanh") => f32::tanh,
            Some("ReLU") => |value| if value < 0.0 { 0.0 } else { value },
            _ => return Err(config.unsupported("activation_function")),
        };
        let bytes = json::read(&weights_path)?;
        let unusable = |cause| json::unusable(&weights_path, cause);
        let tensors = Tensors::parse(&bytes).map_err(unusable)?;
        let weights = tensors.get("linear.weight", Some(outputs), inputs).map_err(unusable)?;
        let bias = if config.get("bias")?.unwrap_or(true) {
            tensors.get("linear.bias", Some(1), outputs).map_err(unusable)?
        } else {
            vec![0.0; outputs]
        };
        let fingerprint = xxh3_64_with_seed(&bytes, xxh3_64(&config_bytes));
        Ok(Self { inputs, weights, bias, activation, fingerprint })
    }

    pub fn outputs(&self) -> usize {
        self.bias.len()
    }

    pub fn apply(&self, vector: &[f32]) -> Vec<f32> {
        let rows = self.weights.chunks(self.inputs).zip(&self.bias);
        rows.map(|(row, bias)| (self.activation)(dot(row, vector) + bias)).collect()
    }
}

/// Fails unless a module works on the pooled vector, and has no settings but `keys`.
pub fn check_module(config: &JsonFile, keys: &[&str]) -> Result<()> {
    let ends = ["module_input_name", "module_output_name"];
    for key in ends {
        config.allow_only(key, "sentence_embedding")?;
    }
    config.allow_keys(&[keys, &ends].concat())
}
