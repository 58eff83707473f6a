//! The article list, as data for the page's script.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Record};
use scp_base::error::{ErrorKind, Result};
use scp_base::warn;
use scp_engine::tfidf::{CorpusCounts, Keyword};
use serde_json::json;

use crate::Overrides;
use crate::keywords::fit_phrases;

const KEYPHRASES: usize = 5;

/// Each document's best phrases, between commas. It reads the corpus twice.
pub fn keyphrases(
    overrides: &Overrides,
    [counted, read]: [DocumentStream; 2],
    context: &Context,
) -> Result<Vec<String>> {
    let (ranker, records) = match fit_phrases(counted, overrides, &context.quiet()) {
        Err(error) if error.kind() == ErrorKind::Data => {
            warn!(context, "{error}; the report has no keyphrases");
            return Ok(Vec::new());
        }
        fitted => fitted?,
    };
    context.begin("finding keyphrases", Some(records.len() as u64));
    let mut phrases = Vec::new();
    for batch in read.batches() {
        let document_phrases = |document: Document| {
            context.advance(1);
            Ok(Keyword::listed(&ranker.keyphrases(document.texts, KEYPHRASES)?))
        };
        phrases.append(&mut batch?.into_par_iter().map(document_phrases).collect::<Result<_>>()?);
    }
    Ok(phrases)
}

/// JSON that is safe inside a `<script>` element. `labels` are those that have a colour.
pub fn as_script_data<'a>(
    counts: &CorpusCounts,
    phrases: &[String],
    labels: impl Iterator<Item = &'a str>,
) -> String {
    let row = |(row, record): (usize, &Record)| {
        let length: usize = record.lengths.iter().sum();
        json!([
            record.id,
            record.metadata.title,
            record.metadata.label,
            length,
            record.metadata.rating,
            phrases.get(row).map_or("", String::as_str),
            record.metadata.authors.join(", "),
            link(record, &counts.layout)
        ])
    };
    let rows: Vec<_> = counts.records.par_iter().enumerate().map(row).collect();
    json!({"labels": labels.collect::<Vec<_>>(), "rows": rows}).to_string().replace('<', "\\u003c")
}

/// Only a web address is linked to, whatever the corpus says.
fn link(record: &Record, layout: &Layout) -> Option<String> {
    let url = url::Url::parse(&record.address(layout.profile)?).ok()?;
    matches!(url.scheme(), "http" | "https").then(|| url.into())
}
