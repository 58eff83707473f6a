//! Tells whether a file was written to while it was being read.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use same_file::Handle;

use crate::error::Error;

/// This much of a file's start and of its end tells a file that grew from one that was rewritten.
const EDGE_BYTES: u64 = 1 << 12;

/// A file's size and the time of its last change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// `None` if the file is not there.
    pub fn read(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(Self::from)
    }
}

impl From<Metadata> for Stamp {
    fn from(file: Metadata) -> Self {
        Self { length: file.len(), modified: file.modified().ok() }
    }
}

/// A file as it was when its reading began.
pub struct WatchedFile {
    path: PathBuf,
    handle: Handle,
    stamp: Stamp,
    edges: Vec<u8>,
}

impl WatchedFile {
    /// `None` for all but a regular file that can be read.
    pub fn open(path: &Path) -> Option<Self> {
        // Opening a pipe would wait for a writer.
        if !path.is_file() {
            return None;
        }
        let handle = Handle::from_path(path).ok()?;
        let stamp = Stamp::from(handle.as_file().metadata().ok()?);
        let edges = read_edges(handle.as_file(), stamp.length).ok()?;
        Some(Self { path: path.to_owned(), handle, stamp, edges })
    }

    /// Whether it was changed in place. Rows that were only added at its end, as in a log, leave
    /// what was read before them true.
    pub fn is_rewritten(&self) -> bool {
        let file = self.handle.as_file();
        let Ok(now) = file.metadata().map(Stamp::from) else { return true };
        let has_only_grown = now.length > self.stamp.length
            && read_edges(file, self.stamp.length).is_ok_and(|edges| edges == self.edges);
        now != self.stamp && !has_only_grown
    }

    /// Whether its name now stands for another file, or for none.
    pub fn is_replaced(&self) -> bool {
        !self.path.is_file() || Handle::from_path(&self.path).is_ok_and(|now| now != self.handle)
    }
}

fn read_edges(mut file: &File, length: u64) -> io::Result<Vec<u8>> {
    let mut edges = Vec::new();
    for start in [0, length.saturating_sub(EDGE_BYTES)] {
        file.seek(SeekFrom::Start(start))?;
        file.take(EDGE_BYTES.min(length)).read_to_end(&mut edges)?;
    }
    Ok(edges)
}

/// The error for input that is not the same at the end of a run as at its start.
pub fn changed_while_read(name: impl std::fmt::Display) -> Error {
    Error::data(format!("{name} changed while it was read"))
        .with_hint("try again when nothing writes to it, or work on a copy")
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn growing_rewriting_and_replacing_are_told_apart() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log");
        fs::write(&path, "one\n").unwrap();
        let watched = WatchedFile::open(&path).unwrap();
        File::options().append(true).open(&path).unwrap().write_all(b"two\n").unwrap();
        assert!(!watched.is_rewritten() && !watched.is_replaced());
        fs::write(&path, "three\nfour\n").unwrap();
        assert!(watched.is_rewritten() && !watched.is_replaced());

        let watched = WatchedFile::open(&path).unwrap();
        fs::write(folder.path().join("new"), "five").unwrap();
        fs::rename(folder.path().join("new"), &path).unwrap();
        assert!(!watched.is_rewritten() && watched.is_replaced());
    }
}
