//! A document that is a ZIP file of parts, as those of Office, OpenDocument and EPUB are.

mod relationships;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::io::{self, Cursor, Read};

use percent_encoding::percent_decode_str;
use relationships::MainPart;
#[cfg(feature = "tables")]
pub use relationships::split_name;
pub use relationships::{ContentTypes, resolve};
use scp_base::error::Result;
use scp_base::files::{MAX_TEXT_BYTES, Seekable, Stored, decode_html, too_much_text};
use zip::ZipArchive;

use super::{damaged, has_password};

pub struct Package {
    pub(super) zip: ZipArchive<Box<dyn Seekable>>,
    /// What its part `mimetype` says, if it has one.
    media_type: String,
    main_part: Option<MainPart>,
    /// The index of each part by its [`folded`] name, once a name was not found as it is.
    folded_names: OnceCell<HashMap<String, usize>>,
    /// How many more bytes may be unpacked.
    room: u64,
}

impl Package {
    pub fn open(stored: &Stored) -> Result<Self> {
        Self::new(stored.reader().map_err(damaged)?)
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::new(Box::new(Cursor::new(bytes)))
    }

    fn new(reader: Box<dyn Seekable>) -> Result<Self> {
        let zip = ZipArchive::new(reader).map_err(damaged)?;
        let mut package = Self {
            zip,
            media_type: String::new(),
            main_part: None,
            folded_names: OnceCell::new(),
            room: MAX_TEXT_BYTES as u64,
        };
        if let Ok(part) = package.zip.by_name("mimetype") {
            let _ = part.take(100).read_to_string(&mut package.media_type);
        }
        package.main_part = package.find_main_part();
        Ok(package)
    }

    /// Reads a package that is a part of this one. Both count towards one limit.
    pub fn read_nested<T>(
        &mut self,
        bytes: Vec<u8>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut nested = Self { room: self.room, ..Self::from_bytes(bytes)? };
        let result = read(&mut nested);
        self.room = nested.room;
        result
    }

    pub fn media_type(&self) -> &str {
        self.media_type.trim()
    }

    /// The names of the parts, in the order of the file.
    pub fn names(&self) -> Vec<String> {
        self.zip.file_names().filter_map(|name| Some(name.ok()?.into_owned())).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.index(name).is_some()
    }

    fn index(&self, name: &str) -> Option<usize> {
        let folded_names = || {
            let entry = |name: String| Some((folded(&name), self.zip.index_for_name(&name)?));
            self.names().into_iter().filter_map(entry).collect()
        };
        let by_folded_name = || self.folded_names.get_or_init(folded_names).get(&folded(name));
        self.zip.index_for_name(name).or_else(|| by_folded_name().copied())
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
        let index = self.index(name).ok_or_else(|| damaged(format!("it has no part {name:?}")))?;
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

/// Writers differ in the letter case, the slashes and the escapes of a part's name.
fn folded(name: &str) -> String {
    let name = percent_decode_str(name).decode_utf8_lossy().replace('\\', "/");
    name.trim_start_matches('/').to_lowercase()
}
