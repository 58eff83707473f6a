//! A file of queries.

use std::io::Cursor;
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{Document, Markup};
use scp_base::error::{Error, Result};
use scp_base::files::{Decoding, TextReader};
use scp_base::warn;
use scp_read::corpus::{FieldNames, Keep, ReadOptions};
use scp_read::formats::{FileOptions, InputFormat, JSON, TSV};

use super::Subject;

#[derive(Debug, Clone)]
pub struct NamedQuery {
    /// What the results call it, if not what its answer calls it.
    pub name: Option<String>,
    /// An id, or else its number, for formats that need one word. `None` for the answer's name.
    pub id: Option<String>,
    pub subject: Subject,
}

impl NamedQuery {
    pub fn numbered(number: usize, text: &str) -> Self {
        Self { name: None, id: Some(number.to_string()), subject: Subject::Words(text.into()) }
    }
}

const ID_NAMES: &[&str] = &[
    "qid",
    "query_id",
    "query-id",
    "queryid",
    "query id",
    "q_id",
    "question_id",
    "questionid",
    "topic_id",
    "topic-id",
    "topicid",
    "query_number",
    "topic_number",
    "number",
    "num",
    "topic",
    "no",
    "key",
];
const TEXT_NAMES: &[&str] =
    &["query", "query_text", "querytext", "question", "title", "topic", "description"];

/// The queries in `text`, which came from `path`: a table with an id and a text, or a query a line.
pub fn read_queries(mut text: String, path: &Path, context: &Context) -> Result<Vec<NamedQuery>> {
    let mut format =
        InputFormat::from_file_name(path).filter(|format| !format.is_binary() && format.is_table());
    if text.trim_start().starts_with('{') {
        format = format.or(Some(&JSON));
    } else if format.is_none_or(|format| *format == TSV)
        && is_tab_separated(&text, format.is_some())
    {
        format = Some(&TSV);
        // Test collections ship their queries as `id<TAB>text`, without a header.
        let first: Vec<_> =
            text.trim_start().lines().next().unwrap_or_default().split('\t').collect();
        let is_one_of = |cell: &str, names: &[&str]| names.contains(&&*cell.trim().to_lowercase());
        let is_header = first.iter().any(|cell| is_one_of(cell, &["id", "_id", "text"]))
            || is_one_of(first[0], ID_NAMES)
            || is_one_of(first[0], TEXT_NAMES);
        if !is_header {
            let others = (3..=first.len()).map(|column| format!("\t{column}"));
            text.insert_str(0, &format!("id\ttext{}\n", others.collect::<String>()));
        }
    }
    if format.is_some() {
        let fields =
            FieldNames { other_texts: TEXT_NAMES, other_ids: ID_NAMES, ..FieldNames::default() };
        // The name of a file may be wrong about its delimiter, so it is left to speak for itself.
        let format = format.filter(|&format| InputFormat::from_file_name(path) != Some(format));
        let settings = FileOptions { format, markup: Some(Markup::Raw), ..FileOptions::default() };
        let reader = TextReader::new(Cursor::new(text), path, Decoding::default(), context)?;
        let corpus = scp_read::corpus::open_text(
            reader,
            &ReadOptions { fields, settings, keep: Keep::Texts, ..ReadOptions::default() },
            context,
        )
        .map_err(|error| error.with_hint("a table of queries has the fields id and text"))?;
        let query = |Document { record, texts, .. }| NamedQuery {
            name: Some(record.id.clone()),
            id: Some(record.id),
            subject: Subject::Words(texts.join("\n")),
        };
        let documents: Vec<Document> = corpus.documents(context)?;
        return Ok(documents.into_iter().map(query).collect());
    }
    if text.contains('\t') {
        warn!(
            context,
            "{}: each line is one query with its line number as id, because not every line is an id, a tab and a text",
            path.display()
        );
    }
    let lines = text
        .lines()
        .map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a'))
        .filter(|line| !line.is_empty());
    let queries: Vec<_> =
        (1..).zip(lines).map(|(number, line)| NamedQuery::numbered(number, line)).collect();
    if queries.is_empty() {
        return Err(Error::data(format!("{} has no queries", path.display()))
            .with_hint("write one on each line"));
    }
    Ok(queries)
}

/// Whether the first line has a tab, or, in a file with another name than `.tsv`, each has a word and then one.
fn is_tab_separated(text: &str, is_named_so: bool) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty()).peekable();
    let starts_with_id = |line: &str| {
        line.split_once('\t')
            .is_some_and(|(id, _)| !id.trim().is_empty() && !id.trim().contains(' '))
    };
    lines.peek().is_some_and(|line| line.contains('\t'))
        && (is_named_so || lines.all(starts_with_id))
}
