//! What the cache holds, and how each kind is recognized by its name and its content.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use crate::files::first_bytes;

/// What is kept of a downloaded encoder.
pub const ENCODER_FILES: [&str; 3] = ["config.json", "tokenizer.json", "model.safetensors"];
/// The checksums of those files of all-MiniLM-L6-v2.
pub const DEFAULT_ENCODER_SHA256: [&str; 3] = [
    "953f9c0d463486b10a6871cc2fd59f223b2c70184f49815e7efbcab5d8908b41",
    "be50c3628f2bf5bb5e3a7f17b1f74611b2561a3a27eeab05e5aa30f411572037",
    "53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db",
];
/// Spare us from hashing files that cannot match.
#[cfg(feature = "sha256")]
const DEFAULT_ENCODER_BYTES: [u64; 3] = [612, 466_247, 90_868_376];
const INDEX_MAGIC: &[u8] = b"SCPINDX\0";
/// Twice the width of BERT's large models.
const WIDEST_EMBEDDING: usize = 2048;
/// More than one, since the first may be damaged.
const EMBEDDINGS_TRIED: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Index,
    Texts,
    Encoder,
    Embeddings,
}

impl Kind {
    /// From the cheapest to make again to the most expensive.
    pub const ALL: [Self; 4] = [Self::Index, Self::Texts, Self::Encoder, Self::Embeddings];

    pub fn name(self) -> &'static str {
        match self {
            Self::Index => "index",
            Self::Texts => "texts",
            Self::Encoder => "encoder",
            Self::Embeddings => "embeddings",
        }
    }

    pub(super) fn folder(self) -> &'static str {
        match self {
            Self::Index => "indexes",
            Self::Texts => "texts",
            Self::Encoder => "encoders",
            Self::Embeddings => "embeddings",
        }
    }

    /// The files that make up the item at `path`.
    pub(super) fn files(self, path: &Path) -> Vec<PathBuf> {
        match self {
            Self::Encoder => ENCODER_FILES.iter().map(|name| path.join(name)).collect(),
            Self::Index | Self::Texts | Self::Embeddings => vec![path.to_owned()],
        }
    }

    /// A copy that the user keeps under another name has our content, but is theirs.
    pub(super) fn matches_name(self, name: &str) -> bool {
        let is_hex = |text: &str, digits| {
            text.len() == digits && text.bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        let is_hash = |prefix: &str, digits| {
            let hash = name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(".bin"));
            hash.is_some_and(|hash| is_hex(hash, digits))
        };
        match self {
            Self::Index | Self::Texts => is_hash("", 32),
            Self::Embeddings => is_hash("v1-", 16),
            Self::Encoder => match name.strip_prefix("sentence-transformers--all-MiniLM-L6-v2") {
                Some("") => true,
                Some(rest) => rest.strip_prefix("--").is_some_and(|revision| is_hex(revision, 40)),
                None => false,
            },
        }
    }

    /// For files without a record, such as those of release 0.1.
    pub(super) fn matches_content(self, path: &Path) -> bool {
        match self {
            Self::Index => first_bytes(path, INDEX_MAGIC.len()) == INDEX_MAGIC,
            Self::Texts => false,
            Self::Embeddings => starts_with_embeddings(path),
            #[cfg(not(feature = "sha256"))]
            Self::Encoder => false,
            #[cfg(feature = "sha256")]
            Self::Encoder => {
                path.metadata().is_ok_and(|found| DEFAULT_ENCODER_BYTES.contains(&found.len()))
                    && std::fs::read(path)
                        .is_ok_and(|bytes| DEFAULT_ENCODER_SHA256.contains(&&*sha256(&bytes)))
            }
        }
    }
}

/// The file has no header, so each width is tried until a checksum matches.
fn starts_with_embeddings(path: &Path) -> bool {
    let length = |width| 8 + 4 * width + 8;
    let start = first_bytes(path, EMBEDDINGS_TRIED * length(WIDEST_EMBEDDING));
    (1..=WIDEST_EMBEDDING).any(|width| {
        let mut embeddings = start.chunks_exact(length(width)).take(EMBEDDINGS_TRIED);
        embeddings.any(|bytes| parse_embedding(bytes).is_some())
    })
}

/// The key and the vector's bytes, if the checksum that follows them matches.
pub fn parse_embedding(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (content, checksum) = bytes.split_last_chunk()?;
    let (key, vector) = content.split_first_chunk()?;
    (xxh3_64(content) == u64::from_le_bytes(*checksum)).then(|| (u64::from_le_bytes(*key), vector))
}

/// In hexadecimal, as `sha256sum` prints it.
#[cfg(feature = "sha256")]
pub fn sha256(bytes: &[u8]) -> String {
    use ring::digest::{SHA256, digest};
    digest(&SHA256, bytes).as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}
