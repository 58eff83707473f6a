//! `scp search`

use std::borrow::Cow;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::analysis::Readings;
use crate::cli::args::{DataArgs, VectorizerArgs, choice, positive};
use crate::cli::minus::OPERATOR_GUARD;
use crate::cli::terminal::{Bar, Output, printable};
use crate::corpus::{Document, Layout, repeated_ids};
use crate::error::{Error, Result};
use crate::formats::Markup;
use crate::progress::Progress;
use crate::search::{
    self, Answer, Embeddings, Filter, Index, IndexSource, NamedQuery, Query, Sort, Subject,
    default_options, read_queries,
};
use crate::wiki::{Pages, find_row};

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
/// A query may have "a phrase", -word, +word, pre*, and AND, OR and NOT in capitals. Other words
/// are optional, and rank. Typos are corrected from the corpus's own words.
///
/// The index is built on first use, kept in the cache folder, and built again when the data changes.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp search \"reptile that regenerates\"
  scp search '\"pocket dimension\" -corrosion' --sort rating
  scp search --file draft.txt
  scp search --like scp-682 --label keter
  scp search --method hybrid \"a place that is larger inside\"
  scp search --data papers.jsonl --queries queries.jsonl --format trec")]
#[group(id = "subject", required = true, multiple = false, args = ["query", "queries", "like", "file"])]
pub struct Search {
    /// The words to look for
    query: Vec<String>,

    /// Many queries: JSON Lines with id and text, or a query a line; - is standard input
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,

    /// Look for documents like this one
    #[arg(long, value_name = "ID")]
    like: Option<String>,

    /// Look for documents like this file, in any format; - is standard input
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,

    /// Read QUERY as plain words, without operators
    #[arg(long)]
    plain: bool,

    /// Read operators in --queries too
    #[arg(long, conflicts_with = "plain")]
    operators: bool,

    /// Do not correct typos
    #[arg(long)]
    no_correction: bool,

