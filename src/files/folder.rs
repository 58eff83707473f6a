//! Folders: listing one in a stable order, and replacing a set of files at once.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::atomic::{TEMPORARY_PREFIX, parent, sweep, write_buffered};
use crate::error::{Error, IoContext, Result};

/// What operating systems leave in folders, besides names that start with a dot.
const LITTER: [&str; 3] = ["Thumbs.db", "desktop.ini", "__MACOSX"];

/// The files down to `depth` levels below `folder`, sorted, without hidden ones.
pub fn visible_files(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let is_visible = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || LITTER.contains(&&*name))
    };
    fs::read_dir(folder).reading(folder)?;
    let walk = walkdir::WalkDir::new(folder).max_depth(depth).follow_links(true);
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(is_visible) {
        let entry = entry.map_err(|cause| Error::io("read", folder, cause.into()))?;
        if entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    files.sort();
    Ok(files)
}

/// Whether the name is that of an HTML file.
pub fn is_page(file: &Path) -> bool {
    file.extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"))
}

/// New contents for a folder, invisible until [`StagedFolder::commit`].
pub struct StagedFolder {
    target: PathBuf,
    ours: fn(&str) -> bool,
    stage: TempDir,
    _lock: Option<File>,
}

impl StagedFolder {
    /// `ours` tells the names that an earlier run may have written. Other files are never touched.
    pub fn new(target: &Path, ours: fn(&str) -> bool) -> Result<Self> {
        fs::create_dir_all(target).writing(target)?;
        let target = fs::canonicalize(target).writing(target)?;
        sweep(&target);
        sweep(parent(&target));
        let stage = temporary_folder(&target).writing(&target)?;
        let lock = File::open(stage.path()).ok().filter(|folder| folder.try_lock().is_ok());
        Ok(Self { target, ours, stage, _lock: lock })
    }

    /// Adds the file `name` to the set.
    pub fn write(
        &self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        File::create(self.stage.path().join(name))
            .and_then(|file| write_buffered(&file, fill))
            .writing(&self.target.join(name))
    }

    /// Swaps the whole folder in one step. Where it holds other files too, or the system
    /// cannot swap, the finished files are renamed into it one straight after another.
    pub fn commit(self) -> Result<()> {
        self.swap_or_move().writing(&self.target)
    }

    fn swap_or_move(&self) -> io::Result<()> {
        let mut stage = self.stage.path().to_owned();
        let (earlier, others): (Vec<_>, Vec<_>) = names(&self.target)?
            .into_iter()
            .filter(|name| !name.starts_with(TEMPORARY_PREFIX))
            .partition(|name| (self.ours)(name));
        // A shell standing in the folder would be left in the deleted one.
        let is_current = std::env::current_dir().is_ok_and(|current| current == self.target);
        let beside = temporary_folder(parent(&self.target));
        if let Ok(beside) = &beside
            && others.is_empty()
            && !is_current
            && fs::rename(&stage, beside.path()).is_ok()
        {
            stage = beside.path().to_owned();
            fs::set_permissions(&stage, fs::metadata(&self.target)?.permissions())?;
            if exchange(&stage, &self.target).is_ok() {
                return Ok(());
            }
        }
        let fresh = names(&stage)?;
        if let Some(name) = fresh.iter().find(|name| others.contains(name)) {
            let message = format!("it holds a {name} that scp did not write; name another folder");
            return Err(io::Error::other(message));
        }
        for name in &fresh {
            fs::rename(stage.join(name), self.target.join(name))?;
        }
        let mut outdated = earlier.iter().filter(|name| !fresh.contains(name));
        outdated.try_for_each(|name| fs::remove_file(self.target.join(name)))
    }
}

fn temporary_folder(inside: &Path) -> io::Result<TempDir> {
    tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempdir_in(inside)
}

fn names(folder: &Path) -> io::Result<Vec<String>> {
    let entries = fs::read_dir(folder)?;
    entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn stage(target: &Path, name: &str) -> StagedFolder {
        let staged = StagedFolder::new(target, |name| name.starts_with("train.")).unwrap();
        staged.write(name, |out| out.write_all(b"new")).unwrap();
        staged
    }

    fn sorted_names(folder: &Path) -> Vec<String> {
        let mut names = names(folder).unwrap();
        names.sort();
        names
    }

    #[test]
    fn a_commit_replaces_our_files_and_keeps_the_users() {
        let root = tempfile::tempdir().unwrap();
        let target = root.path().join("features");
        stage(&target, "train.npz").commit().unwrap();
        stage(&target, "train.mtx").commit().unwrap();
        assert_eq!(sorted_names(&target), ["train.mtx"]);
        fs::write(target.join("notes.md"), "mine").unwrap();
        stage(&target, "train.npz").commit().unwrap();
        assert_eq!(sorted_names(&target), ["notes.md", "train.npz"]);
        assert_eq!(sorted_names(root.path()), ["features"]);
    }

    #[test]
    fn without_a_commit_nothing_changes() {
        let root = tempfile::tempdir().unwrap();
        stage(root.path(), "train.npz").commit().unwrap();
        drop(stage(root.path(), "train.mtx"));
        assert_eq!(sorted_names(root.path()), ["train.npz"]);
    }
}
