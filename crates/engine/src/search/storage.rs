//! The parts of an index that stay on disk until they are needed. Each is checked when it is read.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use scp_base::error::{Error, IoContext, Result};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::index_file::FORMAT;
use super::spill::append;

/// While an index is built, texts beyond this many bytes wait in a temporary file.
const HELD_BYTES: usize = 64 << 20;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Extent {
    /// It follows from the order of the parts, so it is not saved.
    #[serde(skip)]
    pub start: u64,
    pub length: u64,
    pub checksum: u64,
}

impl Extent {
    pub fn new(bytes: &[u8]) -> Self {
        Self { start: 0, length: bytes.len() as u64, checksum: xxh3_64(bytes) }
    }
}

#[derive(Default)]
pub struct Storage {
    file: Mutex<Option<File>>,
    path: PathBuf,
    offered_bytes: AtomicUsize,
}

impl Storage {
    pub fn from_file(file: File, path: PathBuf) -> Self {
        Self { file: Mutex::new(Some(file)), path, offered_bytes: AtomicUsize::new(0) }
    }

    pub fn temporary() -> Self {
        Self { path: std::env::temp_dir(), ..Self::default() }
    }

    pub fn read(&self, extent: &Extent) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(extent.length as usize);
        if let Some(file) = &mut *self.file.lock().unwrap() {
            file.seek(SeekFrom::Start(extent.start)).reading(&self.path)?;
            file.take(extent.length).read_to_end(&mut bytes).reading(&self.path)?;
        }
        if xxh3_64(&bytes) == extent.checksum { Ok(bytes) } else { Err(self.damaged()) }
    }

    pub fn damaged(&self) -> Error {
        FORMAT.damaged(&self.path, "a part does not match its checksum")
    }

    /// Gives the text back if it should stay in memory, or if the disk has no room for it.
    pub fn store(&self, mut text: String) -> (Extent, Option<String>) {
        let extent = Extent::new(text.as_bytes());
        if self.offered_bytes.fetch_add(text.len(), Ordering::Relaxed) > HELD_BYTES
            && let Some(start) = self.put(text.as_bytes())
        {
            return (Extent { start, ..extent }, None);
        }
        text.shrink_to_fit();
        (extent, Some(text))
    }

    /// `None` if the disk has no room.
    pub fn put(&self, bytes: &[u8]) -> Option<u64> {
        append(&self.file, bytes).ok()
    }
}
