//! What is in a corpus: a file for each question.
//!
//! All of them read every page of a dataset's folder. The dataset leaves out far more of some
//! groups than of others, so its counts would mislead.

pub mod compare;
pub mod concordance;
pub mod duplicates;
pub mod generate;
pub mod links;
mod meanings;
pub mod summarize;
pub mod terms;
pub mod topics;

use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Field, Layout, Record};
use scp_base::error::{Error, Result};
use scp_base::files::cell_of;
use scp_base::inform;
use scp_engine::analysis::{
    ALL_WORDS_PATTERN, AnalyzerOptions, LanguageChoice, NgramRange, StopWords, StripAccents, Unit,
};
use scp_engine::tfidf::Options;
use scp_read::corpus::Keep;
use serde::Serialize;
use serde_json::Value;

use crate::corpus::known_field;
use crate::output::TableFile;
use crate::selection::documents_in;
use crate::{Corpus, Overrides};

/// How many characters of a document's start stand for it in a list.
const OPENING: usize = 400;

/// An answer that is a table: a line of JSON for each row, or CSV.
pub trait Tabular {
    type Row: Serialize;

    fn rows(&self) -> &[Self::Row];

    /// The columns of CSV.
    fn header(&self) -> Vec<&'static str>;

    /// The lines of CSV that a row makes. By default one, with the fields that the header names.
    fn lines(&self, row: &Self::Row) -> Vec<Vec<String>> {
        vec![cells(row, &self.header())]
    }

    fn csv(&self) -> impl Iterator<Item = Vec<String>> {
        let header = self.header().into_iter().map(String::from).collect();
        [header].into_iter().chain(self.rows().iter().flat_map(|row| self.lines(row)))
    }
}

/// Some fields of a row as text, with commas between the items of a list.
fn cells(row: &impl Serialize, names: &[&str]) -> Vec<String> {
    let mut fields = serde_json::to_value(row).expect("a row is an object");
    let cell = |name: &&str| match fields[*name].take() {
        Value::Array(items) => items.into_iter().map(cell_of).collect::<Vec<_>>().join(", "),
        value => cell_of(value),
    };
    names.iter().map(cell).collect()
}

/// Enough of a document for a person to recognize it.
#[derive(Debug, Clone, Serialize)]
pub struct Preview {
    pub id: String,
    pub title: Option<String>,
    /// The start of its text, on one line.
    pub text: String,
}

impl Preview {
    fn new(record: &Record, text: &str) -> Self {
        let text = crate::collection::opening(text, OPENING);
        Self { id: record.id.clone(), title: record.metadata.title.clone(), text }
    }
}

/// The documents that have one value of a field.
struct Group {
    name: String,
    rows: Vec<usize>,
}

/// A number alone does not say what it counts.
fn group_title(by: &str, group: &str) -> String {
    if group.parse::<f64>().is_ok() { format!("{by} {group}") } else { group.into() }
}

/// Fails if no document has a value, and says how many have none.
fn groups(
    by: &Field,
    records: &[Record],
    layout: &Layout,
    context: &Context,
) -> Result<Vec<Group>> {
    let by = known_field(by, records, layout)?;
    let groups = by.group(records, layout);
    if groups.is_empty() {
        return Err(Error::data(format!("no document has a value for {}", by.name()))
            .with_hint("`scp stats` lists the fields and their values"));
    }
    let mut is_grouped = vec![false; records.len()];
    groups.iter().flat_map(|(_, rows)| rows).for_each(|&row| is_grouped[row] = true);
    if let missing @ 1.. = is_grouped.iter().filter(|&&is_grouped| !is_grouped).count() {
        inform!(
            context,
            "{missing} of {} documents have no {}, and are in no group",
            records.len(),
            by.name()
        );
    }
    Ok(groups.into_iter().map(|(name, rows)| Group { name, rows }).collect())
}

/// Terms are words as they are written, in lower case and without their language's stop words.
fn word_options(overrides: &Overrides, context: &Context) -> Result<AnalyzerOptions> {
    let mut default = Options::words().with_language(LanguageChoice::Auto);
    default.analyzer.token_pattern = ALL_WORDS_PATTERN.into();
    default.analyzer.strip_accents = StripAccents::None;
    let mut options = overrides.resolve(default, context)?.analyzer;
    options.unit = Unit::Word;
    Ok(options)
}

/// Terms are stems, without their language's stop words.
fn stem_options(overrides: &Overrides, context: &Context) -> Result<Options> {
    let mut default = Options::stems();
    default.analyzer.stop_words = StopWords::Language;
    let mut options = overrides.resolve(default, context)?;
    options.analyzer.unit = Unit::Word;
    options.analyzer.ngram_range = NgramRange::new(1, 1)?;
    Ok(options)
}

/// The passes of a job over the whole corpus, which are taken one after another.
struct Passes(std::vec::IntoIter<DocumentStream>);

impl Passes {
    /// An `output` takes two passes beside the job's own.
    fn open(
        corpus: &Corpus,
        own: usize,
        keep: Keep,
        output: Option<&TableFile>,
        context: &Context,
    ) -> Result<Self> {
        let corpus = corpus.complete().keeping(if output.is_some() { Keep::Rows } else { keep });
        Ok(Self(corpus.open_many(own + 2 * usize::from(output.is_some()), context)?.into_iter()))
    }

    fn take(&mut self) -> DocumentStream {
        self.0.next().expect("a job opens as many passes as it takes")
    }

    /// The documents in `rows`, in that order. An earlier pass gave the `records`.
    fn gather(&mut self, rows: Vec<usize>, records: &[Record]) -> Result<Vec<Document>> {
        documents_in(self.take(), rows, records)
    }
}

/// Dates and other fields are read only where something is grouped by them.
fn keep_for(by: Option<&Field>) -> Keep {
    if by.is_some() { Keep::Fields } else { Keep::Texts }
}
