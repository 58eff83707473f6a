//! The limit on the text of one file.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result};

/// The most text that a document may have, or that a small file may unpack to.
pub const MAX_TEXT_BYTES: usize = 256 << 20;
/// Prose packs to a third of its size, and records with the same keys to about a twentieth.
pub(super) const MAX_RATIO: u64 = 50;

/// The error for a document past [`MAX_TEXT_BYTES`].
pub fn too_large() -> Error {
    Error::data("a document is larger than the limit of 256 MiB")
        .with_hint("split it into smaller documents")
}

/// The error for a file that unpacks to more than [`MAX_TEXT_BYTES`].
pub fn too_much_text() -> Error {
    Error::data("it unpacks to more than the limit of 256 MiB")
        .with_hint("unpack it yourself, or split it into smaller files")
}

/// How much a packed file of many documents may give. A large corpus may pass the limit, but not
/// a file that is packed far tighter than text can be.
pub struct Budget {
    allowed: u64,
    spent: AtomicU64,
}

impl Budget {
    pub fn for_packed(bytes: u64) -> Self {
        let allowed = bytes.saturating_mul(MAX_RATIO).max(MAX_TEXT_BYTES as u64);
        Self { allowed, spent: AtomicU64::new(0) }
    }

    pub fn spend(&self, bytes: u64) -> Result<()> {
        let before = self.spent.fetch_add(bytes.min(self.allowed + 1), Ordering::Relaxed);
        if before.saturating_add(bytes) > self.allowed { Err(too_much_text()) } else { Ok(()) }
    }
}
