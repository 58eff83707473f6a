//! Text to the token ids that a model takes.

use std::path::Path;

use scp_base::error::{Error, Result};
use tokenizers::normalizers::{Lowercase, NormalizerWrapper, Sequence};
use tokenizers::{PostProcessor, TruncationParams};

use super::json::{JsonFile, unusable};
use super::settings::EncoderConfig;

/// Only the start of a long text is tokenized; this is ten times what a token takes.
const BYTES_PER_TOKEN: usize = 64;

pub struct Tokenizer {
    inner: tokenizers::Tokenizer,
    pub max_tokens: usize,
    /// Whether lower-casing had to be added to what `tokenizer.json` does.
    pub adds_lowercase: bool,
}

impl Tokenizer {
    pub fn parse(path: &Path, bytes: &[u8], settings: &EncoderConfig) -> Result<Self> {
        // Unlike `from_bytes`, this is not generic, so its large parser is not compiled again here.
        let json = str::from_utf8(bytes).map_err(|cause| unusable(path, cause))?;
        let mut inner: tokenizers::Tokenizer =
            json.parse().map_err(|cause| unusable(path, cause))?;
        inner.with_padding(None);
        let normalizer = inner.get_normalizer().cloned();
        let mut adds_lowercase = settings.lowercases;
        if let Some(NormalizerWrapper::BertNormalizer(bert)) = &normalizer {
            adds_lowercase &= !bert.lowercase;
            if let Some(config) = &settings.tokenizer_config {
                check_agreement(config, bert)?;
            }
        }
        if adds_lowercase {
            let all = [Lowercase.into()].into_iter().chain(normalizer).collect();
            inner.with_normalizer(Some(Sequence::new(all)));
        }
        Ok(Self { inner, max_tokens: usize::MAX, adds_lowercase })
    }

    pub fn truncate_to(&mut self, max_tokens: usize) -> Result<(), String> {
        let special =
            self.inner.get_post_processor().map_or(0, |processor| processor.added_tokens(false));
        if max_tokens <= special {
            return Err(format!("its {special} special tokens leave no room for text"));
        }
        self.max_tokens = max_tokens;
        let truncation = TruncationParams { max_length: max_tokens, ..TruncationParams::default() };
        self.inner.with_truncation(Some(truncation)).map(drop).map_err(|cause| cause.to_string())
    }

    pub fn ids(&self, prompt: &str, text: &str) -> Result<Vec<usize>> {
        let end = text.floor_char_boundary(self.max_tokens.saturating_mul(BYTES_PER_TOKEN));
        let encoding = self.encode(&[prompt, &text[..end]].concat())?;
        Ok(encoding.get_ids().iter().map(|&id| id as usize).collect())
    }

    /// Whether it has English words whole, and too few tokens to have those of other languages too.
    pub fn is_for_english(&self) -> bool {
        const MIN_MULTILINGUAL_TOKENS: usize = 50_000;
        let has = |word: &&str| self.inner.token_to_id(word).is_some();
        self.inner.get_vocab_size(false) < MIN_MULTILINGUAL_TOKENS
            && ["although", "government", "children"].iter().all(has)
    }

    /// With the special token before the prompt, and without the one after it.
    pub fn prompt_length(&self, prompt: &str) -> Result<usize> {
        let encoding = self.encode(prompt)?;
        Ok(encoding.len() - usize::from(encoding.get_special_tokens_mask().last() == Some(&1)))
    }

    fn encode(&self, text: &str) -> Result<tokenizers::Encoding> {
        self.inner
            .encode_fast(text, true)
            .map_err(|cause| Error::data(format!("the encoder cannot tokenize a text: {cause}")))
    }
}

/// Where the two files disagree, which one wins depends on the tokenizer's class in Python.
fn check_agreement(
    config: &JsonFile,
    bert: &tokenizers::normalizers::BertNormalizer,
) -> Result<()> {
    for (key, actual) in [
        ("do_lower_case", bert.lowercase),
        ("strip_accents", bert.strip_accents.unwrap_or(bert.lowercase)),
        ("tokenize_chinese_chars", bert.handle_chinese_chars),
    ] {
        if config.get(key)? == Some(!actual) {
            return Err(config.unusable(format!("{key} = {} contradicts tokenizer.json", !actual)));
        }
    }
    Ok(())
}
