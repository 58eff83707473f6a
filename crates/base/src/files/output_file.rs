//! A single file that has no room for a sign that it is ours, such as a CSV table.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use super::atomic::parent;
use super::lock::FolderLock;
use super::manifest::{Manifest, RecordedFile};
use super::ownership::{Destination, InputFiles};
use crate::error::{IoContext, Result};

/// The name of the set that its folder's manifest has it under.
const SET: &str = "table";

/// It replaces only a file that an earlier run wrote in this way, and that is unchanged since.
pub struct OutputFile(PathBuf);

impl OutputFile {
    /// Fails if `path` is one of the `inputs` or a file of the user's.
    pub fn claim(path: &Path, inputs: &InputFiles) -> Result<Self> {
        inputs.protect(path)?;
        let file = Self(path.to_owned());
        file.destination().map(|_| file)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Writes the file whole or not at all, and records it.
    pub fn write(&self, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<()> {
        self.destination()?.write_durably(|out| {
            fill(out)?;
            // The work takes long enough for somebody to put another file there.
            self.destination().map(drop).map_err(io::Error::other)
        })?;
        let Some(name) = self.name().filter(|name| parent(&self.0).join(name).is_file()) else {
            return Ok(());
        };
        let folder = parent(&self.0);
        let _lock = FolderLock::acquire(folder, || ()).writing(folder)?;
        let mut manifest = Manifest::load(folder);
        manifest.0.retain(|file| {
            file.name != name && (file.set != SET || folder.join(&file.name).exists())
        });
        manifest.0.push(RecordedFile::read(SET, folder, name).reading(&self.0)?);
        manifest.0.sort();
        Manifest::destination(folder)?.write_durably(|out| manifest.write(out))
    }

    /// `None` if a manifest cannot hold the name. Such a file is never replaced.
    fn name(&self) -> Option<&str> {
        self.0.file_name()?.to_str().filter(|name| !name.contains(['\n', '\r']))
    }

    fn destination(&self) -> Result<Destination> {
        let folder = parent(&self.0);
        Manifest::destination(folder)?;
        let is_chart = self.0.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg"));
        Destination::claim(&self.0, if is_chart { "chart" } else { SET }, |_| {
            let mut manifest = Manifest::load(folder);
            manifest.0.retain(|file| file.set == SET && Some(&*file.name) == self.name());
            !manifest.unchanged(folder).is_empty()
        })
    }
}
