//! What a raw folder remembers: a journal of one checksummed JSON line per page.
//!
//! It holds no clock time, so that any two crawls of the same site leave the same bytes.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

use scp_base::context::Context;
use scp_base::corpus::{Mark, Structure};
use scp_base::error::{IoContext, Result};
use scp_base::files::first_bytes;
use scp_base::warn;
use scp_net::journal::{checksum, refuse_newer, text_file_name, version_of};
use scp_net::links::LinkedPage;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::page::Slug;

/// Hidden, so that the folder still reads as a corpus of text files.
pub const STATE_FILE: &str = ".crawl-state.jsonl";
const FORMAT: &str = "scp-crawl-state";
const VERSION: u32 = 2;
/// How much of a file is searched for a sign that it is a state.
const RECOGNITION_BYTES: usize = 1 << 20;

/// What a crawl knows about one page. Boxed where large, since a wide range is mostly unwritten slots.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PageState {
    Article(Box<ArticleState>),
    /// The wiki has no such page.
    Unwritten,
    /// A series index and the titles on it.
    Index(BTreeMap<Slug, String>),
    /// A page that was reached by following links.
    Linked(Box<LinkedPage>),
}

impl PageState {
    /// The name of the text file of the page `key`, if it has one.
    pub(super) fn file_name(&self, key: &str) -> Option<String> {
        match self {
            Self::Article(_) => Some(text_file_name(&Slug::new(key).ok()?.file_stem())),
            Self::Linked(linked) => linked.file.as_deref().map(text_file_name),
            Self::Unwritten | Self::Index(_) => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ArticleState {
    pub url: String,
    /// Line 1 of the raw file.
    pub label: String,
    /// The class that the article itself gives; the wiki's is among the tags.
    pub article_class: Option<String>,
    pub title: Option<String>,
    pub authors: Vec<String>,
    pub rating: Option<i64>,
    pub tags: Option<Vec<String>>,
    /// The raw file holds every edit up to this time, in seconds since 1970.
    pub edited: Option<i64>,
    /// When the page was first posted, in seconds since 1970.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub created: Option<i64>,
    /// The other pages that its text links to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Slug>,
    /// The number of an article whose name does not give it, as `taboo` is SCP-4000.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub number: Option<u32>,
    /// The parts that the raw file lacks. The next crawl tries them again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<MissingPart>,
    /// Whether the raw file has next to nothing of what the site shows.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub only_on_site: bool,
    /// Releases up to 0.2 recorded none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub structure: Option<RawStructure>,
}

/// The structure of a raw file's text, without its class line.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RawStructure {
    /// The checksum of the text, since the user may edit the file.
    xxh3: String,
    marks: Vec<Mark>,
}

impl RawStructure {
    /// `None` if the text has nothing to mark.
    pub fn new(text: &str, structure: Structure) -> Option<Self> {
        (!structure.marks.is_empty())
            .then(|| Self { xxh3: checksum(text.trim()), marks: structure.marks })
    }

    /// `None` unless `text` is the one that it was made for.
    pub fn for_text(&self, text: &str) -> Option<Structure> {
        let mut structure = Structure { marks: self.marks.clone(), ..Structure::default() };
        structure.fit(text);
        (checksum(text) == self.xxh3).then_some(structure)
    }
}

/// A frame, an offset page or the page behind an age gate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MissingPart {
    pub path: String,
    pub reason: MissingReason,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MissingReason {
    Failed,
    NotFound,
    Disallowed,
    ErrorPage,
}

impl ArticleState {
    /// Every page of the wiki has a date of editing or tags, and nearly every one a class.
    pub(super) fn may_be_error_page(&self) -> bool {
        self.article_class.is_none() && self.tags.is_none() && self.edited.is_none()
    }
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    wiki: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    linked_site: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    version_1_date: Option<SystemTime>,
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
    pub entries: BTreeMap<String, PageState>,
    /// The wiki that the articles are from.
    pub(super) wiki: Option<String>,
    /// The site that the linked pages are from. Version 1 did not record it.
    pub(super) linked_site: Option<String>,
    pub(super) is_version_1: bool,
    /// When the folder's state was last written in version 1, if it ever was.
    pub(super) version_1_date: Option<SystemTime>,
}

impl State {
    /// The state of `folder`, which is empty if another crawler filled it.
    pub fn load(folder: &Path, context: &Context) -> Result<Self> {
        let path = folder.join(STATE_FILE);
        match std::fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            bytes => Self::parse(&String::from_utf8_lossy(&bytes.reading(&path)?), &path, context),
        }
    }

    /// Whether the file is a state, even a damaged one: it has our header or a line with our checksum.
    pub(super) fn is_state_file(path: &Path) -> bool {
        let bytes = first_bytes(path, RECOGNITION_BYTES);
        let start = format!("{{\"format\":\"{FORMAT}\"");
        let text = String::from_utf8_lossy(&bytes);
        text.starts_with(&start)
            || text
                .lines()
                .any(|line| version_of(line, FORMAT).is_some() || parse_line(line).is_some())
    }

    pub fn parse(text: &str, path: &Path, context: &Context) -> Result<Self> {
        let mut state = Self::default();
        let mut damaged = 0;
        for line in text.split_inclusive('\n') {
            if let Some((key, entry)) = parse_line(line) {
                state.entries.insert(key, entry);
                continue;
            }
            refuse_newer(line, FORMAT, VERSION, path)?;
            if let Ok(header) = serde_json::from_str::<Header>(line)
                && header.format == FORMAT
            {
                state.is_version_1 = header.version == 1;
                state.wiki = header.wiki;
                state.linked_site = header.linked_site;
                state.version_1_date = header.version_1_date;
            } else if line.ends_with('\n') {
                // A last line without its end only means that a crawl was killed.
                damaged += 1;
            }
        }
        if damaged > 0 {
            warn!(context, "{}: {damaged} damaged lines", path.display(); "`scp crawl` fetches their pages again");
        }
        Ok(state)
    }

    /// The whole file, sorted by page.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let header = Header {
            format: FORMAT.into(),
            version: VERSION,
            wiki: self.wiki.clone(),
            linked_site: self.linked_site.clone(),
            version_1_date: self.version_1_date,
        };
        writeln!(out, "{}", serde_json::to_string(&header)?)?;
        for (key, entry) in &self.entries {
            out.write_all(line(key, entry).as_bytes())?;
        }
        Ok(())
    }

    pub fn article(&self, id: &str) -> Option<&ArticleState> {
        match self.entries.get(id)? {
            PageState::Article(article) => Some(article),
            _ => None,
        }
    }

    /// Every title on every index.
    pub fn titles(&self) -> BTreeMap<&str, &str> {
        let indexes = self.entries.values().filter_map(|entry| match entry {
            PageState::Index(titles) => Some(titles),
            _ => None,
        });
        indexes.flatten().map(|(slug, title)| (slug.as_str(), title.as_str())).collect()
    }
}

