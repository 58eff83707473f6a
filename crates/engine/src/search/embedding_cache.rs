//! The cache of embeddings: a file for each encoder, to which records are only ever appended.
//!
//! A record is the checksum of a text, its vector, and a checksum of both. A damaged record
//! fails that check and is embedded again.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Once};

use scp_base::cache::{Cache, Kind, parse_embedding};
use scp_base::context::Context;
use scp_base::error::{Error, IoContext, Result};
use scp_base::warn;
use xxhash_rust::xxh3::xxh3_64;

use crate::encoder::Encoder;

/// Part of the file's name, so that each version keeps to its own files.
const VERSION: u32 = 1;

pub type Vector = Arc<[f32]>;

pub fn key_of(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

/// A cache that fails only costs time.
pub struct EmbeddingCache {
    file: Option<(Mutex<File>, PathBuf)>,
    record_bytes: usize,
    /// Where the file had each key when it was opened.
    offsets: HashMap<u64, u64>,
    /// What has been read or made since.
    loaded: Mutex<HashMap<u64, Vector>>,
    warning: Once,
    context: Context,
}

impl EmbeddingCache {
    pub fn open(
        cache: Option<&Cache>,
        encoder: &Encoder,
        encoder_name: &str,
        context: &Context,
    ) -> Self {
        let record_bytes = 8 + 4 * encoder.width() + 8;
        let mut store = Self {
            file: None,
            record_bytes,
            offsets: HashMap::new(),
            loaded: Mutex::default(),
            warning: Once::new(),
            context: context.clone(),
        };
        if let Some(cache) = cache {
            let slot = cache
                .slot(Kind::Embeddings, &format!("v{VERSION}-{:016x}.bin", encoder.fingerprint));
            let opened = slot
                .open_to_append(encoder_name)
                .and_then(|file| Ok((list(&file, record_bytes).writing(slot.path())?, file)));
            match opened {
                Ok((offsets, file)) => {
                    store.offsets = offsets;
                    store.file = Some((Mutex::new(file), slot.path().to_owned()));
                }
                Err(error) => store.warn(&error),
            }
        }
        store
    }

    /// The vector that `encoder`, for which the cache was opened, has for a document's text.
    pub fn embed(&self, encoder: &Encoder, text: &str) -> Result<Vector> {
        self.get_or_make(key_of(text), || encoder.embed_document(text))
    }

    pub fn has(&self, key: u64) -> bool {
        self.offsets.contains_key(&key)
    }

    fn get_or_make(&self, key: u64, make: impl FnOnce() -> Result<Vec<f32>>) -> Result<Vector> {
        if let Some(vector) = self.loaded.lock().unwrap().get(&key) {
            return Ok(Arc::clone(vector));
        }
        let vector: Vector = match self.read(key) {
            Some(vector) => vector,
            None => make().inspect(|vector| self.append(key, vector))?.into(),
        };
        self.loaded.lock().unwrap().insert(key, Arc::clone(&vector));
        Ok(vector)
    }

    fn read(&self, key: u64) -> Option<Vector> {
        let offset = *self.offsets.get(&key)?;
        let mut record = vec![0; self.record_bytes];
        let mut file = self.file.as_ref()?.0.lock().unwrap();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut record)).ok()?;
        let (_, values) = parse_embedding(&record).filter(|&(found, _)| found == key)?;
        Some(values.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect())
    }

    fn append(&self, key: u64, vector: &[f32]) {
        if self.warning.is_completed() {
            return;
        }
        let Some((file, path)) = &self.file else {
            return;
        };
        let mut record: Vec<u8> = key
            .to_le_bytes()
            .into_iter()
            .chain(vector.iter().flat_map(|value| value.to_le_bytes()))
            .collect();
        record.extend(xxh3_64(&record).to_le_bytes());
        // One write to a file in append mode, so that processes do not interleave.
        if let Err(cause) = file.lock().unwrap().write_all(&record) {
            self.warn(&Error::io("write", path, cause));
        }
    }

    fn warn(&self, error: &Error) {
        self.warning.call_once(|| warn!(self.context, "{error}; the embeddings are not cached"));
    }
}

fn list(mut file: &File, record_bytes: usize) -> io::Result<HashMap<u64, u64>> {
    let mut reader = BufReader::with_capacity(1 << 18, file);
    let mut record = vec![0; record_bytes];
    let mut offsets = HashMap::new();
    let mut offset = 0;
    while reader.read_exact(&mut record).is_ok() {
        offsets.extend(parse_embedding(&record).map(|(key, _)| (key, offset)));
        offset += record_bytes as u64;
    }
    // A record that was cut short is filled up, so that the next one starts where it should.
    let torn = file.metadata()?.len() as usize % record_bytes;
    file.write_all(&vec![0; (record_bytes - torn) % record_bytes]).map(|()| offsets)
}
