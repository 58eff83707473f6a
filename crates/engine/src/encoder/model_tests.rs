//! A whole model that is just large enough for int8, with random weights.

use std::path::Path;

use serde_json::{Map, json};

use super::model::{Encoder, ModelFiles};
use super::precision::Precision;
use super::settings::EncoderConfig;

fn weights(width: usize) -> Vec<u8> {
    let mut tensors = Vec::new();
    for table in ["word", "position", "token_type"] {
        tensors.push((format!("embeddings.{table}_embeddings.weight"), 64));
    }
    let parts = "attention.self.query attention.self.key attention.self.value attention.output.dense attention.output.LayerNorm intermediate.dense output.dense output.LayerNorm";
    let layer = parts.split(' ').map(|part| format!("encoder.layer.0.{part}"));
    for name in layer.chain(["embeddings.LayerNorm".into()]) {
        let rows = if name.ends_with("Norm") { 1 } else { width };
        tensors.extend([(format!("{name}.weight"), rows), (format!("{name}.bias"), 1)]);
    }
    let mut header = Map::new();
    let mut data = Vec::new();
    let mut random = fastrand::Rng::with_seed(1);
    for (name, rows) in tensors {
        let start = data.len();
        let mean = if name.ends_with("Norm.weight") { 1.0 } else { 0.0 };
        for _ in 0..rows * width {
            data.extend((mean + (random.f32() - 0.5) / 4.0).to_le_bytes());
        }
        let offsets = [start, data.len()];
        header
            .insert(name, json!({"dtype": "F32", "shape": [rows, width], "data_offsets": offsets}));
    }
    let header = json!(header).to_string();
    [&(header.len() as u64).to_le_bytes(), header.as_bytes(), &data].concat()
}

fn encoder(width: usize, precision: Precision) -> Encoder {
    let config = json!({"model_type": "bert", "hidden_size": width, "intermediate_size": width,
        "num_attention_heads": 2, "num_hidden_layers": 1});
    let tokenizer = json!({"pre_tokenizer": {"type": "Whitespace"},
        "model": {"type": "WordLevel", "unk_token": "red", "vocab": {"red": 0, "door": 1}}});
    let files: ModelFiles =
        [config.to_string().into(), tokenizer.to_string().into(), weights(width)];
    Encoder::new(&files, EncoderConfig::for_default_model(), precision, Path::new("model")).unwrap()
}

#[test]
fn int8_is_close_to_f32_and_is_cached_apart() {
    let exact = encoder(128, Precision::F32);
    let quantized = encoder(128, Precision::Int8);
    assert_ne!(exact.fingerprint, quantized.fingerprint);
    for text in ["door".into(), "red door ".repeat(27)] {
        let [a, b] = [&exact, &quantized].map(|encoder| encoder.embed_document(&text).unwrap());
        assert!(a != b && super::dot(&a, &b) > 0.999);
    }
}

#[test]
fn a_vector_does_not_depend_on_the_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| encoder(128, Precision::Int8).embed_document("red door red").unwrap())
    });
    assert_eq!(one, three);
}

#[test]
fn a_tiny_model_stays_in_f32() {
    assert_eq!(encoder(8, Precision::Int8).fingerprint, encoder(8, Precision::F32).fingerprint);
}
