//! The Hugging Face Hub and its local cache, set up by the variables of `huggingface_hub`.

use std::path::PathBuf;

use scp_base::error::{Error, Result};

const DEFAULT_ENDPOINT: &str = "https://huggingface.co";

/// Not `Debug`, which would print the token.
pub struct Hub {
    pub endpoint: String,
    pub token: Option<String>,
    pub is_offline: bool,
    /// Where Python's libraries keep their downloads. We only read it.
    pub cache: Option<PathBuf>,
}

impl Hub {
    pub fn from_env() -> Self {
        let offline = text("HF_HUB_OFFLINE").or_else(|| text("TRANSFORMERS_OFFLINE"));
        let caches = || path("XDG_CACHE_HOME").or_else(|| Some(dirs::home_dir()?.join(".cache")));
        let home = || path("HF_HOME").or_else(|| Some(caches()?.join("huggingface")));
        Self {
            endpoint: text("HF_ENDPOINT").unwrap_or(DEFAULT_ENDPOINT.into()),
            token: text("HF_TOKEN"),
            is_offline: offline
                .is_some_and(|value| ["1", "on", "yes", "true"].contains(&&*value.to_lowercase())),
            cache: path("HF_HUB_CACHE")
                .or_else(|| path("HUGGINGFACE_HUB_CACHE"))
                .or_else(|| Some(home()?.join("hub"))),
        }
    }

    /// The folder that the hub's cache has for this revision of a model.
    pub fn snapshot(&self, model: &str, revision: &str) -> Option<PathBuf> {
        let name = format!("models--{}", model.replace('/', "--"));
        Some(self.cache.as_ref()?.join(name).join("snapshots").join(revision))
    }

    pub fn url(&self, model: &str, revision: &str, file: &str) -> Result<url::Url> {
        let endpoint = self.endpoint.trim_end_matches('/');
        let url = url::Url::parse(&format!("{endpoint}/{model}/resolve/{revision}/{file}"));
        url.ok().filter(|url| matches!(url.scheme(), "http" | "https")).ok_or_else(|| {
            Error::usage("HF_ENDPOINT is not an http or https URL")
                .with_hint(format!("unset it, or give one such as {DEFAULT_ENDPOINT}"))
        })
    }
}

fn text(variable: &str) -> Option<String> {
    let value = std::env::var_os(variable)?.to_string_lossy().trim().to_owned();
    (!value.is_empty()).then_some(value)
}

fn path(variable: &str) -> Option<PathBuf> {
    let path = PathBuf::from(std::env::var_os(variable).filter(|value| !value.is_empty())?);
    match path.strip_prefix("~") {
        Ok(rest) => Some(dirs::home_dir()?.join(rest)),
        Err(_) => Some(path),
    }
}
