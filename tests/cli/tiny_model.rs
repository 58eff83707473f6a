//! A BERT of one layer, eight words and eight positions.

use serde_json::{Map, Value, json};

use crate::support::Scratch;

const WORDS: [&str; 8] = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "red", "door", "blue", "kettle"];

pub fn config() -> Value {
    json!({"model_type": "bert", "hidden_act": "gelu", "hidden_size": 8, "intermediate_size": 8,
        "num_attention_heads": 2, "num_hidden_layers": 1, "layer_norm_eps": 1e-12})
}

pub fn tokenizer() -> Value {
    json!({"version": "1.0", "added_tokens": [], "pre_tokenizer": {"type": "BertPreTokenizer"},
        "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 2], "sep": ["[SEP]", 3]},
        "model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##", "max_input_chars_per_word": 100,
            "vocab": WORDS.iter().enumerate().map(|(id, word)| (word.to_string(), json!(id))).collect::<Map<_, _>>()}})
}

/// `value` gives the bytes of each number in turn, from the name of its tensor.
pub fn safetensors(
    tensors: &[(String, Vec<usize>)],
    dtype: &str,
    mut value: impl FnMut(&str) -> Vec<u8>,
) -> Vec<u8> {
    let mut header = Map::new();
    let mut data = Vec::new();
    for (name, shape) in tensors {
        let start = data.len();
        for _ in 0..shape.iter().product::<usize>() {
            data.extend(value(name));
        }
        let tensor = json!({"dtype": dtype, "shape": shape, "data_offsets": [start, data.len()]});
        header.insert(name.clone(), tensor);
    }
    let header = json!(header).to_string();
    [&(header.len() as u64).to_le_bytes(), header.as_bytes(), &data].concat()
}

/// The names and shapes of the model's tensors.
pub fn tensors() -> Vec<(String, Vec<usize>)> {
    let mut tensors = Vec::new();
    for table in ["word", "position", "token_type"] {
        tensors.push((format!("embeddings.{table}_embeddings.weight"), vec![8, 8]));
    }
    let parts = "attention.self.query attention.self.key attention.self.value attention.output.dense attention.output.LayerNorm intermediate.dense output.dense output.LayerNorm";
    let layer = parts.split(' ').map(|part| format!("encoder.layer.0.{part}"));
    for name in layer.chain(["embeddings.LayerNorm".into()]) {
        let shape = if name.ends_with("Norm") { vec![8] } else { vec![8, 8] };
        tensors.extend([(format!("{name}.weight"), shape), (format!("{name}.bias"), vec![8])]);
    }
    tensors
}

pub fn random_weights() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    safetensors(&tensors(), "F32", |_| (random.f32() - 0.5).to_le_bytes().into())
}

/// Writes the model, with random weights, to the folder `model`.
pub fn write(scratch: &Scratch) -> &Scratch {
    scratch
        .write("model/config.json", config().to_string())
        .write("model/tokenizer.json", tokenizer().to_string())
        .write("model/model.safetensors", random_weights())
}
