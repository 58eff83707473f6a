//! `scp search`

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::cli::args::{DataArgs, VectorizerArgs, positive};
use crate::cli::terminal::{Bar, Output, printable};
use crate::corpus::repeated_ids;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::search::{
    self, Embeddings, Filter, Hit, Index, IndexSource, NamedQuery, Query, Subject, default_options,
    read_queries,
};
use crate::wiki::find_row;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    Bm25,
    Tfidf,
    Semantic,
    Hybrid,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Jsonl,
    Csv,
    Trec,
}

/// Find documents by their words or by their meaning
///
/// The index is built on first use, kept in the cache folder, and built again when the data
/// changes. By default every word is indexed by its stem, numbers included.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp search \"reptile that regenerates\"
  scp search --like scp-682 --label keter
  scp search --method hybrid \"a place that is larger inside\"
  scp search --data papers.jsonl --queries queries.jsonl --format trec")]
#[group(id = "subject", required = true, multiple = false, args = ["query", "queries", "like"])]
pub struct Search {
    /// The words to look for
    query: Vec<String>,

    /// Many queries: JSON Lines with id and text, or a query a line; - is standard input
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,

    /// Look for documents like this one
    #[arg(long, value_name = "ID")]
    like: Option<String>,

    /// How many hits for each query
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = positive)]
    top: usize,

    /// tfidf is cosine similarity, semantic uses a sentence encoder, and hybrid fuses that with bm25
    #[arg(long, value_enum, default_value = "bm25")]
    method: Method,

    /// A local copy of the sentence encoder [default: all-MiniLM-L6-v2, downloaded on first use]
    #[arg(long, value_name = "DIR")]
    encoder: Option<PathBuf>,

    /// Only documents with this label; repeat it to allow several
    #[arg(long)]
    label: Vec<String>,

    /// Only documents with this tag; repeat it to require several
    #[arg(long)]
    tag: Vec<String>,

    /// How to print the hits; trec suits evaluation tools
    #[arg(long, value_enum, default_value = "table")]
    format: Format,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

type Answer = (NamedQuery, Vec<Hit>);

impl Search {
    pub fn run(mut self, bar: &Bar) -> Result<()> {
        self.options.settle(&mut self.data.read.file)?;
        let options = self.options.options_for_question(default_options())?;
        self.options.warn_unused(
            if self.method == Method::Tfidf {
                &["--norm", "--tf"]
            } else {
                &VectorizerArgs::WEIGHT_FLAGS
            },
            "on this --method",
        );
        if self.encoder.is_some() && matches!(self.method, Method::Bm25 | Method::Tfidf) {
            tracing::warn!("--encoder has no effect unless --method is semantic or hybrid");
        }
        let mut queries = match (&self.queries, self.query.join(" ")) {
            (Some(file), _) => read_queries(self.data.read_beside(file)?, file)?,
            _ if self.like.is_some() => Vec::new(),
            (_, text) if text.trim().is_empty() => {
                return Err(
                    Error::usage("the query is empty").with_hint("give some words to look for")
                );
            }
            (_, text) => vec![NamedQuery::of_text(1, &text)],
        };
        if self.format == Format::Trec {
            let (mut seen, count) = (HashSet::new(), queries.len());
            queries.retain(|query| seen.insert(trec_id(&query.id)));
            if queries.len() < count {
                tracing::warn!(
                    "a TREC run can have each query id once, so {} queries with a repeated id are left out",
                    count - queries.len()
                );
            }
        }
        let source = IndexSource {
            data: &self.data.path,
            read: &self.data.read.options().complete(),
            options: &options,
        };
        let answers = source.with_index(bar, |index| self.answer(index, queries.clone(), bar))?;
        Output::with(bar, |out| {
            if self.format == Format::Csv {
                out.csv([[
                    "query", "rank", "id", "score", "title", "label", "snippet", "url", "authors",
                    "rating", "tags",
                ]])?;
            }
            answers.iter().try_for_each(|answer| self.print(answer, out))
        })
    }

