//! What a raw folder remembers: a journal of one checksummed JSON line per page.
//!
//! It holds no clock time, so that any two crawls of the same site leave the same bytes.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::{Error, IoContext, Result};
use crate::page::Slug;

/// Hidden, so that the folder still reads as a corpus of text files.
pub const STATE_FILE: &str = ".crawl-state.jsonl";
const FORMAT: &str = "scp-crawl-state";
const VERSION: u32 = 1;

/// Boxed where large, since a wide range is mostly unwritten slots.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Entry {
    Article(Box<ArticleEntry>),
    /// The wiki has no such page.
    Unwritten,
    /// A series index and the titles on it.
    Index(BTreeMap<Slug, String>),
    /// A page that was reached by following links.
    Linked(Box<LinkedEntry>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ArticleEntry {
    pub url: String,
    /// Line 1 of the raw file.
    pub label: String,
    /// The class that the article itself gives; the wiki's is among the tags.
    pub article_class: Option<String>,
    pub title: Option<String>,
    pub authors: Vec<String>,
    pub rating: Option<i64>,
    pub tags: Option<Vec<String>>,
    /// The last edit that the raw file holds, in seconds since 1970.
    pub edited: Option<i64>,
}

impl ArticleEntry {
    /// Every page of the wiki has a date of editing or tags, and nearly every one a class.
    pub(super) fn may_be_error_page(&self) -> bool {
        self.article_class.is_none() && self.tags.is_none() && self.edited.is_none()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkedEntry {
    /// The stem of its text file, if it had any text.
    pub file: Option<String>,
    pub selector: Option<String>,
    /// Path and query of each link within the site.
    pub links: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Line<'a> {
    xxh3: String,
    #[serde(borrow)]
    page: &'a RawValue,
}

/// The newest entry for each page.
#[derive(Debug, Default)]
pub struct State {
    pub entries: BTreeMap<String, Entry>,
}

impl State {
    /// The state of `folder`, which is empty if another crawler filled it.
    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(STATE_FILE);
        match std::fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            bytes => Self::parse(&String::from_utf8_lossy(&bytes.reading(&path)?), &path),
        }
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let mut state = Self::default();
        let mut damaged = 0;
        for line in text.split_inclusive('\n') {
            if let Some((key, entry)) = parse_line(line) {
                state.entries.insert(key, entry);
            } else if let Ok(Header { version, .. }) = serde_json::from_str(line) {
                if version > VERSION {
                    let message = format!(
                        "{} has format version {version}, newer than this scp reads",
                        path.display()
                    );
                    return Err(Error::data(message).with_hint("upgrade scp"));
                }
            } else if line.ends_with('\n') {
                // A last line without its end is only a crawl that was killed.
                damaged += 1;
            }
        }
        if damaged > 0 {
            tracing::warn!(
                "{}: {damaged} damaged lines; `scp crawl` fetches their pages again",
                path.display()
            );
        }
        Ok(state)
    }

    /// The whole file, sorted by page.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", serde_json::json!(Header { format: FORMAT.into(), version: VERSION }))?;
        self.entries.iter().try_for_each(|(key, entry)| out.write_all(line(key, entry).as_bytes()))
    }

    pub fn article(&self, id: &str) -> Option<&ArticleEntry> {
        match self.entries.get(id)? {
            Entry::Article(article) => Some(article),
            _ => None,
        }
    }

    /// Every title on every index.
    pub fn titles(&self) -> BTreeMap<&str, &str> {
        let indexes = self.entries.values().filter_map(|entry| match entry {
            Entry::Index(titles) => Some(titles),
            _ => None,
        });
        indexes.flatten().map(|(slug, title)| (slug.as_str(), title.as_str())).collect()
    }
}

pub(super) fn line(key: &str, entry: &Entry) -> String {
    let page = serde_json::json!((key, entry)).to_string();
    format!("{{\"xxh3\":\"{}\",\"page\":{page}}}\n", checksum(&page))
}

fn parse_line(text: &str) -> Option<(String, Entry)> {
    let line: Line<'_> = serde_json::from_str(text).ok()?;
    serde_json::from_str(line.page.get()).ok().filter(|_| line.xxh3 == checksum(line.page.get()))
}

fn checksum(text: &str) -> String {
    format!("{:016x}", xxh3_64(text.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "{\"format\":\"scp-crawl-state\",\"version\":1}\n";

    #[test]
    fn torn_and_altered_lines_are_forgotten_and_the_rest_kept() {
        let [a, b, c] = ["scp-002", "scp-003", "scp-004"].map(|key| line(key, &Entry::Unwritten));
        let text = format!("{HEADER}{a}{}{}", b.replace("003", "033"), &c[..30]);
        let state = State::parse(&text, Path::new("state")).unwrap();
        assert_eq!(state.entries.keys().collect::<Vec<_>>(), ["scp-002"]);
    }

    #[test]
    fn a_newer_version_is_refused() {
        let newer = HEADER.replace('1', "2");
        assert!(
            State::parse(&newer, Path::new("state")).unwrap_err().to_string().contains("newer")
        );
    }
}
