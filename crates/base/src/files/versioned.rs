//! The envelope of our binary files. Its numbers are little-endian.
//!
//! ```text
//! byte  0..8   8..12    12..20          20..28               28..
//!       magic  version  payload length  XXH3 of the payload  payload, in postcard's encoding
//! ```

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::Destination;
use crate::error::{Error, ErrorKind, IoContext, Result};

/// One kind of saved file.
pub struct Format {
    /// What users call it, as in "model".
    pub name: &'static str,
    pub magic: [u8; 8],
    /// The newest version, which is the one written.
    pub version: u32,
    /// How to get a good file.
    pub remedy: &'static str,
}

/// The verified contents of an envelope. The caller picks the type to decode by the version.
pub struct Payload<'a> {
    pub version: u32,
    bytes: Vec<u8>,
    format: &'a Format,
    path: &'a Path,
}

impl Payload<'_> {
    pub fn decode<'b, T: Deserialize<'b>>(&'b self) -> Result<T> {
        match postcard::take_from_bytes(&self.bytes) {
            Ok((value, [])) => Ok(value),
            _ => Err(self.format.damaged(self.path, "its contents cannot be decoded")),
        }
    }

    /// Parses the settings that the payload holds as JSON, where new fields can have defaults.
    pub fn parse_json<T: DeserializeOwned>(&self, json: &str) -> Result<T> {
        serde_json::from_str(json).map_err(|cause| {
            self.format.damaged(self.path, "its settings cannot be read").with_source(cause)
        })
    }
}

impl Format {
    /// Whether the file at `path` is of this kind, in any version.
    pub fn recognizes(&self, path: &Path) -> bool {
        super::first_bytes(path, self.magic.len()) == self.magic
    }

    /// Fails if `path` holds a file of another kind.
    pub fn claim(&self, path: &Path) -> Result<Destination> {
        Destination::claim(path, self.name, |path| self.recognizes(path))
    }

    /// Writes `value` in its envelope.
    pub fn write(&self, value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
        let payload = postcard::to_stdvec(value).map_err(io::Error::other)?;
        out.write_all(&self.magic)?;
        out.write_all(&self.version.to_le_bytes())?;
        out.write_all(&(payload.len() as u64).to_le_bytes())?;
        out.write_all(&xxh3_64(&payload).to_le_bytes())?;
        out.write_all(&payload)
    }

    /// Reads a file that holds one envelope and nothing more.
    pub fn load<'a>(&'a self, path: &'a Path) -> Result<Payload<'a>> {
        let mut file = File::open(path).reading(path)?;
        let payload = self.read(&mut file, path)?;
        match file.read(&mut [0]).reading(path)? {
            0 => Ok(payload),
            _ => Err(self.damaged(path, "there is data after its end")),
        }
    }

    /// Reads the next envelope from `input`; `path` names it in errors.
    pub fn read<'a>(&'a self, input: &mut dyn Read, path: &'a Path) -> Result<Payload<'a>> {
        let mut take = |length: u64| {
            // The length is not trusted yet, so it bounds the read but not the allocation.
            let mut bytes = Vec::with_capacity(length.min(1 << 25) as usize);
            input.take(length).read_to_end(&mut bytes).reading(path)?;
            if bytes.len() as u64 == length {
                Ok(bytes)
            } else {
                Err(self.damaged(path, "it is cut off"))
            }
        };
        if take(8)? != self.magic {
            let message = format!("{} is not a saved {}", path.display(), self.name);
            return Err(Error::data(message).with_hint(self.remedy));
        }
        let version = little_endian(&take(4)?);
        if version > u64::from(self.version) {
            return Err(Error::new(
                ErrorKind::NewerFormat,
                format!(
                    "{} has {} format version {version}, newer than this program reads ({})",
                    path.display(),
                    self.name,
                    self.version
                ),
            )
            .with_hint("upgrade it")
            .or_hint(self.remedy));
        }
        let length = little_endian(&take(8)?);
        let checksum = little_endian(&take(8)?);
        let payload = take(length)?;
        if version == 0 || xxh3_64(&payload) != checksum {
            return Err(self.damaged(path, "its checksum does not match"));
        }
        Ok(Payload { version: version as u32, bytes: payload, format: self, path })
    }

    /// The error for contents that decode, but contradict each other.
    pub fn inconsistent(&self, path: &Path) -> Error {
        self.damaged(path, "its parts do not match")
    }

    /// The error for a file of this kind that cannot be trusted.
    pub fn damaged(&self, path: &Path, why: &str) -> Error {
        Error::new(
            ErrorKind::Damaged,
            format!("the {} {} is corrupt: {why}", self.name, path.display()),
        )
        .with_hint(self.remedy)
    }
}

/// `file` with a checksum that matches whatever its payload has become.
pub fn resealed(file: &[u8]) -> Vec<u8> {
    let mut file = file.to_vec();
    if let Some((header, rest)) = file.split_first_chunk_mut::<28>() {
        let length = little_endian(&header[12..20]).min(rest.len() as u64);
        header[12..20].copy_from_slice(&length.to_le_bytes());
        header[20..].copy_from_slice(&xxh3_64(&rest[..length as usize]).to_le_bytes());
    }
    file
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOTE: Format = Format { name: "note", magic: *b"THENOTE\0", version: 1, remedy: "retry" };

    fn read(mut bytes: &[u8]) -> Result<String> {
        NOTE.read(&mut bytes, Path::new("note.bin"))?.decode()
    }

    #[test]
    fn every_cut_and_every_flipped_bit_is_noticed() {
        let mut saved = Vec::new();
        NOTE.write(&"hello", &mut saved).unwrap();
        assert_eq!(read(&saved).unwrap(), "hello");
        for at in 0..saved.len() {
            assert!(read(&saved[..at]).is_err());
            for bit in 0..8 {
                let mut flipped = saved.clone();
                flipped[at] ^= 1 << bit;
                assert!(read(&flipped).is_err(), "byte {at}, bit {bit}");
            }
        }
        saved[8] = 2;
        assert!(read(&saved).unwrap_err().to_string().contains("version 2, newer"));
    }
}
