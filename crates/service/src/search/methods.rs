//! The ways to search. Those by meaning load their encoder when they are first asked for.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::message;
use scp_engine::search::{self, Embeddings, Index};

#[cfg(feature = "semantic")]
use super::encoder::{default_encoder_folder, load_embeddings};

/// How documents are ranked.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// By the words, with BM25 and the places of the words.
    #[default]
    Bm25,
    /// By the cosine of TF-IDF rows.
    Tfidf,
    /// By meaning, with a sentence encoder. The first search embeds the whole corpus.
    Semantic,
    /// By the words, and the best hits by meaning too.
    Hybrid,
}

#[doc(hidden)]
impl Method {
    pub const NAMES: &[(&str, Self)] = &[
        ("bm25", Self::Bm25),
        ("tfidf", Self::Tfidf),
        ("semantic", Self::Semantic),
        ("hybrid", Self::Hybrid),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn needs_encoder(self) -> bool {
        matches!(self, Self::Semantic | Self::Hybrid)
    }
}

/// Whether the default encoder may be fetched, if this machine has no copy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Download {
    IfNeeded,
    Never,
}

#[derive(Default)]
pub(super) struct Methods {
    /// The encoder's folder, if the user named one.
    named_encoder: Option<PathBuf>,
    default_encoder: OnceLock<Option<PathBuf>>,
    semantic: OnceLock<Embeddings>,
    /// Apart from `semantic`, so that a hybrid answer does not depend on earlier requests.
    hybrid: OnceLock<Embeddings>,
}

impl Methods {
    pub fn new(encoder: Option<&Path>) -> Self {
        Self { named_encoder: encoder.map(Path::to_owned), ..Self::default() }
    }

    pub fn get(
        &self,
        method: Method,
        index: &Index,
        download: Download,
        context: &Context,
    ) -> Result<search::Method<'_>> {
        let embeddings = |slot| self.load(slot, method, index, download, context);
        Ok(match method {
            Method::Bm25 => search::Method::Bm25,
            Method::Tfidf => search::Method::Tfidf,
            Method::Semantic => search::Method::Semantic(embeddings(&self.semantic)?),
            Method::Hybrid => search::Method::Hybrid(embeddings(&self.hybrid)?),
        })
    }

    /// A first semantic search may take minutes, so it counts only once it is ready.
    pub fn quick(&self) -> Vec<Method> {
        let mut methods = vec![Method::Bm25, Method::Tfidf];
        if self.hybrid.get().is_some() || self.local_encoder().is_some() {
            methods.push(Method::Hybrid);
        }
        if self.semantic.get().is_some() {
            methods.push(Method::Semantic);
        }
        methods
    }

    fn load<'a>(
        &self,
        slot: &'a OnceLock<Embeddings>,
        method: Method,
        index: &Index,
        download: Download,
        context: &Context,
    ) -> Result<&'a Embeddings> {
        if let Some(embeddings) = slot.get() {
            return Ok(embeddings);
        }
        let folder = match download {
            Download::IfNeeded => self.named_encoder.as_deref(),
            Download::Never => Some(self.local_encoder().ok_or_else(|| no_encoder(method))?),
        };
        // No lock is held, since the work runs on the threads that other searches wait on.
        let embeddings = load_embeddings(index, folder, method == Method::Semantic, context)?;
        Ok(slot.get_or_init(|| embeddings))
    }

    fn local_encoder(&self) -> Option<&Path> {
        let default = || self.default_encoder.get_or_init(default_encoder_folder).as_deref();
        self.named_encoder.as_deref().or_else(default)
    }
}

fn no_encoder(method: Method) -> Error {
    let name = method.name();
    Error::usage(format!("the method {name} needs a sentence encoder, and this server has none"))
        .with_hint(message!(
            "start it with `method={}` to download one, or with `encoder=DIR`",
            name
        ))
}

#[cfg(not(feature = "semantic"))]
fn default_encoder_folder() -> Option<PathBuf> {
    None
}

#[cfg(not(feature = "semantic"))]
fn load_embeddings(_: &Index, _: Option<&Path>, _: bool, _: &Context) -> Result<Embeddings> {
    Err(Error::usage("this program was built without search by meaning")
        .with_hint("build it with the Cargo feature \"semantic\"")
        .or_hint("use `method=bm25`"))
}
