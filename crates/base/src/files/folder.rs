//! Lists a folder in a stable order.

use std::fs;
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{IoContext, Result};
use crate::warn;

/// What operating systems leave in folders, besides names that start with a dot.
const SYSTEM_FILES: [&str; 3] = ["Thumbs.db", "desktop.ini", "__MACOSX"];

/// The contents of a folder, without hidden files.
#[derive(Default)]
pub struct Listing {
    /// The paths of the files, sorted.
    pub files: Vec<PathBuf>,
    /// What cannot be read as a file, each with a sentence that says why.
    pub unreadable: Vec<(PathBuf, String)>,
}

impl Listing {
    /// Goes down `depth` levels. Fails only if `folder` itself cannot be read.
    pub fn read(folder: &Path, depth: usize) -> Result<Self> {
        Self::read_where(folder, depth, &mut |_, _| true)
    }

    /// The same with only what `is_wanted` accepts. It gets a path, and whether that is a folder.
    pub fn read_where(
        folder: &Path,
        depth: usize,
        is_wanted: &mut dyn FnMut(&Path, bool) -> bool,
    ) -> Result<Self> {
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0
                || !is_hidden(&entry.file_name().to_string_lossy())
                    && is_wanted(entry.path(), entry.file_type().is_dir())
        };
        fs::read_dir(folder).reading(folder)?;
        let walk = walkdir::WalkDir::new(folder).max_depth(depth).follow_links(true);
        let mut listing = Self::default();
        for entry in walk.into_iter().filter_entry(is_visible) {
            match entry {
                Ok(entry) if entry.file_type().is_file() => listing.files.push(entry.into_path()),
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) => listing.refuse(entry.path(), "is not a regular file"),
                Err(error) => {
                    let path = error.path().unwrap_or(folder);
                    match error.io_error() {
                        None => listing.refuse(path, "is a link to a folder that holds it"),
                        Some(_) if path.is_symlink() => listing.refuse(path, "is a broken link"),
                        Some(cause) => listing.refuse(path, &format!("cannot be read: {cause}")),
                    }
                }
            }
        }
        // A broken link is an error before it is offered to `is_wanted`.
        listing.unreadable.retain(|(path, _)| is_wanted(path, false));
        listing.files.sort();
        listing.unreadable.sort();
        Ok(listing)
    }

    fn refuse(&mut self, path: &Path, why: &str) {
        // A broken link is reported before its name is looked at. Editors use hidden ones as locks.
        if !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            self.unreadable.push((path.to_owned(), format!("{} {why}", path.display())));
        }
    }
}

/// The files of a [`Listing`], after a warning for each entry that cannot be read.
pub fn visible_files(folder: &Path, depth: usize, context: &Context) -> Result<Vec<PathBuf>> {
    let listing = Listing::read(folder, depth)?;
    for (_, why) in &listing.unreadable {
        warn!(context, "{why}; it is skipped");
    }
    Ok(listing.files)
}

/// Whether a file or folder of this name is hidden, or the system's own.
pub fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || SYSTEM_FILES.contains(&name)
}

/// Whether the name is that of an HTML file.
pub fn is_page(file: &Path) -> bool {
    file.extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"))
}