    /// How many hits for each query
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = positive)]
    top: usize,

    /// tfidf is cosine similarity, semantic uses a sentence encoder, and hybrid has it rerank the best hits of bm25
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

    /// Only documents by this author; repeat it to allow several
    #[arg(long, value_name = "NAME")]
    author: Vec<String>,

    /// Only documents with at least this rating
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = finite)]
    min_rating: Option<f64>,

    /// The order of the hits
    #[arg(long, value_name = "BY", default_value = "relevance", value_parser = choice(&[("relevance", Sort::Relevance), ("rating", Sort::Rating)]))]
    sort: Sort,

    /// How to print the hits; trec suits evaluation tools
    #[arg(long, value_enum, default_value = "table")]
    format: Format,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a number")
}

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
        if self.queries.is_some() && !self.no_correction {
            Readings::preload();
        }
        let words: Vec<_> =
            self.query.iter().map(|it| it.trim_start_matches(OPERATOR_GUARD)).collect();
        let mut queries = match (&self.queries, words.join(" ")) {
            (Some(file), _) => read_queries(self.data.read_beside(file)?, file)?,
            _ if self.like.is_some() => Vec::new(),
            _ if let Some(file) = &self.file => vec![self.draft(file)?],
            (_, text) if text.trim().is_empty() => {
                return Err(
                    Error::usage("the query is empty").with_hint("give some words to look for")
                );
            }
            (_, text) => vec![NamedQuery::of_text(1, &text)],
        };
        if self.format == Format::Trec {
            let (mut seen, count) = (HashSet::new(), queries.len());
            queries.retain(|query| seen.insert(trec_id(&query.id).into_owned()));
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
        for (query, Answer { corrected, notes, .. }) in &answers {
            let place = if self.queries.is_some() {
                format!("query {}: ", query.id)
            } else {
                String::new()
            };
            if let Some(corrected) = corrected {
                tracing::info!(
                    "{place}corrected to {corrected:?}; --no-correction searches the words as typed"
                );
            }
            notes.iter().for_each(|note| tracing::info!("{place}{note}"));
        }
        Output::with(bar, |out| {
            if self.format == Format::Csv {
                out.csv([[
                    "query", "rank", "id", "score", "title", "label", "snippet", "url", "authors",
                    "rating", "tags",
                ]])?;
            }
            answers.iter().try_for_each(|answer| self.print(answer, out))
        })?;
        // Freeing the hits of a batch takes as long as printing them, and nothing has to wait for it.
        rayon::spawn(move || drop(answers));
        Ok(())
    }

    /// A draft of the wiki has its sections told apart, whatever the corpus's fields are.
    fn draft(&self, file: &Path) -> Result<NamedQuery> {
        let plain = Layout { markup: Markup::Auto, ..Layout::single_text() };
        let Document { record, texts } = self.data.draft(&plain, file)?;
        if texts[0].trim().is_empty() {
            return Err(
                Error::data(format!("{} has no text", record.id)).with_hint("check the file")
            );
        }
        let subject = Subject::draft(&Layout { profile: &Pages, ..plain }, texts);
        Ok(NamedQuery { name: record.id, id: "1".into(), subject })
    }

    fn filter(&self, index: &Index) -> Filter {
        let (labels, tags, authors) = (self.label.clone(), self.tag.clone(), self.author.clone());
        let filter = Filter { labels, tags, authors, min_rating: self.min_rating };
        let (documents, data) = (index.documents(), self.data.path.display());
        if !documents.iter().any(|document| filter.accepts(document)) {
            let flags = [("label", &self.label), ("tag", &self.tag), ("author", &self.author)];
            let wanted = flags
                .iter()
                .flat_map(|(flag, values)| values.iter().map(move |it| format!("--{flag} {it}")));
            let wanted: Vec<_> =
                wanted.chain(self.min_rating.map(|it| format!("--min-rating {it}"))).collect();
            tracing::warn!("no document of {data} matches {}", wanted.join(" "));
        }
        if self.sort == Sort::Rating && documents.iter().all(|document| document.rating.is_none()) {
            tracing::warn!("no document of {data} has a rating, so --sort rating has no effect");
        }
        filter
    }

    fn answer(
        &self,
        index: &Index,
        mut queries: Vec<NamedQuery>,
        bar: &Bar,
    ) -> Result<Vec<(NamedQuery, Answer)>> {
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
        let filter = self.filter(index);
        let is_by_meaning = matches!(self.method, Method::Semantic | Method::Hybrid);
        let embeddings = is_by_meaning
            .then(|| {
                Embeddings::of(index, self.encoder.as_deref(), self.method == Method::Semantic, bar)
            })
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
            let mut answer = index.search(&Query {
                method,
                sort: self.sort,
                has_operators: self.operators || self.queries.is_none() && !self.plain,
                corrects_typos: !self.no_correction,
                drops_function_words: !self.options.chooses_stop_words(),
                makes_snippets: self.format != Format::Trec,
                ..Query::new(&query.subject, &filter, self.top.saturating_add(repeats))
            })?;
            if repeats > 0 {
                let mut seen = HashSet::new();
                answer.hits.retain(|hit| seen.len() < self.top && seen.insert(hit.id.clone()));
                answer.hits.shrink_to_fit();
            }
            bar.advance(1);
            Ok((query, answer))
        });
        answers.collect()
    }

    fn print(&self, (query, answer): &(NamedQuery, Answer), out: &mut Output) -> io::Result<()> {
        let hits = &answer.hits;
        let mut ranked = (1_usize..).zip(hits);
        match self.format {
            Format::Jsonl => out.json(&AnswerLine { query: &query.name, answer }),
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
                if answer.is_unsearchable {
                    return out.line("no searchable word in the query");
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
                    let figure = match &hit.rating {
                        Some(rating) if self.sort == Sort::Rating => format!("rated {rating}"),
                        _ => format!("{:>6.3}", hit.score),
                    };
                    out.justified(
                        &name,
                        &format!("{}  {figure}", hit.label.as_deref().unwrap_or_default()),
                    )?;
                    out.passage(&hit.snippet.text, &hit.snippet.matches)?;
                    out.credit(hit.url.as_deref(), &hit.authors)
                })
            }
        }
    }
}

/// The format has white space between its fields, and no quoting.
fn trec_id(id: &str) -> Cow<'_, str> {
    let id = printable(id);
    if id.contains(char::is_whitespace) {
        id.replace(char::is_whitespace, "%20").into()
    } else {
        id
    }
}

#[derive(Serialize)]
struct AnswerLine<'a> {
    query: &'a str,
    #[serde(flatten)]
    answer: &'a Answer,
}
