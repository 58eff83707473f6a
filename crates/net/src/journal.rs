//! What a crawl's journals share: a first line with the format and version, and checksums.

use std::path::Path;

use scp_base::error::{Error, Result};
use serde::Deserialize;
use xxhash_rust::xxh3::xxh3_64;

/// What the first line has in every version.
#[derive(Deserialize)]
struct Signature {
    format: String,
    version: u32,
}

/// Fails if `line` is the header of a version of `format` after `newest`.
pub fn refuse_newer(line: &str, format: &str, newest: u32, path: &Path) -> Result<()> {
    if let Some(version) = version_of(line, format).filter(|version| *version > newest) {
        let path = path.display();
        let message =
            format!("{path} has format version {version}, newer than this program can read");
        return Err(Error::data(message).with_hint("upgrade to a newer release"));
    }
    Ok(())
}

pub fn version_of(line: &str, format: &str) -> Option<u32> {
    let signature: Signature = serde_json::from_str(line).ok()?;
    (signature.format == format).then_some(signature.version)
}

pub fn text_file_name(stem: &str) -> String {
    format!("{stem}.txt")
}

pub fn checksum(text: &str) -> String {
    format!("{:016x}", xxh3_64(text.as_bytes()))
}
