//! How a model wants to be run, read as sentence-transformers reads it. A setting that would
//! change the vectors is either followed or refused by name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use scp_base::error::Result;
use serde_json::{Value, json};

use super::json::{self, JsonFile};
use super::modules::{Modules, Step};
use super::pooling::{self, Mode};

/// What all-MiniLM-L6-v2 takes. Its tokenizer file says 128, which its own library overrides too.
pub const DEFAULT_MAX_TOKENS: usize = 256;
/// The first of these that exists is read.
const TRANSFORMER_CONFIGS: [&str; 7] =
    ["bert", "roberta", "distilbert", "camembert", "albert", "xlm-roberta", "xlnet"];

#[derive(Default)]
pub struct EncoderConfig {
    pub max_tokens: Option<usize>,
    pub lowercases: bool,
    /// `tokenizer_config.json`, which `tokenizer.json` must agree with.
    pub tokenizer_config: Option<JsonFile>,
    pub query_prompt: String,
    pub document_prompt: String,
    /// Whether the tokens of a prompt are left out of the pooling.
    pub skips_prompt: bool,
    pub pooling: Vec<Mode>,
    /// Without a last `Normalize`, since every vector ends with unit length.
    pub steps: Vec<Step>,
    /// How many of the vector's first numbers are kept.
    pub max_width: Option<usize>,
}

impl EncoderConfig {
    /// The settings of all-MiniLM-L6-v2.
    pub fn for_default_model() -> Self {
        Self { max_tokens: Some(DEFAULT_MAX_TOKENS), pooling: vec![Mode::Mean], ..Self::default() }
    }

    /// Also returns the folder with the weights and the tokenizer.
    pub fn read(folder: &Path) -> Result<(Self, PathBuf)> {
        let Modules { transformer, pooling, steps } = Modules::read(folder)?;
        let mut settings = Self {
            pooling: pooling::read_modes(&pooling)?,
            skips_prompt: pooling.get("include_prompt")? == Some(false),
            steps,
            ..Self::default()
        };
        settings.read_transformer(&transformer)?;
        let model = JsonFile::read_optional(&folder.join("config_sentence_transformers.json"))?;
        model.allow_only("model_type", "SentenceTransformer")?;
        settings.read_prompts(&model)?;
        settings.read_similarity(&model)?;
        // Releases of sentence-transformers disagree on which token is then the first.
        let has_prompt = !settings.query_prompt.is_empty() || !settings.document_prompt.is_empty();
        if has_prompt && settings.skips_prompt && settings.pooling.contains(&Mode::Cls) {
            return Err(pooling.unusable("include_prompt = false is not supported with cls"));
        }
        Ok((settings, transformer))
    }

    fn read_transformer(&mut self, folder: &Path) -> Result<()> {
        let adapter = folder.join("adapter_config.json");
        if json::is_present(&adapter) {
            return Err(json::unusable(&adapter, "adapters are not supported"));
        }
        let paths =
            TRANSFORMER_CONFIGS.map(|name| folder.join(format!("sentence_{name}_config.json")));
        let path = paths.iter().find(|path| json::is_present(path)).unwrap_or(&paths[0]);
        let config = JsonFile::read_optional(path)?;
        let text_only =
            json!({"text": {"method": "forward", "method_output_name": "last_hidden_state"}});
        config.allow_only("modality_config", text_only)?;
        config.allow_only("transformer_task", "feature-extraction")?;
        config.allow_only("module_output_name", "token_embeddings")?;
        config.allow_keys(&[
            "modality_config",
            "transformer_task",
            "module_output_name",
            "max_seq_length",
            "do_lower_case",
            "tokenizer_args",
            "processor_kwargs",
            "unpad_inputs",
        ])?;
        self.lowercases = config.get("do_lower_case")? == Some(true);

        let tokenizer = JsonFile::read_optional(&folder.join("tokenizer_config.json"))?;
        tokenizer.allow_only("truncation_side", "right")?;
        for key in ["processor_kwargs", "tokenizer_args"] {
            let arguments = config.section(key)?;
            arguments.allow_keys(&["model_max_length"])?;
            self.read_max_tokens(&arguments, "model_max_length")?;
        }
        self.read_max_tokens(&config, "max_seq_length")?;
        self.read_max_tokens(&tokenizer, "model_max_length")?;
        self.tokenizer_config = Some(tokenizer);
        Ok(())
    }

    /// The first length that is found counts. "No limit" is written as 1e30.
    fn read_max_tokens(&mut self, file: &JsonFile, key: &str) -> Result<()> {
        if self.max_tokens.is_none()
            && let Some(length) = file.get::<f64>(key)?
        {
            if length < 3.0 || length.fract() != 0.0 {
                return Err(file.unsupported(key));
            }
            self.max_tokens = Some(length as usize);
        }
        Ok(())
    }

    /// As `encode_query` and `encode_document` choose them, or else as `encode` does.
    fn read_prompts(&mut self, model: &JsonFile) -> Result<()> {
        let prompts: HashMap<String, Option<String>> = model.get("prompts")?.unwrap_or_default();
        let first_of = |names: &[&str]| {
            let mut texts = names.iter().filter_map(|&name| prompts.get(name)?.clone());
            texts.find(|text| !text.is_empty()).unwrap_or_default()
        };
        self.query_prompt = first_of(&["query"]);
        self.document_prompt = first_of(&["document", "passage", "corpus"]);
        if let Some(name) = model.get::<String>("default_prompt_name")? {
            if !prompts.contains_key(&name) {
                return Err(model.unusable(format!("default_prompt_name {name:?} is no prompt")));
            }
            if self.query_prompt.is_empty() && self.document_prompt.is_empty() {
                self.query_prompt = first_of(&[&name]);
                self.document_prompt = first_of(&[&name]);
            }
        }
        Ok(())
    }

    /// We rank by cosine. Dot product and Euclidean distance agree with it only at unit length.
    fn read_similarity(&mut self, model: &JsonFile) -> Result<()> {
        self.max_width = model.get("truncate_dim")?;
        if self.max_width == Some(0) {
            return Err(model.unsupported("truncate_dim"));
        }
        let mut has_unit_length = false;
        while self.steps.pop_if(|step| matches!(step, Step::Normalize)).is_some() {
            has_unit_length = self.max_width.is_none();
        }
        match model.get::<Value>("similarity_fn_name")?.as_ref().map(Value::as_str) {
            None | Some(Some("cosine")) => Ok(()),
            Some(Some("dot" | "dot_product" | "euclidean")) if has_unit_length => Ok(()),
            _ => Err(model.unsupported("similarity_fn_name")),
        }
    }
}
