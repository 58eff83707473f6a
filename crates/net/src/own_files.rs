//! The files that crawls have written to one folder, known by their checksums.
//!
//! A checksum is recorded before its file is written, so a crash never leaves a file that is unknown.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use scp_base::context::Context;
use scp_base::error::{Error, IoContext, Result};
use scp_base::files::{Destination, first_bytes};
use scp_base::{detail, warn};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::journal::{checksum, refuse_newer};
use super::summary::FAILURES_SHOWN;

const FORMAT: &str = "scp-crawl-checksums";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Line {
    file: String,
    xxh3: String,
}

/// Whether a file now holds what was to be written.
#[derive(Clone, Copy, PartialEq)]
#[must_use]
pub enum Written {
    Yes,
    /// The user has a file with this name. A warning was given.
    Blocked,
}

pub struct OwnFiles {
    folder: PathBuf,
    record: Destination,
    inner: Mutex<Inner>,
    /// How many files could not be replaced.
    blocked: AtomicU64,
    context: Context,
}

#[derive(Default)]
struct Inner {
    /// A file has two checksums while it is being replaced.
    checksums: BTreeMap<String, BTreeSet<String>>,
    /// Opened for the first new checksum, so that a crawl that writes nothing leaves no record.
    journal: Option<File>,
}

impl OwnFiles {
    /// Fails if the record's name is taken. Nothing is read until [`OwnFiles::compact`].
    pub fn claim(folder: &Path, record_name: &str, context: &Context) -> Result<Self> {
        let is_record = |path: &Path| {
            let start = format!("{{\"format\":\"{FORMAT}\"");
            first_bytes(path, start.len()) == start.as_bytes()
        };
        let record = claim_file(&folder.join(record_name), "crawl's checksums", is_record)?;
        Ok(Self {
            blocked: AtomicU64::new(0),
            folder: folder.to_owned(),
            record,
            inner: Mutex::default(),
            context: context.clone(),
        })
    }

    /// Reads the record, and rewrites it sorted and without checksums that are out of date.
    pub fn compact(&self) -> Result<()> {
        let mut inner = self.inner.lock().unwrap();
        let path = self.record.path();
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            bytes => bytes.reading(path)?,
        };
        for text in String::from_utf8_lossy(&bytes).lines() {
            if let Ok(Line { file, xxh3 }) = serde_json::from_str(text) {
                inner.checksums.entry(file).or_default().insert(xxh3);
            } else {
                refuse_newer(text, FORMAT, VERSION, path)?;
            }
        }
        for (name, checksums) in inner.checksums.iter_mut().filter(|(_, all)| all.len() > 1) {
            if let Some(found) = file_checksum(&self.folder.join(name))
                && checksums.contains(&found)
            {
                *checksums = BTreeSet::from([found]);
            }
        }
        inner.journal = None;
        if bytes.is_empty() && inner.checksums.is_empty() { Ok(()) } else { self.rewrite(&inner) }
    }

    /// Whether a crawl has ever written a file of this name.
    pub fn has_record(&self, name: &str) -> bool {
        self.inner.lock().unwrap().checksums.contains_key(name)
    }

    /// Records an existing file as ours.
    pub fn adopt(&self, name: &str) -> Result<()> {
        file_checksum(&self.folder.join(name)).map_or(Ok(()), |found| self.add(name, found))
    }

    /// Writes the file `name`, unless one of the user's is there. `what` names it in the warning.
    pub fn write(&self, name: &str, what: &str, text: &str) -> Result<Written> {
        let path = self.folder.join(name);
        let found = file_checksum(&path);
        let wanted = checksum(text);
        // An unchanged file keeps its date, for make and backups. Its content shows
        // that it is ours, even if the record was lost.
        if found.as_ref() == Some(&wanted) {
            return self.add(name, wanted).map(|()| Written::Yes);
        }
        let is_ours = |_: &Path| found.is_some_and(|found| self.has_checksum(name, &found));
        // Renaming over a link would remove it, and we make none.
        let claimed = if path.is_symlink() {
            Err(not_a_file(&path, what))
        } else {
            claim_file(&path, what, is_ours)
        };
        match claimed {
            Ok(destination) => {
                self.add(name, wanted)?;
                destination.write_quickly(|out| out.write_all(text.as_bytes()))?;
                Ok(Written::Yes)
            }
            Err(refusal) => {
                if self.blocked.fetch_add(1, Ordering::Relaxed) < FAILURES_SHOWN {
                    warn!(self.context, refusal.notice().fact.clone());
                } else {
                    detail!(self.context, refusal.notice().fact.clone());
                }
                Ok(Written::Blocked)
            }
        }
    }

    fn has_checksum(&self, name: &str, checksum: &str) -> bool {
        self.inner.lock().unwrap().checksums.get(name).is_some_and(|all| all.contains(checksum))
    }

    fn add(&self, name: &str, checksum: String) -> Result<()> {
        if self.has_checksum(name, &checksum) {
            return Ok(());
        }
        let mut inner = self.inner.lock().unwrap();
        let path = self.record.path();
        let mut journal = match inner.journal.take() {
            Some(journal) => journal,
            None => {
                if first_bytes(path, 1).is_empty() {
                    self.rewrite(&inner)?;
                }
                File::options().append(true).open(path).writing(path)?
            }
        };
        journal.write_all(line(name, &checksum).as_bytes()).writing(path)?;
        inner.journal = Some(journal);
        inner.checksums.entry(name.to_owned()).or_default().insert(checksum);
        Ok(())
    }

    fn rewrite(&self, inner: &Inner) -> Result<()> {
        self.record.write_durably(|out| {
            writeln!(out, "{}", serde_json::json!({"format": FORMAT, "version": VERSION}))?;
            for (name, checksums) in &inner.checksums {
                for checksum in checksums {
                    out.write_all(line(name, checksum).as_bytes())?;
                }
            }
            Ok(())
        })
    }
}

