//! A sentence-transformers model in a folder: text to a vector of unit length.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tokenizers::{Tokenizer, TruncationParams};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::bert::{Bert, Config};
use crate::error::{Error, IoContext, Result};

/// What a model's folder must hold.
pub const FILES: [&str; 3] = ["config.json", "tokenizer.json", "model.safetensors"];
/// What all-MiniLM-L6-v2 takes. Its tokenizer file says 128, which its own library overrides too.
const DEFAULT_MAX_TOKENS: usize = 256;
/// Only the start of a long text is tokenized; this is ten times what a token takes.
const BYTES_PER_TOKEN: usize = 64;

pub struct Encoder {
    tokenizer: Tokenizer,
    bert: Bert,
    max_tokens: usize,
    /// Whether a text is its first token's vector, and not the mean of all.
    pools_first: bool,
    /// Differs between encoders that give different vectors.
    pub fingerprint: u64,
}

impl Encoder {
    pub fn load(folder: &Path) -> Result<Self> {
        let advice = "--encoder takes the folder of a BERT sentence-transformers model, with config.json, tokenizer.json and model.safetensors";
        let read = |name: &str| {
            fs::read(folder.join(name))
                .reading(&folder.join(name))
                .map_err(|error| error.with_hint(advice))
        };
        let refuse = |name: &str, cause: String| {
            Error::data(format!("{} cannot be used: {cause}", folder.join(name).display()))
                .with_hint(advice)
        };
        let setting =
            |name, key| serde_json::from_slice::<Value>(&read(name).ok()?).ok()?.get(key).cloned();
        let files = [read(FILES[0])?, read(FILES[1])?, read(FILES[2])?];
        let config: Config = serde_json::from_slice(&files[0])
            .map_err(|cause| refuse(FILES[0], cause.to_string()))?;
        let (tokenizer, bert) = rayon::join(
            || Tokenizer::from_bytes(&files[1]).map_err(|cause| cause.to_string()),
            || Bert::load(&config, &files[2]),
        );
        let (mut tokenizer, bert) = (
            tokenizer.map_err(|cause| refuse(FILES[1], cause))?,
            bert.map_err(|cause| refuse(FILES[2], cause))?,
        );
        let max_tokens = setting("sentence_bert_config.json", "max_seq_length")
            .and_then(|length| length.as_u64());
        let max_tokens = max_tokens
            .map_or(DEFAULT_MAX_TOKENS, |length| length as usize)
            .max(3)
            .min(bert.max_tokens());
        let truncation = TruncationParams { max_length: max_tokens, ..TruncationParams::default() };
        tokenizer
            .with_padding(None)
            .with_truncation(Some(truncation))
            .map_err(|cause| refuse(FILES[1], cause.to_string()))?;
        let pools_first =
            setting("1_Pooling/config.json", "pooling_mode_cls_token") == Some(Value::Bool(true));
        let fingerprint =
            files.iter().fold((max_tokens * 2 + usize::from(pools_first)) as u64, |seed, file| {
                xxh3_64_with_seed(file, seed)
            });
        Ok(Self { tokenizer, bert, max_tokens, pools_first, fingerprint })
    }

    pub fn width(&self) -> usize {
        self.bert.width()
    }

    /// A text without a word means nothing, and gets all zeros.
    pub fn embed(&self, text: &str) -> Result<Vec<f32>> {
        let mut vector = vec![0.0; self.width()];
        let text = text.trim_start();
        if text.is_empty() {
            return Ok(vector);
        }
        let encoded = self.tokenizer.encode_fast(
            &text[..text.floor_char_boundary(self.max_tokens * BYTES_PER_TOKEN)],
            true,
        );
        let encoded = encoded
            .map_err(|cause| Error::data(format!("the encoder cannot tokenize a text: {cause}")))?;
        let ids: Vec<usize> = encoded.get_ids().iter().map(|&id| id as usize).collect();
        let states = self
            .bert
            .run(&ids)
            .ok_or_else(|| Error::data("the encoder's tokenizer does not fit its model"))?;
        for state in states.chunks(self.width()).take(if self.pools_first { 1 } else { ids.len() })
        {
            vector.iter_mut().zip(state).for_each(|(sum, value)| *sum += value);
        }
        let length = super::dot(&vector, &vector).sqrt();
        vector
            .iter_mut()
            .for_each(|value| *value = if length.is_normal() { *value / length } else { 0.0 });
        Ok(vector)
    }
}
