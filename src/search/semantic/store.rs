//! The cache of embeddings: a file for each encoder, to which records are only ever appended.
//!
//! A record is the checksum of a text, its vector, and a checksum of both. A damaged record
//! fails that check and is embedded again.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use xxhash_rust::xxh3::xxh3_64;

use crate::error::Error;
use crate::search::cache::cache_folder;

/// Part of the file's name, so that each version keeps to its own files.
const VERSION: u32 = 1;

pub struct Store {
    file: Option<(File, PathBuf)>,
    failure: OnceLock<Error>,
}

impl Store {
    /// Also returns the vectors that it has for `wanted`. A cache that fails only costs time.
    pub fn open(encoder: u64, width: usize, wanted: &[u64]) -> (Self, HashMap<u64, Vec<f32>>) {
        let (mut store, mut known) =
            (Self { file: None, failure: OnceLock::new() }, HashMap::new());
        if let Some(path) = cache_folder()
            .map(|folder| folder.join("embeddings").join(format!("v{VERSION}-{encoder:016x}.bin")))
        {
            match read(&path, width, &wanted.iter().copied().collect(), &mut known) {
                Ok(file) => store.file = Some((file, path)),
                Err(cause) => store.failure = Error::io("write", &path, cause).into(),
            }
        }
        (store, known)
    }

    pub fn add(&self, key: u64, vector: &[f32]) {
        let Some((file, path)) = self.file.as_ref().filter(|_| self.failure.get().is_none()) else {
            return;
        };
        let mut record: Vec<u8> = key
            .to_le_bytes()
            .into_iter()
            .chain(vector.iter().flat_map(|value| value.to_le_bytes()))
            .collect();
        record.extend(xxh3_64(&record).to_le_bytes());
        // One write to a file in append mode, so that threads and processes do not interleave.
        if let Err(cause) = (&*file).write_all(&record) {
            self.failure.get_or_init(|| Error::io("write", path, cause));
        }
    }

    pub fn warn_of_failure(&mut self) {
        self.failure
            .take()
            .into_iter()
            .for_each(|error| tracing::warn!("{error}; the embeddings are not cached"));
    }
}

fn read(
    path: &Path,
    width: usize,
    wanted: &HashSet<u64>,
    known: &mut HashMap<u64, Vec<f32>>,
) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let file = File::options().read(true).append(true).create(true).open(path)?;
    let (mut reader, mut record) = (BufReader::new(&file), vec![0; 8 + 4 * width + 8]);
    while reader.read_exact(&mut record).is_ok() {
        let Some((content, checksum)) = record.split_last_chunk() else { break };
        let Some((key, values)) = content.split_first_chunk() else { break };
        if wanted.contains(&u64::from_le_bytes(*key))
            && xxh3_64(content) == u64::from_le_bytes(*checksum)
        {
            known.insert(
                u64::from_le_bytes(*key),
                values.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect(),
            );
        }
    }
    // A record that was cut short is filled up, so that the next one starts where it should.
    let torn = file.metadata()?.len() as usize % record.len();
    (&file).write_all(&vec![0; (record.len() - torn) % record.len()])?;
    Ok(file)
}
