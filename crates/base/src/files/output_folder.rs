//! Replaces a set of files in a folder at once, and leaves the other files there alone.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempDir;

use super::atomic::{new_temporary_name, parent, sweep, write_buffered};
use super::lock::{self, FolderLock};
use super::manifest::{self, Manifest, RecordedFile};
use super::ownership::{Destination, InputFiles};
use crate::context::Context;
use crate::error::{IoContext, Result};
use crate::inform;

/// Files that one command writes together.
pub struct FileSet {
    /// One word, as in "dataset".
    pub name: &'static str,
    /// The file by which readers know the set. It is never there without all the others.
    pub main_file: &'static str,
    /// Whether to wait for the disk, so that a power cut leaves the old files or the new.
    pub is_durable: bool,
    /// Finds the set's files by their content, in a folder without a record. Release 0.1 wrote none.
    pub recognize: fn(&Path) -> Vec<String>,
}

/// A folder that a [`FileSet`] is to be written to.
pub struct OutputFolder<'a> {
    path: PathBuf,
    set: &'static FileSet,
    inputs: &'a InputFiles,
    context: Context,
}

/// What a folder holds of ours. It is true only while the folder is locked.
struct Contents {
    manifest: Manifest,
    /// The files of an earlier run, which will be replaced or deleted.
    earlier: Vec<RecordedFile>,
}

impl Contents {
    fn has(&self, name: &str) -> bool {
        self.earlier.iter().any(|file| file.name == name)
    }
}

impl<'a> OutputFolder<'a> {
    pub fn new(
        path: &Path,
        set: &'static FileSet,
        inputs: &'a InputFiles,
        context: &Context,
    ) -> Self {
        Self { path: path.to_owned(), set, inputs, context: context.clone() }
    }

    /// Fails unless each of `names` may be written. Call it before long work, to fail early.
    pub fn check(&self, names: &[impl AsRef<str>]) -> Result<()> {
        // A folder that is missing has nothing in the way, and one that is read-only fails later.
        let Ok(_lock) = self.lock() else { return Ok(()) };
        self.check_names(&self.contents()?, names)
    }

    /// Starts the new files, which stay invisible until they are committed. Until then,
    /// other runs that write to the folder wait.
    pub fn stage(self) -> Result<StagedFolder<'a>> {
        fs::create_dir_all(&self.path).writing(&self.path)?;
        let target = fs::canonicalize(&self.path).writing(&self.path)?;
        let target_lock = self.lock().writing(&self.path)?;
        let contents = self.contents()?;
        sweep(&target);
        sweep(parent(&target));
        let stage = temporary_folder(&target).writing(&self.path)?;
        let stage_lock = FolderLock::acquire(stage.path(), || ()).writing(&self.path)?;
        let written = Mutex::default();
        Ok(StagedFolder { folder: self, target, contents, written, stage_lock, stage, target_lock })
    }

    fn lock(&self) -> io::Result<FolderLock> {
        FolderLock::acquire(&self.path, || {
            inform!(
                self.context,
                "another run is writing to {}; waiting for it",
                self.path.display()
            );
        })
    }

    /// Fails if an earlier run's files are among the inputs.
    fn contents(&self) -> Result<Contents> {
        let Self { path, set, inputs, .. } = self;
        Manifest::destination(path)?;
        let manifest = Manifest::load(path);
        let recorded =
            Manifest(manifest.0.iter().filter(|file| file.set == set.name).cloned().collect());
        let earlier: Vec<_> = if recorded.0.is_empty() {
            let names = (set.recognize)(path);
            let files = names.iter().filter(|name| !path.join(name).is_symlink());
            files.filter_map(|name| RecordedFile::read(set.name, path, name).ok()).collect()
        } else {
            recorded.unchanged(path)
        };
        for file in &earlier {
            inputs.protect(&path.join(&file.name))?;
        }
        Ok(Contents { manifest, earlier })
    }

    fn check_names(&self, contents: &Contents, names: &[impl AsRef<str>]) -> Result<()> {
        for name in names {
            self.inputs.protect(&self.path.join(name.as_ref()))?;
        }
        for name in names.iter().map(AsRef::as_ref).filter(|name| !contents.has(name)) {
            Destination::claim_unused(&self.path.join(name), self.set.name)?;
        }
        Ok(())
    }
}

type FillAt<'a> = Box<dyn FnOnce(&Path, &File) -> io::Result<()> + 'a>;

/// New contents for an [`OutputFolder`].
pub struct StagedFolder<'a> {
    folder: OutputFolder<'a>,
    /// The folder's path without links.
    target: PathBuf,
    contents: Contents,
    written: Mutex<Vec<RecordedFile>>,
    /// Keeps the stage from being swept. It is dropped first, since Windows removes no open file.
    stage_lock: FolderLock,
    stage: TempDir,
    target_lock: FolderLock,
}

