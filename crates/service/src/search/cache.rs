//! Keeps an index in the user's cache folder, and never uses one that is stale or damaged.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use scp_base::cache::{Cache, Kind, Slot};
use scp_base::context::Context;
use scp_base::corpus::Date;
use scp_base::error::{ErrorKind, Result};
use scp_base::files::changed_while_read;
use scp_base::warn;
use scp_engine::search::Index;
use scp_engine::tfidf::Options;
use scp_read::corpus::{ReadOptions, can_reopen, open};
use scp_read::formats::InputFormat;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::Searcher;

/// A large file is hashed in parts, on all threads.
const PART_BYTES: u64 = 2 << 20;

/// What a cached index is built from.
pub struct IndexSource<'a> {
    data: &'a Path,
    read: ReadOptions,
    options: &'a Options,
}

impl<'a> IndexSource<'a> {
    /// A dataset's folder stands for all its pages.
    pub fn new(data: &'a Path, read: &ReadOptions, options: &'a Options) -> Self {
        Self { data, read: read.clone().complete(), options }
    }

    /// A searcher for many searches. All of its index is checked now, so that none of them meets damage.
    pub fn open(&self, context: &Context) -> Result<Searcher> {
        self.with_searcher(context, |searcher| searcher.index().verify().map(|()| searcher))
    }

    /// Runs `search`. Damage to a text shows only when it is read, so a search that meets some is
    /// run once more on a fresh index.
    pub fn with_searcher<T>(
        &self,
        context: &Context,
        search: impl Fn(Searcher) -> Result<T>,
    ) -> Result<T> {
        let cache = Cache::from_env()?;
        let search = |index| search(Searcher::new(index, Some(self.data)));
        let result = self.with_index(cache.as_ref(), context, search);
        // Only now, since the search may have added embeddings and an encoder.
        if let Some(cache) = cache {
            cache.trim(context);
        }
        result
    }

    /// Fails unless the corpus is still the one that `index` was built from.
    pub fn expect_unchanged(&self, index: &Index, context: &Context) -> Result<()> {
        let data = self.read.locate(self.data)?;
        if fingerprint(&data, &self.read, context)? == index.fingerprint() {
            Ok(())
        } else {
            Err(changed_while_read(data.display()))
        }
    }

    fn with_index<T>(
        &self,
        cache: Option<&Cache>,
        context: &Context,
        search: impl Fn(Index) -> Result<T>,
    ) -> Result<T> {
        let data = self.read.locate(self.data)?;
        // A pipe can be read only once, and has no name to be cached under.
        if !can_reopen(&data) {
            return search(self.build(0, context)?);
        }
        let Some((slot, source)) = self.slot(cache, &data) else {
            return search(self.build(fingerprint(&data, &self.read, context)?, context)?);
        };
        let (cached, fingerprint) = rayon::join(
            || Index::open(slot.path(), &scp_wiki::PROFILES),
            || fingerprint(&data, &self.read, context),
        );
        let fingerprint = fingerprint?;
        match cached {
            Ok(index) if index.fingerprint() == fingerprint => {
                index.skipped().list_again(context);
                index.skipped().summarize(&data.display().to_string(), context);
                match search(index) {
                    Err(error) if error.kind() == ErrorKind::Damaged => tracing::debug!("{error}"),
                    result => {
                        slot.mark_used(&source);
                        return result;
                    }
                }
            }
            Ok(_) => tracing::debug!("{} has changed since it was indexed", data.display()),
            Err(error) => tracing::debug!("{error}"),
        }
        let index = self.build(fingerprint, context)?;
        // Otherwise a later search would take the index for all of the data with this fingerprint.
        let is_whole = !index.skipped().has_transient_failure
            && self.expect_unchanged(&index, context).is_ok();
        if is_whole && let Err(error) = slot.write(&source, |_, out| index.write(out)) {
            warn!(context, "{error}; the index will be built again next time");
        }
        search(index)
    }

    fn build(&self, fingerprint: u128, context: &Context) -> Result<Index> {
        Index::build(open(self.data, &self.read, context)?, self.options, fingerprint, context)
    }

    /// One file for each corpus and set of options, so that changed data replaces its old index.
    /// Also returns the corpus's full path.
    fn slot(&self, cache: Option<&Cache>, data: &Path) -> Option<(Slot, String)> {
        let data = data.canonicalize().ok()?;
        let key = format!("{data:?} {:?} {:?}", self.read, self.options);
        let name = format!("{:032x}.bin", xxh3_128(key.as_bytes()));
        Some((cache?.slot(Kind::Index, &name), data.display().to_string()))
    }
}

/// A hash of the content, since sizes and dates miss a quick edit; and of our version, since
/// another may analyze text in another way.
fn fingerprint(data: &Path, read: &ReadOptions, context: &Context) -> Result<u128> {
    let files = if data.is_dir() {
        read.exclusions.list(data, &context.quiet())?.files
    } else {
        // A database that is in use has its latest rows in a log beside it.
        let mut log = data.as_os_str().to_owned();
        log.push("-wal");
        [data.to_owned(), log.into()]
            .into_iter()
            .filter(|file| file.metadata().is_ok_and(|found| found.len() > 0))
            .collect()
    };
    let mut parts = Vec::new();
    for path in &files {
        let length = path.metadata().map_or(0, |file| file.len());
        parts.extend((0..=length / PART_BYTES).map(|part| (path, part * PART_BYTES)));
    }
    let hash = |buffer: &mut Vec<u8>, &(path, start): &(&PathBuf, u64)| {
        let mut file = File::open(path)?;
        let mut hasher = Xxh3::new();
        hasher.update(path.strip_prefix(data).unwrap_or(path).as_os_str().as_encoded_bytes());
        hasher.update(&[0]);
        // The time of a file may be the date of its document. The rows of one table have their own.
        let is_table =
            path == data && InputFormat::from_file_name(path).is_some_and(InputFormat::is_table);
        if !is_table && let Some(date) = Date::modified(path) {
            hasher.update(date.as_str().as_bytes());
        }
        file.seek(SeekFrom::Start(start))?;
        let mut part = file.take(PART_BYTES);
        loop {
            match part.read(buffer)? {
                0 => return std::io::Result::Ok(hasher.digest128().to_le_bytes()),
                length => hasher.update(&buffer[..length]),
            }
        }
    };
    // A file that cannot be read is skipped, or refused, when the corpus is read.
    let mut hashes: Vec<_> = parts
        .par_iter()
        .map_init(|| vec![0; 1 << 17], |buffer, part| hash(buffer, part).unwrap_or_default())
        .collect();
    if data.is_dir() {
        // A title or an address can change while its file does not.
        let sources = read.recognizer.sources_in(data, &context.quiet());
        for source in files.iter().filter_map(|file| sources.get(file)) {
            let fields = serde_json::json!([source.title, source.url, source.date]).to_string();
            hashes.push(xxh3_128(fields.as_bytes()).to_le_bytes());
        }
    }
    let program = format!("{} {}", env!("CARGO_PKG_VERSION"), Index::VERSION);
    Ok(xxh3_128(&[program.as_bytes(), hashes.as_flattened()].concat()))
}
