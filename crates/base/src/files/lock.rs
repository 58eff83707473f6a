//! Lets one run at a time write to a folder.
//!
//! The lock is on a file in the folder, because Windows and network drives cannot lock a folder.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

pub(super) const FILE_NAME: &str = ".scp-lock";

/// The right to write to a folder. Dropping it removes the lock's file.
pub(super) struct FolderLock {
    path: PathBuf,
    file: Handle,
}

impl FolderLock {
    /// Calls `before_waiting` if another run holds the lock. Where the file system has no locks, it
    /// goes on without one.
    pub fn acquire(folder: &Path, before_waiting: impl FnOnce()) -> io::Result<Self> {
        let path = folder.join(FILE_NAME);
        let mut before_waiting = Some(before_waiting);
        loop {
            let file = open(&path, true)?;
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                if let Some(notify) = before_waiting.take() {
                    notify();
                }
                file.lock()?;
            }
            // The run before may have removed the file, or swapped the whole folder.
            let lock = Self { path: path.clone(), file: Handle::from_file(file)? };
            if lock.is_in_place() {
                return Ok(lock);
            }
        }
    }

    /// Follows a folder that was renamed.
    pub fn moved_to(&mut self, folder: &Path) {
        self.path = folder.join(FILE_NAME);
    }

    fn is_in_place(&self) -> bool {
        Handle::from_path(&self.path).is_ok_and(|found| found == self.file)
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // A file with content is the user's. An empty one that stays is removed by the next run.
        let is_empty = fs::symlink_metadata(&self.path).is_ok_and(|found| found.len() == 0);
        if is_empty && self.is_in_place() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Whether the file at `path` exists, and no run holds a lock on it.
pub(super) fn is_unlocked(path: &Path) -> bool {
    open(path, false).is_ok_and(|file| file.try_lock().is_ok())
}

/// Network drives lock only a file that is open for writing.
fn open(path: &Path, creates: bool) -> io::Result<File> {
    File::options().read(true).write(true).create(creates).truncate(false).open(path)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn a_second_run_waits_for_the_first_and_no_file_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let first = FolderLock::acquire(folder.path(), || panic!("nobody has the lock")).unwrap();
        let (sender, receiver) = channel();
        std::thread::scope(|scope| {
            let second =
                scope.spawn(|| FolderLock::acquire(folder.path(), || sender.send(()).unwrap()));
            receiver.recv().unwrap();
            drop(first);
            let _second = second.join().unwrap().unwrap();
            let path = folder.path().join(FILE_NAME);
            assert!(path.exists() && !is_unlocked(&path));
        });
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