impl StagedFolder<'_> {
    /// Whether an earlier run wrote the file `name`.
    pub fn replaces(&self, name: &str) -> bool {
        self.contents.has(name)
    }

    /// Fails unless each of `names` may be written.
    pub fn check(&self, names: &[impl AsRef<str>]) -> Result<()> {
        self.folder.check_names(&self.contents, names)
    }

    /// Adds the file `name` to the set.
    pub fn write(
        &self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        self.write_at(name, |_, file| write_buffered(file, Box::new(fill)))
    }

    /// The same for a library that opens the file itself. `fill` gets its path, and it is empty.
    pub fn write_at(
        &self,
        name: &str,
        fill: impl FnOnce(&Path, &File) -> io::Result<()>,
    ) -> Result<()> {
        self.write_boxed(name, Box::new(fill))
    }

    fn write_boxed(&self, name: &str, fill: FillAt<'_>) -> Result<()> {
        let set = self.folder.set;
        let target = self.folder.path.join(name);
        let write = || {
            let path = self.stage.path().join(name);
            let file = File::create(&path)?;
            fill(&path, &file)?;
            if let Ok(earlier) = fs::metadata(&target) {
                file.set_permissions(earlier.permissions())?;
            }
            if set.is_durable {
                file.sync_data()?;
            }
            RecordedFile::read(set.name, self.stage.path(), name)
        };
        let file = write().writing(&target)?;
        self.written.lock().unwrap().push(file);
        Ok(())
    }

    /// Swaps the whole folder in one step. Where it holds other files too, or the system cannot
    /// swap, the old files are moved out and then the new ones in.
    pub fn commit(mut self) -> Result<()> {
        // The user may have edited a file in the meantime, which makes it theirs.
        self.contents = self.folder.contents()?;
        let mut written = std::mem::take(self.written.get_mut().unwrap());
        written.sort();
        self.check(&written.iter().map(|file| &file.name).collect::<Vec<_>>())?;
        let recorded = self.contents.manifest.0.iter();
        let other_sets = recorded.filter(|file| file.set != self.folder.set.name);
        let mut manifest = Manifest(other_sets.chain(&written).cloned().collect());
        manifest.0.sort();

        let beside = parent(&self.target).join(new_temporary_name());
        if !self.can_swap() || fs::rename(self.stage.path(), &beside).is_err() {
            return self.move_files(self.stage.path(), &written, &manifest);
        }
        self.stage_lock.moved_to(&beside);
        let result = match self.swap(&beside, &manifest) {
            Ok(()) => {
                // Each lock went with its folder, so the new folder is locked from the start.
                self.stage_lock.moved_to(&self.target);
                self.target_lock.moved_to(&beside);
                self.return_foreign_files(&beside)?;
                Ok(())
            }
            Err(_) => self.move_files(&beside, &written, &manifest),
        };
        // Best effort: the next run sweeps what is left.
        let _ = fs::remove_dir_all(&beside);
        result
    }

    fn can_swap(&self) -> bool {
        // A shell standing in the folder would be left in the deleted one.
        let is_current = std::env::current_dir().is_ok_and(|current| current == self.target);
        CAN_EXCHANGE
            && !is_current
            && self.foreign_files(&self.target).is_ok_and(|names| names.is_empty())
    }

    /// All in `folder` that is no part of the set, such as a model that another run is writing.
    fn foreign_files(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(folder)? {
            let name = entry?.file_name();
            let is_ours = self.contents.has(&name.to_string_lossy())
                || name == manifest::FILE_NAME
                || name == lock::FILE_NAME
                || self.stage.path().ends_with(&name);
            if !is_ours {
                names.push(name);
            }
        }
        Ok(names)
    }

    fn swap(&self, stage: &Path, manifest: &Manifest) -> io::Result<()> {
        let file = File::create(stage.join(manifest::FILE_NAME))?;
        write_buffered(&file, Box::new(|out| manifest.write(out)))?;
        if self.folder.set.is_durable {
            file.sync_data()?;
        }
        fs::set_permissions(stage, fs::metadata(&self.target)?.permissions())?;
        exchange(stage, &self.target)
    }

    /// Somebody may have put a file into the folder just before it was swapped.
    fn return_foreign_files(&self, old_folder: &Path) -> Result<()> {
        for name in self.foreign_files(old_folder).writing(old_folder)? {
            let path = self.target.join(&name);
            fs::rename(old_folder.join(&name), &path).writing(&path)?;
        }
        Ok(())
    }

    /// A kill can leave some of the old files or some of the new, but never both.
    fn move_files(
        &self,
        stage: &Path,
        written: &[RecordedFile],
        manifest: &Manifest,
    ) -> Result<()> {
        let record = Manifest::destination(&self.target)?;
        // While the files are moved, both the old ones and the new are on record.
        let both = Manifest([&manifest.0[..], &self.contents.earlier].concat());
        record.write_durably(|out| both.write(out))?;
        let is_main = |name: &&str| *name == self.folder.set.main_file;
        let mut old: Vec<_> = self.contents.earlier.iter().map(|file| &*file.name).collect();
        old.sort_by_key(|name| !is_main(name));
        let mut new: Vec<_> = written.iter().map(|file| &*file.name).collect();
        new.sort_by_key(is_main);
        let out =
            old.iter().map(|name| (self.target.join(name), stage.join(format!("old-{name}"))));
        let into = new.iter().map(|name| (stage.join(name), self.target.join(name)));
        rename_all(&out.chain(into).collect::<Vec<_>>()).writing(&self.folder.path)?;
        record.write_durably(|out| manifest.write(out))
    }
}

