//! What a path on disk holds: saved pages, dump files, or both.

use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{first_bytes, is_page, visible_files};

use super::dump::Dump;
use super::notes::Notes;
use super::saved::SavedPages;
use crate::branch::Branch;

/// How much of a JSON file is searched for a page's content.
const SNIFFED_BYTES: usize = 1 << 18;

pub struct Input {
    pub pages: SavedPages,
    pub dumps: Vec<PathBuf>,
}

impl Input {
    pub fn open(path: &Path, notes: &Notes, context: &Context) -> Result<Self> {
        if !path.is_dir() && !is_page(path) {
            Dump::open(path, context)?;
            return Ok(Self { pages: SavedPages::new(path, &[], notes), dumps: vec![path.into()] });
        }
        let (folder, files) = if path.is_file() {
            (path.parent().unwrap_or(path), vec![path.to_owned()])
        } else {
            (path, visible_files(path, usize::MAX, context)?)
        };
        let pages = SavedPages::new(folder, &files, notes);
        let dumps: Vec<_> = files.into_iter().filter(|file| is_dump(file)).collect();
        if pages.slugs().next().is_none() && dumps.is_empty() {
            return Err(Error::data(format!("{} holds no saved pages", path.display())).with_hint(
                "`from` takes a folder of files such as scp-682.html, or the content_*.json files of the public dump",
            ));
        }
        Ok(Self { pages, dumps })
    }

    /// The branch that the first page names.
    pub fn branch(&self, context: &Context) -> Option<&'static Branch> {
        let from_dump = || {
            let mut dump = Dump::open(self.dumps.first()?, &context.quiet()).ok()?;
            dump.next_batch(|item| item.branch()).ok()?.into_iter().flatten().next()
        };
        self.pages.branch().or_else(from_dump)
    }
}

/// `index.json` and `content_index.json` list pages without holding them.
fn is_dump(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let has_content =
        || memchr::memmem::find(&first_bytes(file, SNIFFED_BYTES), b"\"raw_content\"").is_some();
    name.ends_with(".json")
        && name != "content_index.json"
        && (name.starts_with("content_") || has_content())
}
