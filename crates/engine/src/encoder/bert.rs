//! BERT's layers, from safetensors weights.
//!
//! One text runs at a time, without padding, so a vector never depends on its neighbours in a batch.

use rayon::prelude::*;
use rten_simd::{SimdOp, SimdUnaryOp};
use rten_vecmath::{Gelu, Normalize, NormalizeOptions, Sum, SumSquareSub};

use super::approximations::FastGelu;
use super::json::JsonFile;
use super::linear::Linear;
use super::precision::Precision;
use super::tensors::Tensors;
use super::{attention, fused_attention, int8};

/// So few that their widest activations stay in the second-level cache.
const TOKENS_AT_ONCE: usize = 36;

/// The part of `config.json` that shapes the model.
pub struct Config {
    hidden_size: usize,
    intermediate_size: usize,
    num_attention_heads: usize,
    num_hidden_layers: usize,
    layer_norm_eps: f32,
}

impl Config {
    /// Refuses the variants of BERT that have the same tensors but compute something else.
    pub fn read(file: &JsonFile) -> scp_base::error::Result<Self> {
        if file.require::<String>("model_type")? != "bert" {
            return Err(file.unsupported("model_type"));
        }
        file.allow_only("hidden_act", "gelu")?;
        file.allow_only("position_embedding_type", "absolute")?;
        for key in ["is_decoder", "auto_map", "quantization_config"] {
            file.allow_only(key, false)?;
        }
        let config = Self {
            hidden_size: file.require("hidden_size")?,
            intermediate_size: file.require("intermediate_size")?,
            num_attention_heads: file.require("num_attention_heads")?,
            num_hidden_layers: file.require("num_hidden_layers")?,
            layer_norm_eps: file.get("layer_norm_eps")?.unwrap_or(1e-12),
        };
        if config.hidden_size == 0 || !config.hidden_size.is_multiple_of(config.num_attention_heads)
        {
            return Err(file.unusable("hidden_size is not a multiple of num_attention_heads"));
        }
        Ok(config)
    }

    /// The fast kernels work on whole blocks. A model that has none is too small to need them.
    pub fn supports_int8(&self) -> bool {
        let head_size = self.hidden_size / self.num_attention_heads;
        self.hidden_size.is_multiple_of(int8::BLOCK)
            && self.intermediate_size.is_multiple_of(int8::BLOCK)
            && head_size.is_multiple_of(fused_attention::ROWS)
    }
}

pub struct Bert {
    width: usize,
    heads: usize,
    precision: Precision,
    words: Vec<f32>,
    positions: Vec<f32>,
    /// The embedding of the first token type, which all our tokens have.
    segment: Vec<f32>,
    norm: LayerNorm,
    layers: Vec<Layer>,
}

struct Layer {
    /// To the query, the key and the value, side by side.
    project: Linear,
    attended: Linear,
    attended_norm: LayerNorm,
    expand: Linear,
    contract: Linear,
    output_norm: LayerNorm,
}

struct LayerNorm {
    scale: Vec<f32>,
    bias: Vec<f32>,
    epsilon: f32,
}

struct Weights<'a> {
    tensors: Tensors<'a>,
    config: &'a Config,
    precision: Precision,
}

