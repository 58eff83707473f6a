//! A folder of saved pages: `keep_html` writes it and `from` reads it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use regex::Regex;
use scp_base::error::{Error, IoContext, Result};
use scp_base::files::{decode_html, first_bytes, is_page};

use super::notes::{Notes, Remark};
use crate::branch::Branch;
use crate::page::{MAX_PAGE_BYTES, Slug, page_too_large};

/// Offset pages and frames are kept here, apart from the articles.
pub const PARTS_FOLDER: &str = ".parts";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-');
/// A page names itself and its site within this many bytes.
const HEAD_BYTES: usize = 1 << 16;

pub struct SavedPages {
    folder: PathBuf,
    pages: BTreeMap<Slug, PathBuf>,
}

impl SavedPages {
    /// Takes the HTML files among `files`, which are in or below `folder`.
    pub fn new(folder: &Path, files: &[PathBuf], notes: &Notes) -> Self {
        // Browsers put a page's frames and pictures in `NAME_files`.
        let is_asset = |file: &Path| {
            file.parent().is_some_and(|up| up != folder && up.to_string_lossy().ends_with("_files"))
        };
        let mut pages = BTreeMap::new();
        for file in files.iter().filter(|file| is_page(file) && !is_asset(file)) {
            match slug_of(file) {
                Ok(slug) => {
                    if let Some(other) = pages.insert(slug, file.clone()) {
                        let other = other.display();
                        let file = file.display();
                        let line =
                            format!("{other} is the same page as {file}, which is read instead");
                        notes.add(Remark::LeftOut, line);
                    }
                }
                Err(error) => {
                    notes.add(Remark::LeftOut, format!("{} is left out: {error}", file.display()))
                }
            }
        }
        Self { folder: folder.to_owned(), pages }
    }

    pub fn contains(&self, slug: &Slug) -> bool {
        self.pages.contains_key(slug)
    }

    /// The branch that the first pages name.
    pub fn branch(&self) -> Option<&'static Branch> {
        self.pages.values().take(16).find_map(|file| branch_of(&head(file)))
    }

    pub fn slugs(&self) -> impl Iterator<Item = &Slug> {
        self.pages.keys()
    }

    /// The page at `path` on the site, if it was saved.
    pub fn read(&self, path: &str) -> Result<Option<String>> {
        let listed = Slug::new(path).ok().and_then(|slug| self.pages.get(&slug).cloned());
        let Some(file) = listed
            .or_else(|| Some(self.folder.join(file_name(path))).filter(|file| file.is_file()))
        else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        let read = File::open(&file)
            .and_then(|open| open.take(MAX_PAGE_BYTES as u64 + 1).read_to_end(&mut bytes));
        // One unreadable page is that page's failure, not the crawl's.
        read.reading(&file).map_err(|error| Error::data(error.to_string()))?;
        if bytes.len() > MAX_PAGE_BYTES {
            return Err(page_too_large().at(file.display()));
        }
        Ok(Some(decode_html(&bytes, None)))
    }
}

/// Where the page at `path` on the site is saved within the folder.
pub fn file_name(path: &str) -> String {
    match Slug::new(path) {
        Ok(slug) => format!("{}.html", slug.file_stem()),
        Err(_) => {
            let mut name = utf8_percent_encode(path, ESCAPED).to_string();
            if name.len() > 200 {
                name = format!("{:016x}", xxhash_rust::xxh3::xxh3_64(path.as_bytes()));
            }
            format!("{PARTS_FOLDER}/{name}.html")
        }
    }
}

/// The branch that a page names in its script or its canonical link.
pub fn branch_of(html: &str) -> Option<&'static Branch> {
    static SITE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"WIKIREQUEST\.info\.domain *= *["'][^"']+|<link [^<>]*canonical[^<>]*"#)
            .unwrap()
    });
    let mut found = SITE.find_iter(&html[..html.floor_char_boundary(HEAD_BYTES)]);
    found.find_map(|found| found.as_str().split(['"', '\'']).find_map(Branch::at))
}

fn head(file: &Path) -> String {
    String::from_utf8_lossy(&first_bytes(file, HEAD_BYTES)).into_owned()
}

/// A file's name counts if it is a page's name. `173.html` may be an article or a tale, and a
/// browser names the file after the title, as in `SCP-682 - SCP Foundation.html`: those pages are asked.
fn slug_of(file: &Path) -> Result<Slug> {
    static OWN_NAME: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"pageUnixName *= *["'](?:adult:)?([^"']+)"#).unwrap());
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let name = stem.split(" - ").next().unwrap_or_default();
    let guess = Slug::from_file_stem(&name.replace(' ', "-"));
    if guess.as_ref().is_ok_and(|slug| slug.file_stem().eq_ignore_ascii_case(&stem)) {
        return guess;
    }
    OWN_NAME.captures(&head(file)).and_then(|name| Slug::new(&name[1]).ok()).map_or(guess, Ok)
}