    fn answer(
        &self,
        index: &Index,
        mut queries: Vec<NamedQuery>,
        bar: &Bar,
    ) -> Result<Vec<Answer>> {
        let documents = index.documents();
        if let Some(typed) = &self.like {
            let row = find_row(
                documents.iter().map(|it| (&*it.id, it.url.as_deref())),
                typed,
                &self.data.path,
            )?;
            queries.push(NamedQuery {
                name: documents[row].id.clone(),
                id: documents[row].id.clone(),
                subject: Subject::Like(row),
            });
        }
        let filter = Filter { labels: self.label.clone(), tags: self.tag.clone() };
        if !documents.iter().any(|document| filter.accepts(document)) {
            let wanted = self
                .label
                .iter()
                .map(|label| format!("--label {label}"))
                .chain(self.tag.iter().map(|tag| format!("--tag {tag}")));
            tracing::warn!(
                "no document of {} matches {}",
                self.data.path.display(),
                wanted.collect::<Vec<_>>().join(" ")
            );
        }
        let is_by_meaning = matches!(self.method, Method::Semantic | Method::Hybrid);
        let embeddings = is_by_meaning
            .then(|| Embeddings::of(index, self.encoder.as_deref(), bar))
            .transpose()?;
        let method = match (self.method, &embeddings) {
            (Method::Hybrid, Some(embeddings)) => search::Method::Hybrid(embeddings),
            (_, Some(embeddings)) => search::Method::Semantic(embeddings),
            (Method::Tfidf, None) => search::Method::Tfidf,
            (_, None) => search::Method::Bm25,
        };
        // Asking for as many more hits as there are repeats leaves enough once those are removed.
        let mut repeats = 0;
        if self.format == Format::Trec
            && let repeated @ [first, ..] =
                &repeated_ids(documents.iter().map(|document| &*document.id))[..]
        {
            repeats = repeated.len();
            tracing::warn!(
                "duplicate ids, such as {first:?}: the TREC run has only the best hit for each"
            );
        }
        bar.begin("searching", Some(queries.len() as u64));
        let answers = queries.into_par_iter().map(|query| {
            let mut hits = index.search(&Query {
                method,
                drops_function_words: !self.options.chooses_stop_words(),
                makes_snippets: self.format != Format::Trec,
                ..Query::new(&query.subject, &filter, self.top.saturating_add(repeats))
            })?;
            if repeats > 0 {
                let mut seen = HashSet::new();
                hits.retain(|hit| seen.len() < self.top && seen.insert(hit.id.clone()));
                hits.shrink_to_fit();
            }
            bar.advance(1);
            Ok((query, hits))
        });
        answers.collect()
    }

    fn print(&self, (query, hits): &Answer, out: &mut Output) -> io::Result<()> {
        let mut ranked = (1_usize..).zip(hits);
        match self.format {
            Format::Jsonl => out.json(&AnswerLine { query: &query.name, hits }),
            Format::Csv => out.csv(ranked.map(|(rank, hit)| {
                let [title, label] =
                    [&hit.title, &hit.label].map(|known| known.clone().unwrap_or_default());
                [
                    query.name.clone(),
                    rank.to_string(),
                    hit.id.clone(),
                    hit.score.to_string(),
                    title,
                    label,
                    hit.snippet.text.clone(),
                    hit.url.clone().unwrap_or_default(),
                    json!(hit.authors).to_string(),
                    hit.rating.as_ref().map(ToString::to_string).unwrap_or_default(),
                    json!(hit.tags).to_string(),
                ]
            })),
            Format::Trec => ranked.try_for_each(|(rank, hit)| {
                let [query, document] = [&query.id, &hit.id].map(|id| trec_id(id));
                out.line(format_args!("{query} Q0 {document} {rank} {} scp", hit.score))
            }),
            Format::Table => {
                if self.queries.is_some() {
                    out.heading(&query.name)?;
                }
                if hits.is_empty() {
                    return out.line("no hits");
                }
                ranked.try_for_each(|(rank, hit)| {
                    let name = format!(
                        "{rank:>2}. {}  {}",
                        hit.id,
                        hit.title.as_deref().unwrap_or_default()
                    );
                    out.justified(
                        &name,
                        &format!(
                            "{}  {:>6.3}",
                            hit.label.as_deref().unwrap_or_default(),
                            hit.score
                        ),
                    )?;
                    out.passage(&hit.snippet.text, &hit.snippet.matches)?;
                    out.credit(hit.url.as_deref(), &hit.authors)
                })
            }
        }
    }
}

/// The format has white space between its fields, and no quoting.
fn trec_id(id: &str) -> String {
    printable(id).replace(char::is_whitespace, "%20")
}

#[derive(Serialize)]
struct AnswerLine<'a> {
    query: &'a str,
    hits: &'a [Hit],
}
