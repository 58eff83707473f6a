//! Fetches the default encoder from its hub, once.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use super::encoder::{Encoder, FILES};
use crate::crawl::{Client, USER_AGENT, root_cause};
use crate::error::{Error, ErrorKind, Result};
use crate::files::write_durably;
use crate::interrupt::run_interruptibly;
use crate::progress::Progress;
use crate::search::cache::cache_folder;

const MODEL: &str = "sentence-transformers/all-MiniLM-L6-v2";
const DEFAULT_HUB: &str = "https://huggingface.co";
const LARGEST_FILE: usize = 256 << 20;
const SILENCE: Duration = Duration::from_secs(60);
const ADVICE: &str =
    "try again, or get the model another way and name its folder with --encoder DIR";

pub fn default_encoder(progress: &dyn Progress) -> Result<Encoder> {
    let no_home = || {
        Error::data("there is no cache folder to keep the encoder in")
            .with_hint("set SCP_CACHE_DIR, or pass --encoder DIR")
    };
    let folder =
        cache_folder().ok_or_else(no_home)?.join("encoders").join(MODEL.replace('/', "--"));
    let missing: Vec<_> = FILES.into_iter().filter(|name| !folder.join(name).is_file()).collect();
    if !missing.is_empty() {
        let hub = std::env::var("HF_ENDPOINT")
            .ok()
            .filter(|hub| !hub.is_empty())
            .unwrap_or(DEFAULT_HUB.into());
        tracing::info!(
            "downloading {MODEL} (about 90 MB, once) from {hub} to {}",
            folder.display()
        );
        run_interruptibly(async {
            for name in missing {
                let url = format!("{}/{MODEL}/resolve/main/{name}", hub.trim_end_matches('/'));
                let bytes = fetch(&url, progress).await;
                let bytes = bytes.map_err(|cause| {
                    Error::network(format!("cannot download {url}: {cause}")).with_hint(ADVICE)
                })?;
                write_durably(&folder.join(name), |out| out.write_all(&bytes))?;
            }
            Ok(())
        })?;
    }
    Encoder::load(&folder).map_err(|error| discard(&folder, error))
}

/// A login page that came in the model's place must not be kept for the next try.
fn discard(folder: &Path, error: Error) -> Error {
    if error.kind() == ErrorKind::Data {
        let _ = std::fs::remove_dir_all(folder);
        return error.with_hint(format!("the download was removed; {ADVICE}"));
    }
    error
}

async fn fetch(url: &str, progress: &dyn Progress) -> Result<Vec<u8>, String> {
    let client = Client::builder(USER_AGENT)
        .read_timeout(SILENCE)
        .build()
        .map_err(|error| root_cause(&error))?;
    let mut response = client.get(url).send().await.map_err(|error| root_cause(&error))?;
    if !response.status().is_success() {
        return Err(format!("the server answered {}", response.status()));
    }
    progress.begin("downloading bytes", response.content_length());
    let mut bytes = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(|error| root_cause(&error))? {
        if bytes.len() + chunk.len() > LARGEST_FILE {
            return Err("it is far larger than it should be".into());
        }
        bytes.extend_from_slice(&chunk);
        progress.advance(chunk.len() as u64);
    }
    Ok(bytes)
}
