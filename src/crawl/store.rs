//! The raw folder while a crawl owns it.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::state::{self, Entry, STATE_FILE, State};
use super::summary::Summary;
use crate::error::{Error, IoContext, Result};
use crate::files::{write_durably, write_quickly};

const LOCK_FILE: &str = ".crawl-lock";

pub struct Store {
    folder: PathBuf,
    inner: Mutex<Inner>,
    /// The system releases it however the process ends.
    _lock: File,
}

struct Inner {
    state: State,
    /// `None` once the crawl is over, so that a straggling worker writes nothing.
    journal: Option<File>,
}

impl Store {
    /// Runs `crawl` with the folder locked, and tidies the journal however it ends.
    pub fn run(
        folder: &Path,
        crawl: impl FnOnce(&Arc<Self>, &mut Summary) -> Result<()>,
    ) -> Result<Summary> {
        let store = Arc::new(Self::open(folder)?);
        let mut summary = Summary::default();
        let result = crawl(&store, &mut summary);
        let mut inner = store.inner.lock().unwrap();
        inner.journal = None;
        // Nothing but 404s is more likely a wrong address than a fact about the site.
        if inner.state.entries.values().all(|entry| *entry == Entry::Unwritten) {
            inner.state.entries.clear();
        }
        summary.stopped = result.and(rewrite(folder, &inner.state)).err();
        Ok(summary)
    }

    fn open(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).writing(folder)?;
        let lock = File::create(folder.join(LOCK_FILE)).writing(folder)?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::data(format!(
                "another crawl is already writing to {}",
                folder.display()
            ))
            .with_hint("wait for it to end, or name another folder"));
        }
        let state = State::load(folder)?;
        // This also drops a torn last line, which the next one would otherwise run into.
        rewrite(folder, &state)?;
        let path = folder.join(STATE_FILE);
        let journal = Some(File::options().append(true).open(&path).writing(&path)?);
        Ok(Self {
            folder: folder.to_owned(),
            inner: Mutex::new(Inner { state, journal }),
            _lock: lock,
        })
    }

    pub fn entry(&self, key: &str) -> Option<Entry> {
        self.inner.lock().unwrap().state.entries.get(key).cloned()
    }

    /// An empty file is what a power cut can leave, so it does not count.
    pub fn has_file(&self, stem: &str) -> bool {
        fs::metadata(self.path(stem)).is_ok_and(|file| file.is_file() && file.len() > 0)
    }

    /// Writes the file and then the entry: a crash between the two only costs one fetch.
    pub fn save(&self, key: &str, entry: Entry, file: Option<(&str, &str)>) -> Result<()> {
        let line = state::line(key, &entry);
        let mut inner = self.inner.lock().unwrap();
        let Some(journal) = &mut inner.journal else { return Ok(()) };
        if let Some((stem, text)) = file {
            let path = self.path(stem);
            // An unchanged file keeps its date, for the sake of make and backups.
            if fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
                write_quickly(&path, |out| out.write_all(text.as_bytes()))?;
            }
        }
        journal.write_all(line.as_bytes()).writing(&self.folder.join(STATE_FILE))?;
        inner.state.entries.insert(key.to_owned(), entry);
        Ok(())
    }

    fn path(&self, stem: &str) -> PathBuf {
        self.folder.join(format!("{stem}.txt"))
    }
}

fn rewrite(folder: &Path, state: &State) -> Result<()> {
    write_durably(&folder.join(STATE_FILE), |out| state.write(out))
}
