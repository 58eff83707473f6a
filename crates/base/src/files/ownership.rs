//! Which files are ours to replace or delete. Every writer asks here first.
//!
//! A name proves nothing: users have files called `test.csv` and `index.txt` too. A file is ours
//! if its content or a record of ours says so.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read};
use std::path::{Path, PathBuf};

use same_file::Handle;
use xxhash_rust::xxh3::xxh3_64;

use super::atomic;
use crate::error::{Error, ErrorKind, Result};

const SEAL_START: &str = "<!-- checksum ";

/// A path that may be written, because nothing of the user's is there.
#[derive(Debug, Clone)]
pub struct Destination(PathBuf);

impl Destination {
    /// Fails if `path` holds a file that `is_ours` does not accept. `what` names the file that is
    /// to be written, as in "model". An empty file, such as `mktemp` makes, has nothing to lose.
    pub fn claim(path: &Path, what: &str, is_ours: impl FnOnce(&Path) -> bool) -> Result<Self> {
        let is_taken = match fs::metadata(path) {
            Ok(found) => found.is_file() && found.len() > 0 && !is_ours(path),
            Err(_) => path.is_symlink(),
        };
        if is_taken { Err(foreign(path, what)) } else { Ok(Self(path.to_owned())) }
    }

    /// Like [`Destination::claim`], where not even a link or a folder may be in the way.
    pub(super) fn claim_unused(path: &Path, what: &str) -> Result<Self> {
        if fs::symlink_metadata(path).is_ok() {
            Err(foreign(path, what))
        } else {
            Ok(Self(path.to_owned()))
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Replaces the file, and waits for the disk so that a power cut leaves the old file or the new.
    pub fn write_durably(
        &self,
        fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        atomic::write_durably(&self.0, Box::new(fill))
    }

    /// Replaces the file without waiting for the disk, for files that can be made again.
    pub fn write_quickly(
        &self,
        fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        atomic::write_quickly(&self.0, Box::new(fill))
    }
}

/// The refusal to write over a file of the user's.
fn foreign(path: &Path, what: &str) -> Error {
    let path = path.display();
    Error::new(ErrorKind::ForeignFile, format!(
        "cannot write the {what}: {path} exists, and this program did not write it as such, or it was changed since"
    ))
    .with_hint("move or delete that file, or write to another place")
}

/// Whether `html` is one of our reports, by the fixed text before its data.
pub fn is_report(html: &[u8]) -> bool {
    const FOOTER: &[u8] =
        b"Made with <code>scp report</code>.\n</footer>\n<script type=\"application/json\"";
    html.starts_with(b"<!DOCTYPE html>\n") && memchr::memmem::find(html, FOOTER).is_some()
}

/// The last line of a report, by which an edit of the lines before it shows.
pub fn report_seal(html: &[u8]) -> String {
    format!("{SEAL_START}{:016x} -->\n", xxh3_64(html))
}

/// Whether `html` is a report as we wrote it. Those of release 0.2 have no seal, and count as such.
pub fn is_unedited_report(html: &[u8]) -> bool {
    let seal = memchr::memmem::rfind(html, SEAL_START.as_bytes());
    is_report(html) && seal.is_none_or(|at| html[at..] == *report_seal(&html[..at]).as_bytes())
}

/// The first `length` bytes of a file; fewer if it is shorter, and none if it cannot be read.
pub fn first_bytes(path: &Path, length: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    // Opening a pipe would wait for a writer.
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(length as u64).read_to_end(&mut bytes));
    }
    bytes
}

/// The files that a run reads, which it must not write. They are compared as files and not by
/// name, so links and redirected standard input count.
#[derive(Default)]
pub struct InputFiles(Vec<Handle>);

impl InputFiles {
    /// `-` stands for standard input.
    pub fn new<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Self {
        let open = |path: P| {
            if path.as_ref() == Path::new("-") {
                Handle::stdin().ok()
            } else {
                handle(path.as_ref())
            }
        };
        Self(paths.into_iter().filter_map(open).collect())
    }

    /// Fails if `output` is one of them.
    pub fn protect(&self, output: &Path) -> Result<()> {
        if handle(output).is_some_and(|output| self.0.contains(&output)) {
            let message =
                format!("{} is an input, and the output would replace it", output.display());
            return Err(Error::usage(message).with_hint("write to another place"));
        }
        Ok(())
    }
}

fn handle(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_free_an_empty_or_our_own_path_can_be_claimed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("note");
        let can_claim =
            || Destination::claim(&path, "note", |path| first_bytes(path, 4) == b"ours");
        assert!(can_claim().is_ok());
        for (content, is_free) in [("", true), ("ours too", true), ("theirs", false)] {
            fs::write(&path, content).unwrap();
            assert_eq!(can_claim().is_ok(), is_free, "{content}");
        }
    }

    #[test]
    fn an_input_is_known_under_another_name() {
        let folder = tempfile::tempdir().unwrap();
        let [input, link, other] = ["a", "b", "c"].map(|name| folder.path().join(name));
        fs::write(&input, "text").unwrap();
        fs::write(&other, "text").unwrap();
        fs::hard_link(&input, &link).unwrap();
        let inputs = InputFiles::new([&input]);
        assert!(inputs.protect(&link).is_err() && inputs.protect(&other).is_ok());
    }
}
