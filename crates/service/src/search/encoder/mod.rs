//! Gets a sentence encoder: the one in a folder, or the default one, which is downloaded on first use.

mod download;
mod hub;
mod pinned;

use std::path::{Path, PathBuf};

use hub::Hub;
use pinned::DEFAULT_MODEL;
use scp_base::cache::Cache;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::encoder::{Encoder, EncoderConfig, Precision};
use scp_engine::search::{Embeddings, Index};

/// With `reads_all`, every document of `index` is embedded now.
pub fn load_embeddings(
    index: &Index,
    folder: Option<&Path>,
    reads_all: bool,
    context: &Context,
) -> Result<Embeddings> {
    let cache = Cache::from_env()?;
    let (encoder, name) = load_encoder(folder, cache.as_ref(), context)?;
    Embeddings::new(index, encoder, &name, cache.as_ref(), reads_all, context)
}

/// The encoder in `folder`, or else the default one, with the name that the cache lists it under.
pub fn load_encoder(
    folder: Option<&Path>,
    cache: Option<&Cache>,
    context: &Context,
) -> Result<(Encoder, String)> {
    Ok(match folder {
        Some(folder) => {
            let name = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
            (Encoder::load(folder)?, name.display().to_string())
        }
        None => (default_encoder(cache, context)?, DEFAULT_MODEL.name.to_owned()),
    })
}

fn default_encoder(cache: Option<&Cache>, context: &Context) -> Result<Encoder> {
    // Read first, or a bad value would pass for a bad copy and start a download.
    let precision = Precision::from_env()?;
    DEFAULT_MODEL.load(cache, &Hub::from_env(), context, |files, folder| {
        Encoder::new(files, EncoderConfig::for_default_model(), precision, folder)
    })
}

/// Where the default encoder is, if it needs no download.
pub fn default_encoder_folder() -> Option<PathBuf> {
    DEFAULT_MODEL.local_copy(Cache::from_env().ok()?.as_ref(), &Hub::from_env())
}
