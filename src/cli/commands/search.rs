//! `scp search`

use std::borrow::Cow;
use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::corpus::{Metadata, Place, rating_number, repeated_ids};
use scp_base::error::{Error, Result};
use scp_base::files::cell_of;
use scp_engine::analysis::Readings;
use scp_service::search::{
    Download, Filter, Hit, IndexSource, Method, NamedQuery, QueryOptions, SearchAnswer,
    SearchRequest, Searcher, Sort, Subject, default_options, read_queries,
};
use serde_json::json;

use crate::cli::args::{DataArgs, VectorizerArgs, choice, positive};
use crate::cli::minus::OPERATOR_GUARD;
use crate::cli::terminal::{Output, location, printable};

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
  scp search --data notes --since 2024 --where 'path~work/*' budget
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
    #[arg(long, default_value = "bm25", value_parser = choice(Method::NAMES))]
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

/// An answer, with the id that a TREC run gives its query.
type Answered = (String, SearchAnswer);

impl Search {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.options.settle(&mut self.data.read.file)?;
        let overrides = self.options.overrides_for_question(context)?;
        let options = overrides.resolve(default_options(), context)?;
        self.warn_of_idle_flags();
        if self.queries.is_some() && !self.no_correction {
            Readings::preload();
        }
        // The filter is put to the one index of the whole corpus.
        let mut read = self.data.read.options();
        let conditions = std::mem::take(&mut read.filter);
        let request = SearchRequest {
            method: self.method,
            filter: Filter {
                labels: self.label.clone(),
                tags: self.tag.clone(),
                authors: self.author.clone(),
                min_rating: self.min_rating,
                conditions,
            },
            top: self.top,
            sort: self.sort,
            options: QueryOptions {
                has_operators: self.operators || self.queries.is_none() && !self.plain,
                corrects_typos: !self.no_correction,
                drops_function_words: !overrides.chooses_stop_words(),
                makes_snippets: self.format != Format::Trec,
                completes_last_word: false,
            },
            counts_facets: false,
        };
        let queries = self.queries(context)?;
        let source = IndexSource::new(&self.data.path, &read, &options);
        let answers = source.with_searcher(context, |searcher| {
            self.answer(searcher, &queries, &request, context)
        })?;
        self.log_notes(&answers);
        Output::with(context, |out| {
            if self.format == Format::Csv {
                out.csv([CSV_HEADER])?;
            }
            answers.iter().try_for_each(|answer| self.print(answer, out))
        })?;
        // Freeing the hits of a batch takes as long as printing them, and nothing has to wait for it.
        rayon::spawn(move || drop(answers));
        Ok(())
    }

    fn warn_of_idle_flags(&self) {
        let idle: &[&str] = match self.method {
            Method::Tfidf => &["--norm", "--tf"],
            _ => &VectorizerArgs::WEIGHT_FLAGS,
        };
        self.options.warn_unused(idle, "on this --method");
        if self.encoder.is_some() && !self.method.needs_encoder() {
            tracing::warn!("--encoder has no effect unless --method is semantic or hybrid");
        }
    }

    fn queries(&self, context: &Context) -> Result<Vec<NamedQuery>> {
        if let Some(file) = &self.queries {
            let mut queries = read_queries(self.data.read_beside(file, context)?, file, context)?;
            if self.format == Format::Trec {
                remove_repeated_ids(&mut queries);
            }
            return Ok(queries);
        }
        if let Some(id) = &self.like {
            return Ok(vec![NamedQuery {
                name: None,
                id: None,
                subject: Subject::Like(id.clone()),
            }]);
        }
        if let Some(file) = &self.file {
            let draft = self.data.draft(file)?;
            let subject = Subject::Draft(draft.prose(context)?);
            return Ok(vec![NamedQuery { name: Some(draft.id), id: Some("1".into()), subject }]);
        }
        let words: Vec<_> =
            self.query.iter().map(|word| word.trim_start_matches(OPERATOR_GUARD)).collect();
        let text = words.join(" ");
        if text.trim().is_empty() {
            return Err(Error::usage("the query is empty").with_hint("give some words to look for"));
        }
        Ok(vec![NamedQuery::numbered(1, &text)])
    }

    fn answer(
        &self,
        mut searcher: Searcher,
        queries: &[NamedQuery],
        request: &SearchRequest,
        context: &Context,
    ) -> Result<Vec<Answered>> {
        if self.method.needs_encoder() {
            searcher = searcher.with_encoder(self.encoder.as_deref());
        }
        searcher.prepare(self.method, Download::IfNeeded, context)?;
        // Asking for as many more hits as there are repeats leaves enough once those are removed.
        let repeats = if self.format == Format::Trec { count_repeated_ids(&searcher) } else { 0 };
        let request = SearchRequest { top: self.top.saturating_add(repeats), ..request.clone() };
        let subjects: Vec<_> = queries.iter().map(|query| &query.subject).collect();
        let answers = searcher.search_many(&subjects, &request, context, |answer| {
            if repeats > 0 {
                let mut seen = HashSet::new();
                answer.hits.retain(|hit| seen.len() < self.top && seen.insert(hit.id.clone()));
                answer.hits.shrink_to_fit();
            }
        })?;
        let name = |(query, mut answer): (&NamedQuery, SearchAnswer)| {
            if let Some(name) = &query.name {
                answer.query.clone_from(name);
            }
            (query.id.as_ref().unwrap_or(&answer.query).clone(), answer)
        };
        Ok(queries.iter().zip(answers).map(name).collect())
    }

    fn log_notes(&self, answers: &[Answered]) {
        // A note on the filter is the same for every query.
        let mut shared = answers.first().map(|(_, first)| first.notes.clone()).unwrap_or_default();
        shared.retain(|note| {
            answers.len() > 1 && answers.iter().all(|(_, answer)| answer.notes.contains(note))
        });
        shared.iter().for_each(|note| tracing::info!("{note}"));
        for (id, SearchAnswer { corrected, notes, .. }) in answers {
            let place =
                if self.queries.is_some() { format!("query {id}: ") } else { String::new() };
            if let Some(corrected) = corrected {
                tracing::info!(
                    "{place}corrected to {corrected:?}; --no-correction searches the words as typed"
                );
            }
            for note in notes.iter().filter(|note| !shared.contains(note)) {
                tracing::info!("{place}{note}");
            }
        }
    }

    fn print(&self, (id, answer): &Answered, out: &mut Output) -> io::Result<()> {
        let mut ranked = (1_usize..).zip(&answer.hits);
        match self.format {
            Format::Jsonl => out.json(answer),
            Format::Csv => out.csv(ranked.map(|(rank, hit)| csv_row(&answer.query, rank, hit))),
            Format::Trec => ranked.try_for_each(|(rank, hit)| {
                let [query, document] = [id, &hit.id].map(|id| trec_id(id));
                out.line(format_args!("{query} Q0 {document} {rank} {} scp", hit.score))
            }),
            Format::Table => {
                if self.queries.is_some() {
                    out.heading(&answer.query)?;
                }
                if answer.is_unsearchable {
                    return out.line("no searchable word in the query");
                }
                if answer.hits.is_empty() {
                    return out.line("no hits");
                }
                ranked.try_for_each(|(rank, hit)| self.print_hit(rank, hit, out))
            }
        }
    }

    fn print_hit(&self, rank: usize, hit: &Hit, out: &mut Output) -> io::Result<()> {
        let Metadata { title, label, url, authors, rating, .. } = &hit.metadata;
        let name = format!("{rank:>2}. {}  {}", hit.id, title.as_deref().unwrap_or_default());
        let figure = match rating {
            Some(rating) if self.sort == Sort::Rating => format!("rated {rating}"),
            _ => format!("{:>6.3}", hit.score),
        };
        out.justified(&name, &format!("{}  {figure}", label.as_deref().unwrap_or_default()))?;
        out.passage(&hit.snippet.text, &hit.snippet.matches)?;
        let location = location(&self.data.path, &hit.metadata, &hit.snippet.place);
        out.aside(&location)?;
        out.credit(url.as_deref(), authors)
    }
}

