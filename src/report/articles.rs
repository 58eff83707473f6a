//! The article list, as data for the page's script.

use rayon::prelude::*;
use serde_json::json;

use crate::corpus::{CorpusReader, Document, Layout, Record};
use crate::error::{ErrorKind, Result};
use crate::keywords::PhraseRanker;
use crate::progress::Progress;
use crate::tfidf::{CorpusCounts, Keyword, Options};

const KEYPHRASES: usize = 5;

/// Each document's best phrases, between commas. It reads the corpus twice.
pub fn keyphrases(
    options: &Options,
    [counted, read]: [CorpusReader; 2],
    progress: &dyn Progress,
) -> Result<Vec<String>> {
    let (ranker, records) = match PhraseRanker::fit(options, counted, progress) {
        Err(error) if error.kind() == ErrorKind::Data => {
            tracing::warn!("{error}; the report has no keyphrases");
            return Ok(Vec::new());
        }
        fitted => fitted?,
    };
    progress.begin("finding keyphrases", Some(records.len() as u64));
    let mut phrases = Vec::new();
    for batch in read.batches() {
        let of_document = |document: Document| {
            progress.advance(1);
            Ok(Keyword::listed(&ranker.keyphrases(document.texts, KEYPHRASES)?))
        };
        phrases.append(&mut batch?.into_par_iter().map(of_document).collect::<Result<_>>()?);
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
            record.title,
            record.label,
            length,
            record.rating,
            phrases.get(row).map_or("", String::as_str),
            record.authors.join(", "),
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
