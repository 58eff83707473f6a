//! A file is written under a temporary name and renamed once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use tempfile::NamedTempFile;

use super::lock;
use crate::error::{IoContext, Result};

const TEMPORARY_PREFIX: &str = ".scp-tmp-";
/// A run makes a temporary file or folder first, and locks it within this time.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

/// Writes a file's content. It is boxed, so that the code around it is compiled only once.
pub(super) type Fill<'a> = Box<dyn FnOnce(&mut BufWriter<&File>) -> io::Result<()> + 'a>;

/// A fresh name that proves itself ours: a random number, and then its checksum.
pub(super) fn new_temporary_name() -> String {
    temporary_name(fastrand::u64(..))
}

fn temporary_name(number: u64) -> String {
    let checksum = xxhash_rust::xxh3::xxh3_64(&number.to_le_bytes()) as u32;
    format!("{TEMPORARY_PREFIX}{number:016x}{checksum:08x}")
}

pub(super) fn is_temporary(name: &str) -> bool {
    let number = name.strip_prefix(TEMPORARY_PREFIX).and_then(|rest| rest.get(..16));
    let number = number.and_then(|digits| u64::from_str_radix(digits, 16).ok());
    number.is_some_and(|number| temporary_name(number) == name)
}

/// Replaces `path`, and waits for the disk so that a power cut leaves the old file or the new.
pub(super) fn write_durably(path: &Path, fill: Fill<'_>) -> Result<()> {
    // Renaming over `/dev/stdout` or a pipe would destroy it.
    if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        return File::create(path).and_then(|file| write_buffered(&file, fill)).writing(path);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    sweep(parent(&target));
    replace(&target, |file| write_buffered(file, fill).and_then(|()| file.sync_data()))
        .writing(path)
}

/// Replaces `path` without waiting for the disk, for files that can be made again.
pub(super) fn write_quickly(path: &Path, fill: Fill<'_>) -> Result<()> {
    replace(path, |file| write_buffered(file, fill)).writing(path)
}

/// Fills `file` through a buffer, and reports a failure of the last flush too.
pub(super) fn write_buffered(file: &File, fill: Fill<'_>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    fill(&mut out)?;
    out.flush()
}

/// Removes what killed runs left in `folder`. A live run holds a lock on what it is writing.
pub fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        if is_temporary(&entry.file_name().to_string_lossy()) && is_abandoned(&path) {
            // Best effort: a leftover costs only space.
            let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
    }
}

fn is_abandoned(path: &Path) -> bool {
    let Ok(found) = fs::metadata(path) else { return false };
    let age = found.modified().ok().and_then(|time| time.elapsed().ok());
    let is_old = age.is_some_and(|age| age > TIME_TO_LOCK);
    if found.is_file() {
        return (found.len() > 0 || is_old) && lock::is_unlocked(path);
    }
    let lock = path.join(lock::FILE_NAME);
    let has_files = fs::read_dir(path).is_ok_and(|entries| entries.count() > 1);
    if lock.exists() { (has_files || is_old) && lock::is_unlocked(&lock) } else { is_old }
}

pub(super) fn parent(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let temporary = create_temporary(parent(path))?;
    fill(temporary.as_file())?;
    if let Ok(earlier) = fs::metadata(path).map(|found| found.permissions())
        && path.is_file()
    {
        temporary.as_file().set_permissions(earlier)?;
    }
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}

fn create_temporary(folder: &Path) -> io::Result<NamedTempFile> {
    if !folder.is_dir() {
        fs::create_dir_all(folder)?;
    }
    // Opened by hand, because tempfile's own files are readable by their owner alone.
    let temporary = tempfile::Builder::new()
        .prefix(&new_temporary_name())
        .rand_bytes(0)
        .make_in(folder, |path| File::create_new(path))?;
    // Where locks are not supported, `sweep` cannot take one either.
    let _ = temporary.as_file().try_lock();
    Ok(temporary)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("data.json");
        write_quickly(&path, Box::new(|out| out.write_all(b"old"))).unwrap();
        let error = write_durably(
            &path,
            Box::new(|out| {
                out.write_all(b"half")?;
                Err(io::ErrorKind::StorageFull.into())
            }),
        )
        .unwrap_err();
        assert!(error.to_string().contains("data.json"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn sweeping_spares_a_file_that_is_being_written_and_one_of_the_users() {
        let folder = tempfile::tempdir().unwrap();
        let live = create_temporary(folder.path()).unwrap();
        let dead = folder.path().join(new_temporary_name());
        let users = folder.path().join(".scp-tmp-backup");
        fs::write(&users, "mine").unwrap();
        fs::write(&dead, "half").unwrap();
        sweep(folder.path());
        assert!(live.path().exists() && users.exists());
        assert!(!dead.exists());
    }

    #[test]
    fn a_folder_is_swept_once_its_lock_is_free() {
        let folder = tempfile::tempdir().unwrap();
        let stage = folder.path().join(new_temporary_name());
        fs::create_dir(&stage).unwrap();
        sweep(folder.path());
        let held = lock::FolderLock::acquire(&stage, || ()).unwrap();
        fs::write(stage.join("half"), "half").unwrap();
        sweep(folder.path());
        assert!(stage.join("half").exists());
        drop(held);
        // A run that is killed leaves the file of its lock behind.
        fs::write(stage.join(lock::FILE_NAME), "").unwrap();
        sweep(folder.path());
        assert!(!stage.exists());
    }
}
