//! The place of one cached item, and the record beside it.
//!
//! The record says that the item is ours even if it is damaged, and what it was made from. Its
//! modification time is the item's last use, since many file systems keep no access times.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Kind, children, permissions};
use crate::error::{Error, IoContext, Result};
use crate::files::{Destination, Format};

const RECORD: Format =
    Format { name: "cache record", magic: *b"SCPCACH\0", version: 1, remedy: "clear the cache" };
const RECORD_SUFFIX: &str = ".record";

#[derive(PartialEq, Eq, Hash)]
pub struct Slot {
    kind: Kind,
    path: PathBuf,
}

/// A slot that holds something of ours.
pub struct Item {
    pub slot: Slot,
    pub bytes: u64,
    pub last_used: SystemTime,
    /// The corpus of an index, or the model of embeddings and encoders, if that was recorded.
    pub source: Option<String>,
}

impl Slot {
    pub(super) fn new(kind: Kind, path: PathBuf) -> Self {
        Self { kind, path }
    }

    /// The slot that an item or a record at `path` would belong to.
    pub(super) fn containing(kind: Kind, path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let name = name.strip_suffix(RECORD_SUFFIX).unwrap_or(name);
        kind.matches_name(name).then(|| Self::new(kind, path.with_file_name(name)))
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Makes the slot ours and returns its files, unless the user has a file there.
    pub fn claim(&self, source: &str) -> Result<Vec<Destination>> {
        let mut destinations = Vec::new();
        for path in self.kind.files(&self.path) {
            if self.path.is_symlink() || path.symlink_metadata().is_ok_and(|found| !found.is_file())
            {
                let path = path.display();
                return Err(Error::data(format!("cannot write {path}: it is not a regular file")));
            }
            destinations.push(Destination::claim(&path, self.kind.name(), |file| self.owns(file))?);
            let folder = path.parent().unwrap_or(&path);
            permissions::create_folders(folder).writing(folder)?;
        }
        self.record_use(Some(source), SystemTime::now())?;
        for path in self.own_paths() {
            // The scan at the end of the run tries again, and reports a failure.
            let _ = permissions::restrict(&path);
        }
        Ok(destinations)
    }

    /// Claims the slot, and has `fill` write each of its files, which it is given by number.
    pub fn write(
        &self,
        source: &str,
        fill: impl Fn(usize, &mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        for (number, destination) in self.claim(source)?.iter().enumerate() {
            write_private(destination, |out| fill(number, out))?;
        }
        Ok(())
    }

    /// Claims a slot of one file, and opens it for reading and appending.
    pub fn open_to_append(&self, source: &str) -> Result<File> {
        self.open(source, File::options().append(true))
    }

    /// The same for a file that is also locked or truncated. Windows refuses that in append mode.
    pub fn open_to_update(&self, source: &str) -> Result<File> {
        self.open(source, File::options().write(true))
    }

    fn open(&self, source: &str, options: &mut OpenOptions) -> Result<File> {
        self.claim(source)?;
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(options, 0o600);
        options.read(true).create(true).open(&self.path).writing(&self.path)
    }

    /// Moves the item to the back of the queue for eviction. A read-only cache still works.
    pub fn mark_used(&self, source: &str) {
        if self.owns_all()
            && let Err(error) = self.record_use(Some(source), SystemTime::now())
        {
            tracing::debug!("{error}");
        }
    }

    /// Deletes our files, and an encoder's folder if that leaves it empty.
    pub fn remove(&self) -> Result<()> {
        for path in self.own_files() {
            match fs::remove_file(&path) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                    return Err(Error::io("remove", &path, cause));
                }
                _ => {}
            }
        }
        if self.kind == Kind::Encoder {
            let _ = fs::remove_dir(&self.path);
        }
        Ok(())
    }

    pub(super) fn inspect(self) -> Option<Item> {
        let files: Vec<_> =
            self.own_files().iter().filter_map(|path| path.metadata().ok()).collect();
        let last_used = files.iter().filter_map(|file| file.modified().ok()).max()?;
        // The record spares later scans from hashing the weights.
        if self.kind == Kind::Encoder
            && !self.has_record()
            && self.owns_all()
            && let Err(error) = self.record_use(None, last_used)
        {
            tracing::debug!("{error}");
        }
        let bytes = files.iter().map(fs::Metadata::len).sum();
        Some(Item { bytes, last_used, source: self.source(), slot: self })
    }

    /// What is ours here. A folder counts if all in it is ours.
    pub(super) fn own_paths(&self) -> Vec<PathBuf> {
        let mut ours = self.own_files();
        if self.kind == Kind::Encoder
            && children(&self.path).is_ok_and(|paths| paths.iter().all(|path| ours.contains(path)))
        {
            ours.push(self.path.clone());
        }
        ours
    }

    /// The record comes last, so that a removal that is cut short can be finished.
    fn own_files(&self) -> Vec<PathBuf> {
        let mut files = self.kind.files(&self.path);
        files.retain(|path| self.owns(path));
        if self.has_record() {
            files.push(self.record_path());
        }
        files.retain(|path| path.symlink_metadata().is_ok_and(|found| found.is_file()));
        files
    }

    fn owns(&self, file: &Path) -> bool {
        !self.path.is_symlink() && (self.has_record() || self.kind.matches_content(file))
    }

    /// A record covers all of a slot's files, so none is written unless this holds.
    fn owns_all(&self) -> bool {
        self.kind.files(&self.path).iter().all(|file| self.owns(file))
    }

    fn record_path(&self) -> PathBuf {
        let mut path = self.path.clone().into_os_string();
        path.push(RECORD_SUFFIX);
        path.into()
    }

    fn has_record(&self) -> bool {
        let path = self.record_path();
        !path.is_symlink() && RECORD.recognizes(&path)
    }

    fn source(&self) -> Option<String> {
        self.has_record().then(|| RECORD.load(&self.record_path()).ok()?.decode().ok())??
    }

    fn record_use(&self, source: Option<&str>, time: SystemTime) -> Result<()> {
        let path = self.record_path();
        if source.is_none() || self.source().as_deref() != source {
            let destination = Destination::claim(&path, RECORD.name, |_| self.has_record())?;
            write_private(&destination, |out| RECORD.write(&source, out))?;
        }
        let file = File::options().write(true).open(&path);
        file.and_then(|file| file.set_modified(time)).writing(&path)
    }
}

fn write_private(
    destination: &Destination,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<()> {
    // A file that is replaced passes its permissions on. The scan reports a failure.
    if destination.path().is_file() {
        let _ = permissions::restrict(destination.path());
    }
    destination.write_quickly(|out| {
        permissions::restrict_new(out.get_ref());
        fill(out)
    })
}
