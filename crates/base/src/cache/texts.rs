//! What was extracted from the documents of one corpus, such as its PDF files.
//!
//! One file that only grows, so that a run which is cut short keeps its work. A record is:
//!
//! ```text
//! byte  0..8          8..24            24..32  32..40              40..
//!       hash of name  hash of content  length  XXH3 of the payload  payload
//! ```

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::{Cache, Kind};
use crate::context::Context;
use crate::error::{IoContext, Result};
use crate::warn;

const HEADER_BYTES: usize = 40;

#[derive(Clone, Copy)]
pub struct TextKey {
    /// Of the file's name. A later record with the same one makes an earlier one garbage.
    pub name: u64,
    /// Of all that the text depends on.
    pub content: u128,
}

pub struct TextCache {
    corpus: PathBuf,
    context: Context,
    /// Opened at the first need, since most corpora have none.
    log: OnceLock<Option<Mutex<Log>>>,
}

struct Log {
    cache: Cache,
    file: File,
    /// The place of each record, by the hash of its content.
    records: HashMap<u128, Place>,
    has_grown: bool,
}

#[derive(Clone, Copy)]
struct Place {
    start: u64,
    length: u64,
    checksum: u64,
}

impl TextCache {
    pub fn new(corpus: &Path, context: &Context) -> Self {
        Self { corpus: corpus.to_owned(), context: context.clone(), log: OnceLock::new() }
    }

    /// Keeps a test away from the user's cache.
    pub fn in_folder(folder: &Path) -> Self {
        let log = Log::open_in(Cache::new(folder.to_owned(), u64::MAX), folder).unwrap();
        Self {
            corpus: folder.to_owned(),
            context: Context::default(),
            log: Some(Mutex::new(log)).into(),
        }
    }

    /// `None` also if the record is damaged.
    pub fn get(&self, key: TextKey) -> Option<Vec<u8>> {
        let mut log = self.log()?.lock().unwrap();
        let place = *log.records.get(&key.content)?;
        log.locked(|log| log.read(place)).ok().filter(|payload| xxh3_64(payload) == place.checksum)
    }

    /// A cache that cannot be written costs only time.
    pub fn put(&self, key: TextKey, payload: &[u8]) {
        if let Some(log) = self.log()
            && let Err(cause) = log.lock().unwrap().append(key, payload)
        {
            tracing::debug!("an extracted text is not cached: {cause}");
        }
    }

    fn log(&self) -> Option<&Mutex<Log>> {
        let open = || {
            let log = Log::open(&self.corpus.canonicalize().ok()?);
            log.inspect_err(|error| warn!(self.context, "{error}; extracted texts are not cached"))
                .ok()?
        };
        self.log.get_or_init(|| open().map(Mutex::new)).as_ref()
    }
}

impl Log {
    fn open(corpus: &Path) -> Result<Option<Self>> {
        let Some(cache) = Cache::from_env()?.filter(|cache| cache.limit() > 0) else {
            return Ok(None);
        };
        Self::open_in(cache, corpus).map(Some)
    }

    fn open_in(cache: Cache, corpus: &Path) -> Result<Self> {
        let name = format!("{:032x}.bin", xxh3_128(corpus.as_os_str().as_encoded_bytes()));
        let slot = cache.slot(Kind::Texts, &name);
        let file = slot.open_to_update(&corpus.display().to_string())?;
        let mut log = Self { cache, file, records: HashMap::new(), has_grown: false };
        log.locked(Self::list).reading(slot.path())?;
        Ok(log)
    }

    /// Another process may be reading the same corpus. On Windows its lock makes even a read fail,
    /// so every access waits for the lock.
    fn locked<T>(&mut self, work: impl FnOnce(&mut Self) -> io::Result<T>) -> io::Result<T> {
        self.file.lock()?;
        let result = work(self);
        self.file.unlock().and(result)
    }

    /// Drops a last record that is cut off, and all records once most of them are garbage.
    fn list(&mut self) -> io::Result<()> {
        let total = self.file.metadata()?.len();
        let mut end = 0;
        let mut latest = HashMap::new();
        while total - end >= HEADER_BYTES as u64 {
            let mut header = [[0; 8]; HEADER_BYTES / 8];
            self.file.seek(SeekFrom::Start(end))?;
            self.file.read_exact(header.as_flattened_mut())?;
            let [name, low, high, length, checksum] = header.map(u64::from_le_bytes);
            let start = end + HEADER_BYTES as u64;
            if length > total - start {
                break;
            }
            self.records.insert(
                u128::from(high) << 64 | u128::from(low),
                Place { start, length, checksum },
            );
            latest.insert(name, HEADER_BYTES as u64 + length);
            end = start + length;
        }
        if end > (1 << 20) + 4 * latest.values().sum::<u64>() {
            self.records = HashMap::new();
            end = 0;
        }
        if end < total { self.file.set_len(end) } else { Ok(()) }
    }

    fn read(&mut self, place: Place) -> io::Result<Vec<u8>> {
        let mut payload = vec![0; place.length as usize];
        self.file.seek(SeekFrom::Start(place.start))?;
        self.file.read_exact(&mut payload).map(|()| payload)
    }

    fn append(&mut self, key: TextKey, payload: &[u8]) -> io::Result<()> {
        let length = payload.len() as u64;
        let checksum = xxh3_64(payload);
        let header = [key.name, key.content as u64, (key.content >> 64) as u64, length, checksum];
        self.has_grown = true;
        self.locked(|log| {
            let start = log.file.seek(SeekFrom::End(0))? + HEADER_BYTES as u64;
            log.file.write_all(&[header.map(u64::to_le_bytes).as_flattened(), payload].concat())?;
            log.records.insert(key.content, Place { start, length, checksum });
            Ok(())
        })
    }
}

impl Drop for TextCache {
    fn drop(&mut self) {
        // The file is closed first, since it may be evicted.
        let log = self.log.take().flatten().and_then(|log| log.into_inner().ok());
        if let Some(Log { cache, file, has_grown: true, .. }) = log {
            drop(file);
            cache.trim(&self.context);
        }
    }
}
