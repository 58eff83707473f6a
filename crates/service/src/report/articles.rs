//! The article list, as data for the page's script.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Record};
use scp_base::error::{ErrorKind, Result};
use scp_base::files::changed_while_read;
use scp_base::warn;
use scp_engine::tfidf::Keyword;
use serde_json::json;

use super::pages::Pages;
use crate::Overrides;
use crate::keywords::fit_phrases;

const KEYPHRASES: usize = 5;

/// Each document's best phrases, between commas. It reads the corpus twice.
pub fn keyphrases(overrides: &Overrides, pages: &Pages, context: &Context) -> Result<Vec<String>> {
    let [counted, read] = pages.corpus.open_passes(&context.quiet())?;
    let (ranker, records) = match fit_phrases(counted, overrides, &context.quiet()) {
        Err(error) if error.kind() == ErrorKind::Data => {
            warn!(context, "{error}; the report has no keyphrases");
            return Ok(Vec::new());
        }
        fitted => fitted?,
    };
    if !records
        .iter()
        .map(|record| record.checksum)
        .eq(pages.records.iter().map(|record| record.checksum))
    {
        return Err(changed_while_read(read.name()));
    }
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

/// `labels` are those that have a colour.
pub fn as_script_data<'a>(
    layout: &Layout,
    records: &[Record],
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
            link(record, layout)
        ])
    };
    let rows: Vec<_> = records.par_iter().enumerate().map(row).collect();
    script_data(&json!({"labels": labels.collect::<Vec<_>>(), "rows": rows}))
}

/// JSON that is safe inside a `<script>` element.
pub fn script_data(value: &serde_json::Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

/// Only a web address is linked to, whatever the corpus says.
pub fn link(record: &Record, layout: &Layout) -> Option<String> {
    let url = url::Url::parse(&record.address(layout.profile)?).ok()?;
    matches!(url.scheme(), "http" | "https").then(|| url.into())
}
