//! What is searched for.

use std::io::Cursor;
use std::path::Path;

use crate::corpus::{Corpus, FieldNames};
use crate::error::{Error, Result};
use crate::files::{Decoding, TextReader};

#[derive(Debug, Clone)]
pub struct Query {
    /// What the results call it: its id, or else its text.
    pub name: String,
    /// An id, or else its number, for formats that need one word.
    pub id: String,
    pub subject: Subject,
}

#[derive(Debug, Clone)]
pub enum Subject {
    Text(String),
    /// What is like the document in this row.
    Like(usize),
}

impl Query {
    pub fn of_text(number: usize, text: &str) -> Self {
        Self { name: text.into(), id: number.to_string(), subject: Subject::Text(text.into()) }
    }
}

/// The queries in `text`, which came from `path`: a table with `id` and `text`, or a query a line.
pub fn read_queries(mut text: String, path: &Path) -> Result<Vec<Query>> {
    // Test collections ship their queries as `id<TAB>text`, without a header.
    let first_cells = text
        .lines()
        .next()
        .and_then(|line| line.split_once('\t'))
        .filter(|(_, second)| !second.contains('\t'));
    let is_tsv = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("tsv"));
    if is_tsv
        && first_cells.is_some_and(|(first, second)| {
            ![first, second]
                .iter()
                .any(|cell| ["id", "qid", "text"].contains(&&*cell.trim().to_lowercase()))
        })
    {
        text.insert_str(0, "id\ttext\n");
    }
    let is_table = path.extension().is_some_and(|end| {
        ["json", "jsonl", "csv", "tsv"].iter().any(|known| end.eq_ignore_ascii_case(known))
    });
    if is_table || text.trim_start().starts_with('{') {
        let corpus = Corpus::from_text(
            TextReader::new(Cursor::new(text), path, Decoding::default())?,
            &FieldNames::default(),
        )
        .map_err(|error| error.with_hint("a table of queries has the fields id and text"))?;
        let rows = corpus.documents(&())?.into_iter();
        return Ok(rows
            .map(|row| Query {
                name: row.record.id.clone(),
                id: row.record.id,
                subject: Subject::Text(row.texts.join("\n")),
            })
            .collect());
    }
    let lines = text
        .lines()
        .map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a'))
        .filter(|line| !line.is_empty());
    let queries: Vec<_> =
        (1..).zip(lines).map(|(number, line)| Query::of_text(number, line)).collect();
    match queries.is_empty() {
        true => Err(Error::data(format!("{} holds no queries", path.display()))
            .with_hint("write one on each line")),
        false => Ok(queries),
    }
}