impl Bert {
    pub fn load(config: &Config, safetensors: &[u8], precision: Precision) -> Result<Self, String> {
        let width = config.hidden_size;
        let heads = config.num_attention_heads;
        let weights = Weights { tensors: Tensors::parse(safetensors)?, config, precision };
        let table = |name| {
            weights.tensors.get(&format!("embeddings.{name}_embeddings.weight"), None, width)
        };
        let mut segment = table("token_type")?;
        segment.truncate(width);
        let words = table("word")?;
        let positions = table("position")?;
        let norm = weights.norm("embeddings")?;
        // The first bad layer gives the error. With more layers than tensors, one is sure to be bad.
        let numbers = (0..config.num_hidden_layers.min(weights.tensors.len())).into_par_iter();
        let layers: Vec<_> = numbers.map(|number| weights.layer(number)).collect();
        let layers = layers.into_iter().collect::<Result<_, _>>()?;
        Ok(Self { width, heads, precision, words, positions, segment, norm, layers })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn max_tokens(&self) -> usize {
        self.positions.len() / self.width
    }

    /// The last layer's vector for each token, end to end; `None` for ids or a length that it lacks.
    pub fn run(&self, ids: &[usize]) -> Option<Vec<f32>> {
        let mut states = Vec::with_capacity(ids.len() * self.width);
        for (position, &id) in ids.iter().enumerate() {
            let word = self.words.chunks(self.width).nth(id)?;
            let position = self.positions.chunks(self.width).nth(position)?;
            states.extend(
                word.iter()
                    .zip(&self.segment)
                    .zip(position)
                    .map(|((word, segment), position)| word + segment + position),
            );
        }
        self.norm.apply(&mut states);
        for layer in &self.layers {
            let mixed = self.attend(&layer.project.apply(&states)?)?;
            let batch = match self.precision {
                Precision::F32 => states.len().max(1),
                Precision::Int8 => TOKENS_AT_ONCE * self.width,
            };
            for (mixed, states) in mixed.chunks(batch).zip(states.chunks_mut(batch)) {
                self.feed_forward(layer, mixed, states)?;
            }
        }
        Some(states)
    }

    /// All that follows attention in a layer. Here each token is on its own.
    fn feed_forward(&self, layer: &Layer, mixed: &[f32], states: &mut [f32]) -> Option<()> {
        layer.attended.add(mixed, states)?;
        layer.attended_norm.apply(states);
        let mut expanded = layer.expand.apply(states)?;
        match self.precision {
            Precision::F32 => Gelu {}.map_mut(&mut expanded),
            Precision::Int8 => FastGelu.map_mut(&mut expanded),
        }
        layer.contract.add(&expanded, states)?;
        layer.output_norm.apply(states);
        Some(())
    }

    fn attend(&self, projected: &[f32]) -> Option<Vec<f32>> {
        match self.precision {
            Precision::F32 => attention::attend(projected, self.width, self.heads),
            Precision::Int8 => Some(fused_attention::attend(projected, self.width, self.heads)),
        }
    }
}

impl LayerNorm {
    fn apply(&self, states: &mut [f32]) {
        for state in states.chunks_mut(self.scale.len()) {
            let mean = Sum::new(state).dispatch() / state.len() as f32;
            let variance = SumSquareSub::new(state, mean).dispatch() / state.len() as f32;
            let element_scale = Some(&self.scale[..]);
            let element_bias = Some(&self.bias[..]);
            let scale = (variance + self.epsilon).sqrt().recip();
            Normalize::new_mut(
                state,
                NormalizeOptions {
                    pre_scale_bias: mean,
                    scale,
                    element_scale,
                    bias: 0.0,
                    element_bias,
                },
            )
            .dispatch();
        }
    }
}

impl Weights<'_> {
    /// One layer with the outputs of all that are named, each of which has `outputs`.
    fn linear(&self, names: &[String], inputs: usize, outputs: usize) -> Result<Linear, String> {
        let mut weights = Vec::new();
        let mut bias = Vec::new();
        for name in names {
            weights.extend(self.tensors.get(&format!("{name}.weight"), Some(outputs), inputs)?);
            bias.extend(self.tensors.get(&format!("{name}.bias"), Some(1), outputs)?);
        }
        Ok(Linear::new(&weights, bias, self.precision))
    }

    fn norm(&self, name: &str) -> Result<LayerNorm, String> {
        let part = |part| {
            self.tensors.get(&format!("{name}.LayerNorm.{part}"), Some(1), self.config.hidden_size)
        };
        Ok(LayerNorm {
            scale: part("weight")?,
            bias: part("bias")?,
            epsilon: self.config.layer_norm_eps,
        })
    }

    fn layer(&self, number: usize) -> Result<Layer, String> {
        let width = self.config.hidden_size;
        let inner = self.config.intermediate_size;
        let named = |part| format!("encoder.layer.{number}.{part}");
        let projections = ["attention.self.query", "attention.self.key", "attention.self.value"];
        Ok(Layer {
            project: self.linear(&projections.map(named), width, width)?,
            attended: self.linear(&[named("attention.output.dense")], width, width)?,
            attended_norm: self.norm(&named("attention.output"))?,
            expand: self.linear(&[named("intermediate.dense")], width, inner)?,
            contract: self.linear(&[named("output.dense")], inner, width)?,
            output_norm: self.norm(&named("output"))?,
        })
    }
}