const CSV_HEADER: [&str; 16] = [
    "query", "rank", "id", "score", "title", "label", "snippet", "url", "authors", "rating",
    "tags", "date", "page", "heading", "line", "meta",
];

fn csv_row(query: &str, rank: usize, hit: &Hit) -> [String; 16] {
    let Metadata { title, label, url, authors, rating, tags, date, meta } = hit.metadata.clone();
    let Place { page, heading, line, .. } = &hit.snippet.place;
    [
        query.to_owned(),
        rank.to_string(),
        hit.id.clone(),
        hit.score.to_string(),
        title.unwrap_or_default(),
        label.unwrap_or_default(),
        hit.snippet.text.clone(),
        url.unwrap_or_default(),
        json!(authors).to_string(),
        rating_number(rating).map(|rating| rating.to_string()).unwrap_or_default(),
        json!(tags).to_string(),
        cell_of(json!(date)),
        cell_of(json!(page)),
        cell_of(json!(heading)),
        cell_of(json!(line)),
        json!(meta).to_string(),
    ]
}

fn remove_repeated_ids(queries: &mut Vec<NamedQuery>) {
    let count = queries.len();
    let mut seen = HashSet::new();
    queries.retain(|query| seen.insert(query.id.as_deref().map(|id| trec_id(id).into_owned())));
    if let left_out @ 1.. = count - queries.len() {
        tracing::warn!(
            "a TREC run can have each query id once, so {left_out} queries with a repeated id are left out"
        );
    }
}

fn count_repeated_ids(searcher: &Searcher) -> usize {
    let repeated = repeated_ids(searcher.index().documents().iter().map(|document| &*document.id));
    if let Some(first) = repeated.first() {
        tracing::warn!(
            "duplicate ids, such as {first:?}: the TREC run has only the best hit for each"
        );
    }
    repeated.len()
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