/// As [`Destination::claim`], but a folder, pipe or device is refused too: a crawl reads its files back.
pub fn claim_file(
    path: &Path,
    what: &str,
    is_ours: impl FnOnce(&Path) -> bool,
) -> Result<Destination> {
    if path.exists() && !path.is_file() {
        return Err(not_a_file(path, what));
    }
    Destination::claim(path, what, is_ours)
}

fn not_a_file(path: &Path, what: &str) -> Error {
    let path = path.display();
    Error::data(format!("cannot write the {what}: {path} exists, and is not a regular file"))
        .with_hint("move or delete it, or write to another place")
}

fn line(name: &str, checksum: &str) -> String {
    format!("{}\n", serde_json::json!(Line { file: name.into(), xxh3: checksum.into() }))
}

/// `None` for what is not a file or cannot be read.
fn file_checksum(path: &Path) -> Option<String> {
    let mut reader = BufReader::new(path.is_file().then(|| File::open(path))?.ok()?);
    let mut hasher = Xxh3::new();
    loop {
        let bytes = reader.fill_buf().ok()?;
        if bytes.is_empty() {
            return Some(format!("{:016x}", hasher.digest()));
        }
        hasher.update(bytes);
        let length = bytes.len();
        reader.consume(length);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_a_crash_both_the_old_and_the_new_content_are_ours() {
        for (on_disk, is_ours) in [("old", true), ("new", true), ("the user's", false)] {
            let folder = tempfile::tempdir().unwrap();
            let killed = OwnFiles::claim(folder.path(), "record", &Context::default()).unwrap();
            for text in ["old", "new"] {
                assert!(killed.write("a.txt", "page", text).unwrap() == Written::Yes);
            }
            fs::write(folder.path().join("a.txt"), on_disk).unwrap();
            let next = OwnFiles::claim(folder.path(), "record", &Context::default()).unwrap();
            next.compact().unwrap();
            assert_eq!(next.write("a.txt", "page", "newer").unwrap() == Written::Yes, is_ours);
        }
    }
}
