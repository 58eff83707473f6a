//! All pages as one SQLite database, with full-text search.

use std::io;
use std::path::Path;

use rusqlite::{Connection, params};
use scp_base::context::Context;
use scp_base::corpus::{Date, Metadata};
use scp_engine::analysis::detect_main;

use super::DATABASE_FILE;
use super::pages::{PageRow, Pages};

/// The file is renamed into place once it is whole, so it needs no journal.
const TABLES: &str = "
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
BEGIN;
CREATE TABLE pages (
  position INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  title TEXT,
  label TEXT,
  url TEXT,
  rating INTEGER,
  text TEXT NOT NULL,
  date TEXT
);
CREATE TABLE tags (
  page_id TEXT NOT NULL REFERENCES pages (id),
  tag TEXT NOT NULL,
  PRIMARY KEY (page_id, tag)
) WITHOUT ROWID;
CREATE TABLE authors (
  page_id TEXT NOT NULL REFERENCES pages (id),
  author TEXT NOT NULL,
  PRIMARY KEY (page_id, author)
) WITHOUT ROWID;
CREATE TABLE links (
  page_id TEXT NOT NULL REFERENCES pages (id),
  target_id TEXT NOT NULL,
  PRIMARY KEY (page_id, target_id)
) WITHOUT ROWID;";

const INDEXES: &str = "
CREATE INDEX pages_by_label ON pages (label);
CREATE INDEX pages_by_rating ON pages (rating);
CREATE INDEX tags_by_tag ON tags (tag);
CREATE INDEX authors_by_author ON authors (author);
CREATE INDEX links_by_target ON links (target_id);
INSERT INTO pages_fts (pages_fts) VALUES ('rebuild');
COMMIT;";

pub fn write(pages: &Pages<'_>, path: &Path, context: &Context) -> io::Result<()> {
    let database = Connection::open(path).map_err(io::Error::other)?;
    let run = |statements: &str| database.execute_batch(statements).map_err(io::Error::other);
    run(TABLES)?;
    pages.for_each(DATABASE_FILE, context, |page| {
        insert(&database, &page).map_err(io::Error::other)
    })?;
    run(&format!(
        "CREATE VIRTUAL TABLE pages_fts USING fts5 (id UNINDEXED, title, text, \
         content = pages, content_rowid = position, tokenize = '{}');",
        tokenizer(pages)
    ))?;
    run(INDEXES)?;
    database.close().map_err(|(_, cause)| io::Error::other(cause))
}

/// SQLite has stems only for English, and finds words only between spaces.
fn tokenizer(pages: &Pages<'_>) -> &'static str {
    let sample: Vec<_> =
        (0..pages.folder.files.len().min(32)).filter_map(|at| pages.folder.read(at).ok()).collect();
    match detect_main(&sample) {
        language if language.code() == "en" => "porter unicode61",
        language if language.suits_token_pattern() => "unicode61",
        _ => "trigram",
    }
}

fn insert(database: &Connection, page: &PageRow<'_>) -> rusqlite::Result<()> {
    let Metadata { title, label, url, authors, rating, tags, date, .. } = &page.metadata;
    let rating = rating.map(|rating| rating as i64);
    database.prepare_cached("INSERT INTO pages VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)")?.execute(
        params![page.id, title, label, url, rating, page.text, date.as_ref().map(Date::as_str)],
    )?;
    let add = |table: &str, values: &mut dyn Iterator<Item = &str>| {
        let mut insert =
            database.prepare_cached(&format!("INSERT OR IGNORE INTO {table} VALUES (?, ?)"))?;
        for value in values {
            insert.execute([&page.id, value])?;
        }
        Ok::<_, rusqlite::Error>(())
    };
    add("tags", &mut tags.iter().map(String::as_str))?;
    add("authors", &mut authors.iter().map(String::as_str))?;
    add("links", &mut page.links.iter().copied())
}