pub(super) fn line(key: &str, entry: &PageState) -> String {
    let page = serde_json::json!((key, entry)).to_string();
    format!("{{\"xxh3\":\"{}\",\"page\":{page}}}\n", checksum(&page))
}

fn parse_line(text: &str) -> Option<(String, PageState)> {
    let line: Line<'_> = serde_json::from_str(text).ok()?;
    let page = line.page.get();
    if line.xxh3 == checksum(page) { serde_json::from_str(page).ok() } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "{\"format\":\"scp-crawl-state\",\"version\":1}\n";

    #[test]
    fn torn_and_altered_lines_are_forgotten_and_the_rest_kept() {
        let [a, b, c] =
            ["scp-002", "scp-003", "scp-004"].map(|key| line(key, &PageState::Unwritten));
        let text = format!("{HEADER}{a}{}{}", b.replace("003", "033"), &c[..30]);
        let state = State::parse(&text, Path::new("state"), &Context::default()).unwrap();
        assert_eq!(state.entries.keys().collect::<Vec<_>>(), ["scp-002"]);
    }

    #[test]
    fn version_1_opens_whole_and_is_written_again_without_loss() {
        let old = include_str!("../../../../tests/formats/v1/crawl-state.jsonl");
        let state = State::parse(old, Path::new("state"), &Context::default()).unwrap();
        assert!(state.is_version_1 && state.entries.len() == 5);
        let mut new = Vec::new();
        state.write(&mut new).unwrap();
        assert!(String::from_utf8(new).unwrap().lines().skip(1).eq(old.lines().skip(1)));
    }

    #[test]
    fn version_2_is_written_again_without_loss() {
        for old in [
            include_str!("../../../../tests/formats/v2/crawl/.crawl-state.jsonl"),
            include_str!("../../../../tests/formats/v2/crawl-state-with-titles.jsonl"),
        ] {
            let mut new = Vec::new();
            State::parse(old, Path::new("state"), &Context::default())
                .unwrap()
                .write(&mut new)
                .unwrap();
            assert_eq!(String::from_utf8(new).unwrap(), old);
        }
    }

    #[test]
    fn a_newer_version_is_refused() {
        let newer = HEADER.replace('1', "3");
        assert!(
            State::parse(&newer, Path::new("state"), &Context::default())
                .unwrap_err()
                .to_string()
                .contains("newer")
        );
    }
}
