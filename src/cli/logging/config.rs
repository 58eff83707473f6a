//! `logging.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{Decoding, read_text};
use serde::Deserialize;
use tracing::level_filters::LevelFilter;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    pub console: Option<Console>,
    #[serde(default, rename = "file")]
    pub files: Vec<LogFile>,
    /// The most that a module and those within it may log, to any sink.
    #[serde(default)]
    modules: BTreeMap<String, Level>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Console {
    pub level: Level,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LogFile {
    pub path: PathBuf,
    pub level: Level,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Level(pub LevelFilter);

impl TryFrom<String> for Level {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        match name.trim().to_lowercase().replace("warning", "warn").parse() {
            // The parser takes an empty name for a level.
            Ok(level) if !name.is_empty() => Ok(Self(level)),
            _ => Err(format!("{name:?} is not one of off, error, warn, info, debug and trace")),
        }
    }
}

impl Config {
    pub fn load(path: &Path) -> Result<Self> {
        let text = read_text(path, Decoding::default(), &Context::default())?;
        toml::from_str(text.trim_end_matches('\x1a')).map_err(|cause| {
            let line = cause.span().map_or(1, |span| text[..span.start].matches('\n').count() + 1);
            Error::data(format!("{}, line {line}: {}", path.display(), cause.message()))
                .with_hint("fix the file, or name another with --log-config")
        })
    }

    /// The setting for the innermost listed module around `module`, by its name or its former name.
    pub fn limit(&self, module: &str) -> Option<LevelFilter> {
        let names = std::iter::once(module.to_owned()).chain(former_names(module));
        let nearest =
            names.filter_map(|name| self.innermost(&name)).min_by_key(|(depth, _)| *depth);
        nearest.map(|(_, level)| level)
    }

    /// The setting, and how many levels `module` is below the module that has it.
    fn innermost(&self, module: &str) -> Option<(usize, LevelFilter)> {
        self.modules.iter().rev().find_map(|(outer, level)| {
            let rest = module.strip_prefix(outer.as_str())?;
            (rest.is_empty() || rest.starts_with("::"))
                .then(|| (rest.matches("::").count(), level.0))
        })
    }
}

/// Modules that have moved, with the names that earlier releases gave them. Users' settings still have those.
const FORMER_NAMES: [(&str, &str); 12] = [
    ("corpus::open", "corpus::reader"),
    ("search::encoder", "encoder"),
    ("search::encoder", "search::semantic"),
    ("net", "crawl"),
    ("wiki::crawl", "crawl"),
    ("wiki::dataset", "corpus"),
    ("wiki::recognizer", "corpus::folder"),
    ("formats::csv", "corpus::table"),
    ("formats", "corpus"),
    ("encoder", "search::semantic"),
    ("search::embeddings", "search::semantic"),
    ("search::embedding_cache", "search::semantic::store"),
];

fn former_names(module: &str) -> impl Iterator<Item = String> {
    let renamed =
        move |(name, former): (&str, &str)| Some(format!("{former}{}", module.strip_prefix(name)?));
    FORMER_NAMES.into_iter().filter_map(renamed)
}
