//! `modules.json`: the stages of a sentence-transformers model.

use std::fs;
use std::path::{Path, PathBuf};

use scp_base::error::Result;
use serde::Deserialize;

use super::dense::{Dense, check_module};
use super::json::{self, JsonFile};

/// A stage after pooling.
pub enum Step {
    Dense(Dense),
    Normalize,
}

pub struct Modules {
    /// The folder with the weights and the tokenizer.
    pub transformer: PathBuf,
    pub pooling: JsonFile,
    pub steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Module {
    #[serde(rename = "type")]
    class: String,
    #[serde(default)]
    path: String,
}

impl Modules {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join("modules.json");
        if !json::is_present(&path) {
            return Self::unlisted(folder);
        }
        let modules: Vec<Module> = serde_json::from_slice(&json::read(&path)?)
            .map_err(|cause| json::unusable(&path, cause))?;
        let mut transformer = None;
        let mut pooling = None;
        let mut steps = Vec::new();
        for (position, module) in modules.iter().enumerate() {
            let folder = folder.join(&module.path);
            let config = folder.join("config.json");
            // The package that holds a class has changed between releases.
            let class = module.class.strip_prefix("sentence_transformers.");
            match (position, class.and_then(|class| class.rsplit('.').next())) {
                (0, Some("Transformer")) => transformer = Some(folder),
                (1, Some("Pooling")) => pooling = Some(JsonFile::read(&config)?),
                (2.., Some("Dense")) => steps.push(Step::Dense(Dense::load(&folder)?)),
                (2.., Some("Normalize")) => {
                    if !module.path.is_empty() {
                        check_module(&JsonFile::read_optional(&config)?, &[])?;
                    }
                    steps.push(Step::Normalize);
                }
                _ => {
                    let cause = format!(
                        "module {position} is {}; only Transformer, then Pooling, then Dense and Normalize are supported",
                        module.class
                    );
                    return Err(json::unusable(&path, cause));
                }
            }
        }
        match (transformer, pooling) {
            (Some(transformer), Some(pooling)) => Ok(Self { transformer, pooling, steps }),
            _ => Err(json::unusable(&path, "it lists no Pooling module")),
        }
    }

    /// A plain BERT model, or a partial copy. Further stages cannot be guessed from their folders.
    fn unlisted(folder: &Path) -> Result<Self> {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_stage = name.split_once('_').is_some_and(|(position, class)| {
                position.parse::<u8>().is_ok() && class != "Normalize" && name != "1_Pooling"
            });
            if is_stage && entry.path().is_dir() {
                return Err(json::unusable(folder, format!("it has {name} but no modules.json")));
            }
        }
        let pooling = JsonFile::read_optional(&folder.join("1_Pooling/config.json"))?;
        Ok(Self { transformer: folder.to_owned(), pooling, steps: Vec::new() })
    }
}
