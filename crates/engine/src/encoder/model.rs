//! A sentence-transformers model: text to a vector of unit length.

use std::path::Path;

use scp_base::cache::{DEFAULT_ENCODER_SHA256, ENCODER_FILES, sha256};
use scp_base::error::{Error, Result};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::bert::{Bert, Config};
use super::json::{self, JsonFile, unusable};
use super::modules::Step;
use super::pooling::Mode;
use super::precision::Precision;
use super::settings::{DEFAULT_MAX_TOKENS, EncoderConfig};
use super::tokenizer::Tokenizer;

/// The contents of [`ENCODER_FILES`]: the configuration, the tokenizer and the weights.
pub type ModelFiles = [Vec<u8>; 3];

pub struct Encoder {
    tokenizer: Tokenizer,
    bert: Bert,
    settings: EncoderConfig,
    width: usize,
    /// Differs between encoders that give documents different vectors.
    pub fingerprint: u64,
}

impl Encoder {
    pub fn load(folder: &Path) -> Result<Self> {
        let precision = Precision::from_env()?;
        let (mut settings, folder) = EncoderConfig::read(folder)?;
        let files = read_files(&folder)?;
        // Our own download has no file that gives the length, and may be named as a folder too.
        if settings.max_tokens.is_none() && sha256(&files[2]) == DEFAULT_ENCODER_SHA256[2] {
            settings.max_tokens = Some(DEFAULT_MAX_TOKENS);
        }
        Self::new(&files, settings, precision, &folder)
    }

    /// `folder` names the files in errors.
    pub fn new(
        files: &ModelFiles,
        settings: EncoderConfig,
        precision: Precision,
        folder: &Path,
    ) -> Result<Self> {
        let [config_path, tokenizer_path, weights_path] =
            ENCODER_FILES.map(|name| folder.join(name));
        let config = Config::read(&JsonFile::parse(&config_path, &files[0])?)?;
        let precision = if config.supports_int8() { precision } else { Precision::F32 };
        let (tokenizer, bert) = rayon::join(
            || Tokenizer::parse(&tokenizer_path, &files[1], &settings),
            || {
                Bert::load(&config, &files[2], precision)
                    .map_err(|cause| unusable(&weights_path, cause))
            },
        );
        let mut tokenizer = tokenizer?;
        let bert = bert?;
        let max_tokens = settings.max_tokens.unwrap_or(usize::MAX).min(bert.max_tokens());
        tokenizer.truncate_to(max_tokens).map_err(|cause| unusable(&tokenizer_path, cause))?;
        let mut width = bert.width() * settings.pooling.len();
        for step in &settings.steps {
            if let Step::Dense(dense) = step {
                if dense.inputs != width {
                    let cause = format!("Dense has in_features {}, not {width}", dense.inputs);
                    return Err(unusable(folder, cause));
                }
                width = dense.outputs();
            }
        }
        Ok(Self {
            fingerprint: fingerprint(
                files,
                &settings,
                precision,
                max_tokens,
                tokenizer.adds_lowercase,
            ),
            width: width.min(settings.max_width.unwrap_or(width)),
            tokenizer,
            bert,
            settings,
        })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// How many tokens of a text it reads.
    pub fn max_tokens(&self) -> usize {
        self.tokenizer.max_tokens
    }

    pub fn is_for_english(&self) -> bool {
        self.tokenizer.is_for_english()
    }

    pub fn embed_query(&self, text: &str) -> Result<Vec<f32>> {
        self.embed(&self.settings.query_prompt, text)
    }

    pub fn embed_document(&self, text: &str) -> Result<Vec<f32>> {
        self.embed(&self.settings.document_prompt, text)
    }

    /// A text without a word means nothing, and gets all zeros.
    fn embed(&self, prompt: &str, text: &str) -> Result<Vec<f32>> {
        if text.trim_start().is_empty() {
            return Ok(vec![0.0; self.width]);
        }
        // White space after a prompt may be what separates the text from it.
        let ids =
            self.tokenizer.ids(prompt, if prompt.is_empty() { text.trim_start() } else { text })?;
        if ids.is_empty() {
            return Ok(vec![0.0; self.width]);
        }
        let states = self
            .bert
            .run(&ids)
            .ok_or_else(|| Error::data("the encoder's tokenizer does not fit its model"))?;
        let skips_prompt = self.settings.skips_prompt && !prompt.is_empty();
        let skipped = if skips_prompt { self.tokenizer.prompt_length(prompt)? } else { 0 };
        let mut vector = self.pool(&states, skipped);
        for step in &self.settings.steps {
            match step {
                Step::Dense(dense) => vector = dense.apply(&vector),
                Step::Normalize => normalize(&mut vector)?,
            }
        }
        vector.truncate(self.width);
        normalize(&mut vector)?;
        Ok(vector)
    }

    fn pool(&self, states: &[f32], skipped: usize) -> Vec<f32> {
        // Dividing before normalizing would only round differently from cached vectors.
        let scale_matters = self.settings.pooling.len() > 1 || !self.settings.steps.is_empty();
        let mut vector = Vec::new();
        for mode in &self.settings.pooling {
            let (pooled, divisor) = mode.pool(states, self.bert.width(), skipped);
            let divisor = if scale_matters { divisor } else { 1.0 };
            vector.extend(pooled.iter().map(|value| value / divisor));
        }
        vector
    }
}

pub fn read_files(folder: &Path) -> Result<ModelFiles> {
    let read = |number: usize| json::read(&folder.join(ENCODER_FILES[number]));
    Ok([read(0)?, read(1)?, read(2)?])
}

fn normalize(vector: &mut [f32]) -> Result<()> {
    let length = super::dot(vector, vector).sqrt();
    if !length.is_finite() {
        return Err(Error::data("the encoder gave a vector with NaN or infinite values")
            .with_hint("its weights are probably corrupt; get the model again"));
    }
    for value in vector {
        *value = if length.is_normal() { *value / length } else { 0.0 };
    }
    Ok(())
}

/// EncoderConfig that release 0.1 did not know count only if they are in use. Its cached vectors are
/// therefore found where they were right, and only there.
fn fingerprint(
    files: &ModelFiles,
    settings: &EncoderConfig,
    precision: Precision,
    max_tokens: usize,
    lowercases: bool,
) -> u64 {
    let mut parts = Vec::new();
    if !matches!(settings.pooling[..], [Mode::Mean | Mode::MeanSqrtLength | Mode::Cls])
        || !settings.steps.is_empty()
    {
        parts.extend(settings.pooling.iter().map(|mode| format!("pooling {}", mode.name())));
    }
    for step in &settings.steps {
        parts.push(match step {
            Step::Dense(dense) => format!("dense {}", dense.fingerprint),
            Step::Normalize => "normalize".into(),
        });
    }
    if !settings.document_prompt.is_empty() {
        parts.push(format!("prompt {} {}", settings.skips_prompt, settings.document_prompt));
    }
    if lowercases {
        parts.push("lowercase".into());
    }
    parts.extend(settings.max_width.map(|width| format!("width {width}")));
    if precision == Precision::Int8 {
        // Raise the number when the quantization changes.
        parts.push("int8 1".into());
    }
    let seed = (max_tokens * 2 + usize::from(settings.pooling == [Mode::Cls])) as u64;
    let all = files.iter().map(Vec::as_slice).chain(parts.iter().map(String::as_bytes));
    all.fold(seed, |seed, bytes| xxh3_64_with_seed(bytes, seed))
}
