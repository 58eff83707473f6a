//! Raw files to the dataset and the list of all pages, in all their formats.

#[cfg(feature = "crawl")]
mod pages;
#[cfg(feature = "crawl")]
mod parquet;
#[cfg(feature = "crawl")]
mod process;
#[cfg(feature = "crawl")]
mod raw_folder;
mod skipped;
#[cfg(feature = "crawl")]
mod sqlite;
#[cfg(feature = "crawl")]
mod writer;

use std::path::{Path, PathBuf};

#[cfg(feature = "crawl")]
pub use process::Process;
use scp_base::files::first_bytes;
pub use skipped::Skipped;

pub const PAGES_FILE: &str = "pages.jsonl";
pub const DATABASE_FILE: &str = "data.sqlite";
pub const PAGE_FIELDS: [&str; 10] =
    ["id", "title", "label", "url", "authors", "rating", "tags", "links", "linked_from", "text"];

/// Makes the query that reads those fields, and some more columns, from our database.
macro_rules! pages_query {
    ($more:literal) => {
        concat!(
            "SELECT id, title, label, url,
              (SELECT json_group_array(author) FROM authors WHERE page_id = id) AS authors,
              rating,
              (SELECT json_group_array(tag) FROM tags WHERE page_id = id) AS tags,
              (SELECT json_group_array(target_id) FROM links WHERE page_id = id) AS links,
              (SELECT json_group_array(page_id) FROM links WHERE target_id = id) AS linked_from,
              text",
            $more,
            " FROM pages ORDER BY position"
        )
    };
}

/// The second is for a database of release 0.2.
pub const PAGES_QUERIES: [&str; 2] = [pages_query!(", date"), pages_query!("")];

/// The list of all pages, if `folder` has ours. Release 0.1 wrote none.
pub fn pages_in(folder: &Path) -> Option<PathBuf> {
    let path = folder.join(PAGES_FILE);
    let start = first_bytes(&path, 1 << 18);
    let has_links = String::from_utf8_lossy(&start).contains(r#"],"linked_from":["#);
    (start.starts_with(br#"{"id":""#) && has_links).then_some(path)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DatasetFormat {
    Json,
    JsonLines,
    Csv,
    Parquet,
}

impl DatasetFormat {
    pub const EXPORTS: [Self; 3] = [Self::JsonLines, Self::Csv, Self::Parquet];

    pub const fn file_name(self) -> &'static str {
        match self {
            Self::Json => "data.json",
            Self::JsonLines => "data.jsonl",
            Self::Csv => "data.csv",
            Self::Parquet => "data.parquet",
        }
    }
}
