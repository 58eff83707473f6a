//! The record of which files in a folder we wrote.
//!
//! After its header it has a line for each file: the set that it belongs to, its name, and the
//! checksum of its content. A file that has been changed since is the user's.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use super::ownership::{Destination, first_bytes};
use crate::error::Result;

pub(super) const FILE_NAME: &str = ".scp-files";
const HEADER: &str = "scp-files 1\n";
const MAX_BYTES: usize = 1 << 20;
/// A zip file ends with the CRC of each member, so its end stands for all of it.
const ZIP_TAIL_BYTES: u64 = 1 << 12;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RecordedFile {
    pub set: String,
    pub name: String,
    checksum: u64,
}

impl RecordedFile {
    pub fn read(set: &str, folder: &Path, name: &str) -> io::Result<Self> {
        Ok(Self { set: set.into(), name: name.into(), checksum: checksum(&folder.join(name))? })
    }

    fn is_in(&self, folder: &Path) -> bool {
        let path = folder.join(&self.name);
        fs::symlink_metadata(&path).is_ok_and(|found| found.is_file())
            && checksum(&path).is_ok_and(|checksum| checksum == self.checksum)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Manifest(pub Vec<RecordedFile>);

impl Manifest {
    /// The manifest of `folder`, or an empty one if it has none.
    pub fn load(folder: &Path) -> Self {
        let bytes = first_bytes(&folder.join(FILE_NAME), MAX_BYTES);
        let parse = |line: &str| {
            let (set, rest) = line.split_once(' ')?;
            let (name, checksum) = rest.rsplit_once(' ')?;
            // A name with a path in it could point at any file.
            Path::new(name).file_name().filter(|plain| *plain == name)?;
            let checksum = u64::from_str_radix(checksum, 16).ok()?;
            Some(RecordedFile { set: set.into(), name: name.into(), checksum })
        };
        let text = String::from_utf8_lossy(&bytes);
        Self(text.strip_prefix(HEADER).unwrap_or_default().lines().filter_map(parse).collect())
    }

    pub fn destination(folder: &Path) -> Result<Destination> {
        Destination::claim(&folder.join(FILE_NAME), "list of written files", |path| {
            first_bytes(path, HEADER.len()) == HEADER.as_bytes()
        })
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(HEADER.as_bytes())?;
        for RecordedFile { set, name, checksum } in &self.0 {
            writeln!(out, "{set} {name} {checksum:016x}")?;
        }
        Ok(())
    }

    /// Those of the files that are still in `folder` as they were written.
    pub fn unchanged(self, folder: &Path) -> Vec<RecordedFile> {
        self.0.into_par_iter().filter(|file| file.is_in(folder)).collect()
    }
}

/// The files in `folder` that its record shows to be our output.
pub fn recorded_files(folder: &Path) -> Vec<PathBuf> {
    Manifest::load(folder).unchanged(folder).iter().map(|file| folder.join(&file.name)).collect()
}

fn checksum(path: &Path) -> io::Result<u64> {
    let mut file = File::open(path)?;
    let mut hasher = Xxh3::new();
    let length = file.metadata()?.len();
    hasher.update(&length.to_le_bytes());
    if first_bytes(path, 4) == b"PK\x03\x04" {
        file.seek(SeekFrom::Start(length.saturating_sub(ZIP_TAIL_BYTES)))?;
    }
    let mut buffer = vec![0; 1 << 16];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hasher.digest()),
            read => hasher.update(&buffer[..read]),
        }
    }
}
