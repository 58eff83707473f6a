//! A model's JSON files. Errors name the file and the key.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use scp_base::error::{Error, Result};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

const ADVICE: &str = "`encoder` takes the folder of a BERT sentence-transformers model, with config.json, tokenizer.json and model.safetensors";

pub struct JsonFile {
    path: PathBuf,
    pub values: Map<String, Value>,
}

impl JsonFile {
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let values = serde_json::from_slice(bytes).map_err(|cause| unusable(path, cause))?;
        Ok(Self { path: path.to_owned(), values })
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &read(path)?)
    }

    /// A file that is absent has no settings. One that is broken is an error.
    pub fn read_optional(path: &Path) -> Result<Self> {
        if is_present(path) { Self::read(path) } else { Self::parse(path, b"{}") }
    }

    /// `None` if the key is absent or null.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let value = self.values.get(key).unwrap_or(&Value::Null);
        serde::Deserialize::deserialize(value)
            .map_err(|cause| self.unusable(format!("{key}: {cause}")))
    }

    pub fn require<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        self.get(key)?.ok_or_else(|| self.unusable(format!("it has no {key}")))
    }

    /// Fails if `key` is set to anything but `supported`.
    pub fn allow_only(&self, key: &str, supported: impl Into<Value>) -> Result<()> {
        match self.values.get(key) {
            Some(value) if !value.is_null() && *value != supported.into() => {
                Err(self.unsupported(key))
            }
            _ => Ok(()),
        }
    }

    /// Fails if a key outside `known` is switched on, since it may change the vectors.
    pub fn allow_keys(&self, known: &[&str]) -> Result<()> {
        for (key, value) in &self.values {
            let is_off = matches!(value, Value::Null | Value::Bool(false))
                || value.as_object().is_some_and(Map::is_empty);
            if !is_off && !known.contains(&key.as_str()) {
                return Err(self.unsupported(key));
            }
        }
        Ok(())
    }

    /// The object under `key`, which is empty if there is none.
    pub fn section(&self, key: &str) -> Result<Self> {
        Ok(Self { path: self.path.clone(), values: self.get(key)?.unwrap_or_default() })
    }

    pub fn unsupported(&self, key: &str) -> Error {
        let value = self.values.get(key).unwrap_or(&Value::Null);
        self.unusable(format!("{key} = {value} is not supported"))
    }

    pub fn unusable(&self, cause: impl Display) -> Error {
        unusable(&self.path, cause)
    }
}

/// A dangling link counts, so that a setting is not lost with its target.
pub fn is_present(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|cause| {
        let is_weights = cause.kind() == io::ErrorKind::NotFound && path.ends_with(super::WEIGHTS);
        for other in ["model.safetensors.index.json", "pytorch_model.bin", "model.onnx"] {
            if is_weights && is_present(&path.with_file_name(other)) {
                let cause = "only weights in a single model.safetensors are supported";
                return unusable(&path.with_file_name(other), cause);
            }
        }
        Error::io("read", path, cause).with_hint(ADVICE)
    })
}

pub fn unusable(path: &Path, cause: impl Display) -> Error {
    Error::data(format!("{} cannot be used: {cause}", path.display())).with_hint(ADVICE)
}
