//! A document that is a ZIP file of parts, as those of Office, OpenDocument and EPUB are.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::{damaged, has_password};
use crate::error::Result;
use crate::files::{MAX_TEXT_BYTES, Seekable, Stored, decode_html, too_much_text};

pub struct Package {
    pub(super) zip: ZipArchive<Box<dyn Seekable>>,
    /// What its part `mimetype` says, if it has one.
    media_type: String,
    /// How many more bytes may be unpacked.
    room: u64,
}

impl Package {
    pub fn open(stored: &Stored) -> Result<Self> {
        Self::new(stored.reader().map_err(damaged)?)
    }

    pub fn of_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::new(Box::new(Cursor::new(bytes)))
    }

    fn new(reader: Box<dyn Seekable>) -> Result<Self> {
        let zip = ZipArchive::new(reader).map_err(damaged)?;
        let mut package = Self { zip, media_type: String::new(), room: MAX_TEXT_BYTES as u64 };
        if let Ok(part) = package.zip.by_name("mimetype") {
            let _ = part.take(100).read_to_string(&mut package.media_type);
        }
        Ok(package)
    }

    pub fn media_type(&self) -> &str {
        self.media_type.trim()
    }

    /// In the order of the file.
    pub fn names(&self) -> Vec<String> {
        self.zip.file_names().filter_map(|name| Some(name.ok()?.into_owned())).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    pub fn part(&mut self, name: &str) -> Result<String> {
        let mut bytes = Vec::new();
        self.copy(name, &mut bytes)?;
        match String::from_utf8(bytes) {
            Ok(text) if !text.starts_with(['\u{feff}', '\0']) && !text.starts_with("<\0") => {
                Ok(text)
            }
            Ok(text) => Ok(decode_html(text.as_bytes(), None)),
            Err(invalid) => Ok(decode_html(invalid.as_bytes(), None)),
        }
    }

    /// Empty if the part is not there.
    pub fn optional_part(&mut self, name: &str) -> Result<String> {
        if self.has(name) { self.part(name) } else { Ok(String::new()) }
    }

    /// Unpacks a part, and counts it towards the limit.
    pub fn copy(&mut self, name: &str, out: &mut impl io::Write) -> Result<()> {
        let index = self
            .zip
            .index_for_name(name)
            .ok_or_else(|| damaged(format!("it has no part {name:?}")))?;
        if self.zip.by_index_raw(index).map_err(damaged)?.encrypted() {
            return Err(has_password());
        }
        let part = self.zip.by_index(index).map_err(damaged)?;
        let size = part.size();
        self.room = self.room.checked_sub(size).ok_or_else(too_much_text)?;
        // The size is the file's own word, so it is held to it.
        if io::copy(&mut part.take(size + 1), out).map_err(damaged)? > size {
            return Err(damaged("a part is larger than it says"));
        }
        Ok(())
    }
}
