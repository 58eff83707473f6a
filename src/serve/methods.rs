//! The ways to search. Those by meaning load their encoder when they are first asked for.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::error::{Error, IoContext, Result};
use crate::progress::Progress;
use crate::search::{Embeddings, Index, Method};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MethodName {
    Bm25,
    Tfidf,
    Semantic,
    Hybrid,
}

impl MethodName {
    pub const ALL: &[(&str, Self)] = &[
        (Self::Bm25.as_str(), Self::Bm25),
        (Self::Tfidf.as_str(), Self::Tfidf),
        (Self::Semantic.as_str(), Self::Semantic),
        (Self::Hybrid.as_str(), Self::Hybrid),
    ];

    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Bm25 => "bm25",
            Self::Tfidf => "tfidf",
            Self::Semantic => "semantic",
            Self::Hybrid => "hybrid",
        }
    }
}

pub struct Methods {
    /// The folder that the user named.
    encoder: Option<PathBuf>,
    default_encoder: OnceLock<Option<PathBuf>>,
    semantic: OnceLock<Embeddings>,
    /// Apart from `semantic`, so that a hybrid answer does not depend on earlier requests.
    hybrid: OnceLock<Embeddings>,
}

impl Methods {
    pub fn new(encoder: Option<PathBuf>) -> Result<Self> {
        if let Some(folder) = &encoder {
            folder.read_dir().reading(folder)?;
        }
        Ok(Self {
            encoder,
            default_encoder: OnceLock::new(),
            semantic: OnceLock::new(),
            hybrid: OnceLock::new(),
        })
    }

    /// Only this may download the encoder. A request never does.
    pub fn load_at_start(
        &self,
        name: MethodName,
        index: &Index,
        progress: &dyn Progress,
    ) -> Result<()> {
        self.load(name, index, self.encoder.as_deref(), progress)
    }

    pub fn load_on_request(&self, name: MethodName, index: &Index) -> Result<()> {
        if self.is_loaded(name) {
            return Ok(());
        }
        let folder = self.local_encoder().ok_or_else(|| not_available(name))?;
        self.load(name, index, Some(folder), &())
    }

    pub fn is_loaded(&self, name: MethodName) -> bool {
        self.get(name).is_ok()
    }

    pub fn get(&self, name: MethodName) -> Result<Method<'_>> {
        let method = match name {
            MethodName::Bm25 => Some(Method::Bm25),
            MethodName::Tfidf => Some(Method::Tfidf),
            MethodName::Semantic => self.semantic.get().map(Method::Semantic),
            MethodName::Hybrid => self.hybrid.get().map(Method::Hybrid),
        };
        method.ok_or_else(|| not_available(name))
    }

    /// Those that answer within seconds. A first semantic search may take minutes.
    pub fn offered(&self) -> Vec<MethodName> {
        let mut names = vec![MethodName::Bm25, MethodName::Tfidf];
        if self.is_loaded(MethodName::Hybrid) || self.local_encoder().is_some() {
            names.push(MethodName::Hybrid);
        }
        if self.is_loaded(MethodName::Semantic) {
            names.push(MethodName::Semantic);
        }
        names
    }

    fn load(
        &self,
        name: MethodName,
        index: &Index,
        folder: Option<&Path>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let slot = match name {
            MethodName::Bm25 | MethodName::Tfidf => return Ok(()),
            MethodName::Semantic => &self.semantic,
            MethodName::Hybrid => &self.hybrid,
        };
        let embeddings = Embeddings::of(index, folder, name == MethodName::Semantic, progress);
        embeddings.map(|embeddings| {
            slot.get_or_init(|| embeddings);
        })
    }

    fn local_encoder(&self) -> Option<&Path> {
        self.encoder
            .as_deref()
            .or_else(|| self.default_encoder.get_or_init(find_default).as_deref())
    }
}

#[cfg(feature = "semantic")]
use crate::encoder::default_encoder_folder as find_default;

#[cfg(not(feature = "semantic"))]
fn find_default() -> Option<PathBuf> {
    None
}

fn not_available(name: MethodName) -> Error {
    let name = name.as_str();
    Error::usage(format!("the method {name} needs a sentence encoder, and this server has none"))
        .with_hint(format!("start it with `method={name}` to download one, or with `encoder=DIR`"))
}
