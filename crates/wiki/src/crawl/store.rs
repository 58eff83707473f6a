//! The raw folder while a crawl owns it.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use scp_base::context::Context;
use scp_base::error::{Error, IoContext, Result};
use scp_base::files::{Destination, InputFiles};
use scp_base::warn;
use scp_net::Summary;
use scp_net::journal::text_file_name;
use scp_net::own_files::{OwnFiles, Written, claim_file};

use super::scope::Scope;
use super::state::{self, PageState, STATE_FILE, State};
use super::upgrade;
use crate::page::Slug;

const LOCK_FILE: &str = ".crawl-lock";
const CHECKSUMS_FILE: &str = ".crawl-checksums.jsonl";

pub struct Store {
    folder: PathBuf,
    state_file: Destination,
    files: OwnFiles,
    inner: Mutex<Inner>,
    context: Context,
    /// The system releases it however the process ends.
    _lock: File,
}

struct Inner {
    state: State,
    /// `None` once the crawl is over, so that a worker that is still running writes nothing.
    journal: Option<File>,
}

impl Store {
    /// Runs `crawl` with the folder locked, and compacts the journal however it ends.
    pub fn run(
        folder: &Path,
        scope: &Scope,
        context: &Context,
        crawl: impl FnOnce(&Arc<Self>, &mut Summary) -> Result<()>,
    ) -> Result<Summary> {
        let store = Arc::new(Self::open(folder, scope, context)?);
        let mut summary = Summary::default();
        let result = crawl(&store, &mut summary);
        let mut inner = store.inner.lock().unwrap();
        inner.journal = None;
        // Nothing but 404s is more likely a wrong address than a fact about the site.
        if inner.state.entries.values().all(|entry| *entry == PageState::Unwritten) {
            inner.state.entries.clear();
        }
        let rewritten = store.state_file.write_durably(|out| inner.state.write(out));
        summary.stopped = result.and(rewritten).and(store.files.compact()).err();
        Ok(summary)
    }

    /// Fails if `input` is a file that a crawl of the wiki into `folder` may write.
    pub fn protect_input(folder: &Path, input: &Path) -> Result<()> {
        let inputs = InputFiles::new([input]);
        inputs.protect(folder)?;
        for file in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = file.file_name().to_string_lossy().into_owned();
            let stem = name.strip_suffix(".txt");
            if stem.is_some_and(|stem| Slug::from_file_stem(stem).is_ok())
                || [STATE_FILE, LOCK_FILE, CHECKSUMS_FILE].contains(&name.as_str())
            {
                inputs.protect(&file.path())?;
            }
        }
        Ok(())
    }

    fn open(folder: &Path, scope: &Scope, context: &Context) -> Result<Self> {
        // Our lock file is always empty.
        let lock = claim_file(&folder.join(LOCK_FILE), "crawl's lock", |_| false)?;
        let state_file =
            claim_file(&folder.join(STATE_FILE), "crawl's state", State::is_state_file)?;
        let files = OwnFiles::claim(folder, CHECKSUMS_FILE, context)?;
        fs::create_dir_all(folder).writing(folder)?;
        // Windows does not lock a file that is open only for appending.
        let lock = File::options().write(true).create(true).truncate(false).open(lock.path());
        let lock = lock.writing(folder)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                let folder = folder.display();
                return Err(Error::data(format!("another crawl is already writing to {folder}"))
                    .with_hint("wait for it to end, or name another folder"));
            }
            Err(TryLockError::Error(cause)) => warn!(
                context,
                "{} cannot be locked ({cause}); run only one crawl into it at a time",
                folder.display()
            ),
        }
        let mut state = State::load(folder, context)?;
        scope.enter(&mut state, folder)?;
        files.compact()?;
        if state.is_version_1 {
            let date = fs::metadata(state_file.path()).and_then(|file| file.modified());
            state.version_1_date =
                Some(date.reading(state_file.path())?.max(SystemTime::UNIX_EPOCH));
            upgrade::adopt_text_files(&state, folder, &files)?;
            // The checksums must be on disk before the state stops being version 1.
            files.compact()?;
        }
        let journal = Some(start_journal(&state_file, &state)?);
        Ok(Self {
            folder: folder.to_owned(),
            state_file,
            files,
            inner: Mutex::new(Inner { state, journal }),
            context: context.clone(),
            _lock: lock,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn with_state<T>(&self, look: impl FnOnce(&State) -> T) -> T {
        look(&self.inner.lock().unwrap().state)
    }

    pub fn entry(&self, key: &str) -> Option<PageState> {
        self.with_state(|state| state.entries.get(key).cloned())
    }

    pub fn version_1_date(&self) -> Option<SystemTime> {
        self.with_state(|state| state.version_1_date)
    }

    /// For a change that a line of the journal cannot express.
    pub fn rewrite_state(&self, change: impl FnOnce(&mut State)) -> Result<()> {
        let mut inner = self.inner.lock().unwrap();
        change(&mut inner.state);
        // Windows may refuse to replace a file that is open.
        inner.journal = None;
        inner.journal = Some(start_journal(&self.state_file, &inner.state)?);
        Ok(())
    }

    /// An empty file is what a power cut can leave, so it does not count.
    pub fn has_file(&self, stem: &str) -> bool {
        fs::metadata(self.path(stem)).is_ok_and(|file| file.is_file() && file.len() > 0)
    }

    pub fn read(&self, stem: &str) -> Option<String> {
        self.has_file(stem).then(|| fs::read_to_string(self.path(stem)))?.ok()
    }

    /// Writes the page's file and then its entry: a crash between the two only costs one fetch.
    /// If the file is blocked there is no entry, so that the next crawl tries again.
    pub fn save_text(
        &self,
        key: &str,
        entry: PageState,
        stem: &str,
        text: &str,
    ) -> Result<Written> {
        let mut inner = self.inner.lock().unwrap();
        if inner.journal.is_none() {
            return Ok(Written::Yes);
        }
        // Version 1 let both kinds of crawl share a folder.
        if matches!(entry, PageState::Linked(_))
            && inner.state.article(stem).is_some()
            && self.has_file(stem)
        {
            let path = self.path(stem);
            warn!(
                self.context,
                "cannot write the page: {} is an article of the wiki",
                path.display()
            );
            return Ok(Written::Blocked);
        }
        let written = self.files.write(&text_file_name(stem), "page", text)?;
        if written == Written::Yes {
            self.append(&mut inner, key, entry)?;
        }
        Ok(written)
    }

    /// Saves an entry that needs no file written.
    pub fn save(&self, key: &str, entry: PageState) -> Result<()> {
        self.append(&mut self.inner.lock().unwrap(), key, entry)
    }

    fn append(&self, inner: &mut Inner, key: &str, entry: PageState) -> Result<()> {
        let Some(journal) = &mut inner.journal else { return Ok(()) };
        journal.write_all(state::line(key, &entry).as_bytes()).writing(self.state_file.path())?;
        inner.state.entries.insert(key.to_owned(), entry);
        Ok(())
    }

    fn path(&self, stem: &str) -> PathBuf {
        self.folder.join(text_file_name(stem))
    }
}

/// Rewriting also drops a torn last line, which the next one would otherwise run into.
fn start_journal(file: &Destination, state: &State) -> Result<File> {
    file.write_durably(|out| state.write(out))?;
    File::options().append(true).open(file.path()).writing(file.path())
}
