//! What an index is made from waits in a temporary file, once there is much of it.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use scp_base::error::{IoContext, Result};

/// The terms of about 70 MB of text.
const HELD_BYTES: usize = 32 << 20;

pub enum Bytes {
    Held(Vec<u8>),
    InFile(Range<u64>),
}

impl Default for Bytes {
    fn default() -> Self {
        Self::Held(Vec::new())
    }
}

impl Bytes {
    pub fn len(&self) -> usize {
        match self {
            Self::Held(bytes) => bytes.len(),
            Self::InFile(place) => (place.end - place.start) as usize,
        }
    }
}

pub struct Spill {
    file: Mutex<Option<File>>,
    offered_bytes: AtomicUsize,
    held_bytes: usize,
}

impl Default for Spill {
    fn default() -> Self {
        Self::holding(HELD_BYTES)
    }
}

impl Spill {
    pub fn holding(held_bytes: usize) -> Self {
        Self { file: Mutex::default(), offered_bytes: AtomicUsize::new(0), held_bytes }
    }

    pub fn has_begun(&self) -> bool {
        self.offered_bytes.load(Ordering::Relaxed) > self.held_bytes
    }

    /// Counts `bytes` towards the limit.
    pub fn store(&self, bytes: &[u8]) -> Bytes {
        self.offered_bytes.fetch_add(bytes.len(), Ordering::Relaxed);
        self.keep(bytes)
    }

    /// They stay in memory until the limit is passed, or if the disk has no room.
    pub fn keep(&self, bytes: impl AsRef<[u8]> + Into<Vec<u8>>) -> Bytes {
        if self.has_begun()
            && !bytes.as_ref().is_empty()
            && let Ok(start) = append(&self.file, bytes.as_ref())
        {
            return Bytes::InFile(start..start + bytes.as_ref().len() as u64);
        }
        Bytes::Held(bytes.into())
    }

    pub fn read<'a>(&self, bytes: &'a Bytes, part: Range<usize>) -> Result<Cow<'a, [u8]>> {
        let start = match bytes {
            Bytes::Held(bytes) => return Ok(bytes[part].into()),
            Bytes::InFile(place) => place.start + part.start as u64,
        };
        let mut read = vec![0; part.len()];
        let mut slot = self.file.lock().unwrap();
        let file = slot.as_mut().expect("the bytes were written");
        let done = file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut read));
        done.map(|()| read.into()).or_else(|cause| Err(cause).reading(&std::env::temp_dir()))
    }
}

/// Returns where they start. The file is made at the first need.
pub fn append(file: &Mutex<Option<File>>, bytes: &[u8]) -> io::Result<u64> {
    let mut slot = file.lock().unwrap();
    let file = match &mut *slot {
        Some(file) => file,
        None => slot.insert(tempfile::tempfile()?),
    };
    let start = file.seek(SeekFrom::End(0))?;
    file.write_all(bytes).map(|()| start)
}
