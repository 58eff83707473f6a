//! The bytes of a file, a pipe or an archive's member, decompressed.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::compression::{Codec, Stream};
use super::limit::{MAX_TEXT_BYTES, too_large};
use crate::error::{IoContext, Result};

/// This many bytes are enough to detect any format.
const HEAD_BYTES: usize = 512;

pub struct Input {
    /// Names the input in messages, and may tell its format.
    pub(super) path: PathBuf,
    pub(super) head: Vec<u8>,
    pub(super) rest: Stream,
    /// Where it can be read again, compressed or not.
    origin: Option<Stored>,
    is_compressed: bool,
}

/// Bytes that can be read more than once, and in any order.
#[derive(Clone)]
pub enum Stored {
    File(PathBuf),
    Memory(SharedBytes),
}

#[derive(Clone)]
pub struct SharedBytes(Arc<Vec<u8>>);

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::new(io::stdin(), Path::new("standard input"));
        }
        let file = File::open(path).reading(path)?;
        Ok(Self { origin: Some(Stored::File(path.to_owned())), ..Self::new(file, path)? })
    }

    pub fn new(stream: impl Read + Send + 'static, path: &Path) -> Result<Self> {
        Self::from_stream(Box::new(stream), path)
    }

    fn from_stream(mut rest: Stream, path: &Path) -> Result<Self> {
        let mut head = read_head(&mut rest).reading(path)?;
        let codec = Codec::detect(&head);
        if let Some(codec) = codec {
            rest = codec.unpack(Box::new(Cursor::new(head).chain(rest))).reading(path)?;
            head = read_head(&mut rest).reading(path)?;
        }
        Ok(Self { path: path.to_owned(), head, rest, origin: None, is_compressed: codec.is_some() })
    }

    pub fn from_bytes(bytes: Vec<u8>, path: &Path) -> Result<Self> {
        Stored::Memory(SharedBytes(Arc::new(bytes))).input(path)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The first few hundred bytes.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn into_stream(self) -> impl Read + Send {
        Cursor::new(self.head).chain(self.rest)
    }

    /// All of it, if that is within the limit for one document.
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        self.check_size()?;
        read_within_limit(self.head, self.rest, &self.path)
    }

    /// Refuses a document that is plainly too large, without reading it.
    pub fn check_size(&self) -> Result<()> {
        if self.origin.as_ref().is_some_and(|origin| origin.length() > MAX_TEXT_BYTES as u64) {
            return Err(too_large().at(self.path.display()));
        }
        Ok(())
    }

    /// For a format that is not read from start to end. All but a plain file goes to memory.
    pub fn into_stored(self) -> Result<Stored> {
        if self.is_compressed { self.into_memory() } else { self.into_origin() }
    }

    /// For a format that is read twice. It may still be compressed. Only a pipe goes to memory.
    pub fn into_origin(self) -> Result<Stored> {
        match &self.origin {
            Some(Stored::File(path)) if !path.is_file() => self.into_memory(),
            Some(origin) => Ok(origin.clone()),
            None => self.into_memory(),
        }
    }

    fn into_memory(self) -> Result<Stored> {
        Ok(Stored::Memory(SharedBytes(Arc::new(self.into_bytes()?))))
    }
}

impl Stored {
    pub fn reader(&self) -> io::Result<Box<dyn Seekable>> {
        Ok(match self {
            Self::File(path) => Box::new(BufReader::new(File::open(path)?)),
            Self::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
        })
    }

    /// Starts again from the first byte.
    pub fn input(&self, path: &Path) -> Result<Input> {
        Ok(Input { origin: Some(self.clone()), ..Input::new(self.reader().reading(path)?, path)? })
    }

    pub fn length(&self) -> u64 {
        match self {
            Self::File(path) => path.metadata().map_or(0, |file| file.len()),
            Self::Memory(bytes) => bytes.0.len() as u64,
        }
    }
}

/// Appends all of `stream` to `bytes`, which may not grow past the limit for one document.
fn read_within_limit(mut bytes: Vec<u8>, mut stream: impl Read, path: &Path) -> Result<Vec<u8>> {
    // In two steps, because doubling past the limit would ask for twice what is ever used.
    for step in [MAX_TEXT_BYTES / 4, MAX_TEXT_BYTES + 1] {
        let room = step - bytes.len();
        if step > MAX_TEXT_BYTES {
            bytes.reserve_exact(room);
        }
        if stream.by_ref().take(room as u64).read_to_end(&mut bytes).reading(path)? < room {
            return Ok(bytes);
        }
    }
    Err(too_large().at(path.display()))
}

fn read_head(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD_BYTES);
    stream.take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    Ok(head)
}