/// If one fails, as for a file that a spreadsheet has open, those before it are taken back.
fn rename_all(renames: &[(PathBuf, PathBuf)]) -> io::Result<()> {
    for (done, (from, to)) in renames.iter().enumerate() {
        if let Err(cause) = fs::rename(from, to) {
            for (from, to) in renames[..done].iter().rev() {
                fs::rename(to, from)?;
            }
            return Err(cause);
        }
    }
    Ok(())
}

fn temporary_folder(inside: &Path) -> io::Result<TempDir> {
    tempfile::Builder::new().prefix(&new_temporary_name()).rand_bytes(0).tempdir_in(inside)
}

const CAN_EXCHANGE: bool = cfg!(any(target_os = "linux", target_os = "macos"));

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

    const SET: FileSet =
        FileSet { name: "notes", main_file: "a", is_durable: false, recognize: |_| Vec::new() };

    fn run(target: &Path, name: &str, commits: bool) -> Result<()> {
        let inputs = InputFiles::default();
        let staged = OutputFolder::new(target, &SET, &inputs, &Context::default()).stage()?;
        staged.write(name, |out| out.write_all(b"new"))?;
        if commits { staged.commit() } else { Ok(()) }
    }

    fn names(folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|name| name != manifest::FILE_NAME);
        names.sort();
        names
    }

    #[test]
    fn a_commit_replaces_our_files_and_keeps_the_users() {
        let root = tempfile::tempdir().unwrap();
        let target = root.path().join("features");
        run(&target, "train.npz", true).unwrap();
        run(&target, "train.mtx", true).unwrap();
        assert_eq!(names(&target), ["train.mtx"]);
        fs::write(target.join("notes.md"), "mine").unwrap();
        run(&target, "train.npz", true).unwrap();
        assert_eq!(names(&target), ["notes.md", "train.npz"]);
        assert_eq!(names(root.path()), ["features"]);
    }

    #[test]
    fn a_file_that_the_user_changed_is_theirs() {
        let root = tempfile::tempdir().unwrap();
        run(root.path(), "a", true).unwrap();
        fs::write(root.path().join("a"), "own").unwrap();
        assert!(run(root.path(), "a", true).is_err());
        run(root.path(), "b", true).unwrap();
        assert_eq!(fs::read(root.path().join("a")).unwrap(), b"own");
    }

    #[test]
    fn an_edit_during_the_run_is_kept() {
        let root = tempfile::tempdir().unwrap();
        run(root.path(), "a", true).unwrap();
        let inputs = InputFiles::default();
        let staged =
            OutputFolder::new(root.path(), &SET, &inputs, &Context::default()).stage().unwrap();
        staged.write("a", |out| out.write_all(b"newer")).unwrap();
        fs::write(root.path().join("a"), "own").unwrap();
        assert!(staged.commit().unwrap_err().to_string().contains("changed since"));
        assert_eq!(fs::read(root.path().join("a")).unwrap(), b"own");
    }

    #[test]
    fn renames_are_taken_back_if_one_fails() {
        let root = tempfile::tempdir().unwrap();
        let [old, moved, missing] = ["old", "moved", "missing"].map(|name| root.path().join(name));
        fs::write(&old, "text").unwrap();
        assert!(rename_all(&[(old.clone(), moved), (missing, old)]).is_err());
        assert_eq!(names(root.path()), ["old"]);
    }

    #[test]
    fn without_a_commit_nothing_changes() {
        let root = tempfile::tempdir().unwrap();
        run(root.path(), "train.npz", true).unwrap();
        run(root.path(), "train.mtx", false).unwrap();
        assert_eq!(names(root.path()), ["train.npz"]);
    }
}
