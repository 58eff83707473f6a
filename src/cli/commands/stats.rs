//! `scp stats`

use std::io;

use scp_base::context::Context;
use scp_base::corpus::{Field, FieldSummary, Layout, LengthColumn, ValueCount};
use scp_base::error::Result;
use scp_base::files::cell_of;
use scp_base::message;
use scp_engine::analysis::LanguageChoice;
use scp_engine::stats::{self, Bins, Column, Description};
use scp_service::stats::{StatsAnswer, StatsRequest};
use serde_json::json;

use crate::cli::args::{CorpusArgs, FormatArgs};
use crate::cli::terminal::{Align, Format, Output, Table};
use crate::cli::wording::Flags;

const MEASURES: [&str; 8] = ["count", "mean", "std", "min", "25%", "50%", "75%", "max"];

/// Describe a corpus: its fields, its languages, its lengths by label, and its most linked pages
///
/// The numbers are those of pandas' describe() and corr(). Complexity is -1 for Safe, 0 for Euclid
/// and 1 for Keter.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp stats
  scp stats --by series
  scp stats news.csv --since 2024 --by month --format jsonl")]
pub struct Stats {
    /// Group the documents by this field
    #[arg(long, value_name = "FIELD", default_value = "label")]
    by: String,

    /// The texts' language, as a code such as de, or auto to detect each text's
    #[arg(long, value_name = "CODE", default_value = "auto")]
    language: LanguageChoice,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    corpus: CorpusArgs,
}

impl Stats {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.corpus.data.read.file.settle(Some(self.language), false)?;
        let request = StatsRequest {
            corpus: self.corpus.corpus(),
            language: self.language,
            by: Field::new(&self.by),
        };
        let StatsAnswer { layout, stats } = request.run(context)?;
        Output::with(context, |out| match self.output.format {
            Format::Table => print_tables(&stats, &layout, out),
            Format::Jsonl => out.json(&stats),
            Format::Csv => out.csv(long_rows(&stats)),
        })
    }
}

/// The whole corpus, which has no label, and then each label.
fn groups<'a>(
    stats: &'a stats::Stats,
    column: &'a Column,
) -> impl Iterator<Item = (Option<&'a str>, &'a Description)> {
    [(None, &column.all)]
        .into_iter()
        .chain(stats.labels.iter().map(|group| Some(&*group.label)).zip(&column.by_label))
}

/// In the order of [`MEASURES`].
fn measures(description: &Description) -> [Option<f64>; 8] {
    let [count, mean, min, max] =
        [description.count as f64, description.mean, description.min, description.max].map(Some);
    [
        count,
        mean,
        description.std,
        min,
        Some(description.lower_quartile),
        Some(description.median),
        Some(description.upper_quartile),
        max,
    ]
}

fn print_tables(stats: &stats::Stats, layout: &Layout, out: &mut Output) -> io::Result<()> {
    out.heading("Fields")?;
    out.table(&fields_table(&stats.fields))?;

    if stats.exact_copies > 0 {
        out.heading("Copies")?;
        let advice = message!(
            "{} of {} documents are exact copies of earlier ones. `scp duplicates` lists them, and near copies too.",
            stats.exact_copies,
            stats.documents
        );
        out.wrapped("", &advice.worded(&Flags), &[])?;
    }

    out.heading("Languages")?;
    let mut table = Table::with_numbers("language", ["documents"]);
    for found in &stats.languages {
        table.row([found.language.name(), &found.count.to_string()]);
    }
    out.table(&table)?;

    let lengths: Vec<_> =
        layout.length_columns().iter().map(|column| describe(column, layout)).collect();
    let headings = lengths
        .iter()
        .cloned()
        .chain(stats.counts.iter().map(|count| format!("{} in a document", count.name)));
    for (column, heading) in stats.columns.iter().chain(&stats.counts).zip(headings) {
        out.heading(&heading)?;
        let is_whole = column.values.iter().all(|value| value.fract() == 0.0);
        let decimals = if is_whole { [0, 2, 2, 0, 2, 2, 2, 0] } else { [0, 4, 4, 4, 4, 4, 4, 4] };
        let mut table = Table::with_numbers(&stats.by, MEASURES);
        for (label, description) in groups(stats, column) {
            let cells = measures(description)
                .into_iter()
                .zip(decimals)
                .map(|(value, decimals)| number(value, decimals));
            table.row([label.unwrap_or("all").to_owned()].into_iter().chain(cells));
        }
        out.table(&table)?;
        out.gap()?;
        out.table(&histograms(stats, column, decimals[3], out.width))?;
    }

    let names = &stats.correlations.names;
    if names.len() > 1 {
        out.heading("Correlations, as Pearson's r")?;
        let mut table = Table::with_numbers("", (1..=names.len()).map(|at| format!("({at})")));
        let names = lengths.iter().chain(names.iter().skip(lengths.len()));
        for (at, (name, row)) in names.zip(&stats.correlations.values).enumerate() {
            table.row(
                [format!("({}) {name}", at + 1)]
                    .into_iter()
                    .chain(row.iter().map(|&value| number(value, 4))),
            );
        }
        out.table(&table)?;
    }

    out.heading("Documents with the least and the greatest value")?;
    let mut table = Table::new(["measure", "least", "greatest"].map(|name| (name, Align::Left)));
    for (column, name) in stats.columns.iter().zip(&lengths) {
        table.row([name, &column.min_id, &column.max_id]);
    }
    out.table(&table)?;

    if stats.most_linked.is_empty() {
        return Ok(());
    }
    out.heading("Most linked pages")?;
    let mut table =
        Table::new([("links", Align::Right), ("id", Align::Left), ("title", Align::Left)]);
    for page in &stats.most_linked {
        table.row([&page.count.to_string(), &page.id, page.title.as_deref().unwrap_or_default()]);
    }
    out.table(&table)
}

fn fields_table(fields: &[FieldSummary]) -> Table {
    let mut table = Table::new([
        ("field", Align::Left),
        ("type", Align::Left),
        ("documents", Align::Right),
        ("distinct", Align::Right),
        ("values", Align::Left),
    ]);
    for field in fields {
        let counted = |ValueCount { value, count }: &ValueCount| {
            if *count == 1 { value.clone() } else { format!("{value} ({count})") }
        };
        let commonest = || field.commonest.iter().map(counted).collect::<Vec<_>>().join(", ");
        table.row([
            field.name.clone(),
            cell_of(json!(field.value_type)),
            field.documents.to_string(),
            field.distinct.map_or("many".into(), |count| count.to_string()),
            field.range().unwrap_or_else(commonest),
        ]);
    }
    table
}

fn describe(column: &LengthColumn, layout: &Layout) -> String {
    let name = |field: usize| layout.fields[field].to_lowercase();
    match column.divided_by {
        None => format!("Characters in the {}", name(column.field)),
        Some(other) => format!("Length of {} ÷ {}", name(column.field), name(other)),
    }
}

/// A line of bars for each group, all on one logarithmic scale.
fn histograms(stats: &stats::Stats, column: &Column, decimals: usize, width: usize) -> Table {
    const BARS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let bins = Bins::spanning(&column.values, width / 2);
    let scale = format!("{:.decimals$} to {:.decimals$}, log scale", bins.low, bins.high);
    let mut table = Table::new([("", Align::Left), (&scale, Align::Left)]);
    let all: Vec<_> = (0..column.values.len()).collect();
    for (label, rows) in [("all", &all)]
        .into_iter()
        .chain(stats.labels.iter().map(|group| (&*group.label, &group.rows)))
    {
        let counts = bins.tally(rows.iter().map(|&row| column.values[row]));
        let tallest = counts.iter().copied().max().unwrap_or(1);
        table.row([
            label.to_owned(),
            counts.iter().map(|count| BARS[(count * 8).div_ceil(tallest)]).collect(),
        ]);
    }
    table
}

fn number(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

/// One value a row, since the three tables have no columns in common.
fn long_rows(stats: &stats::Stats) -> Vec<[String; 4]> {
    let mut rows = vec![["column", "label", "measure", "value"].map(String::from)];
    let mut add = |column: &str, label: &str, measure: &str, value: &str| {
        rows.push([column, label, measure, value].map(String::from))
    };
    let exact = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
    for column in &stats.columns {
        for (label, description) in groups(stats, column) {
            for (measure, value) in MEASURES.into_iter().zip(measures(description)) {
                add(&column.name, label.unwrap_or_default(), measure, &exact(value));
            }
        }
        add(&column.name, "", "min_id", &column.min_id);
        add(&column.name, "", "max_id", &column.max_id);
    }
    for (name, row) in stats.correlations.names.iter().zip(&stats.correlations.values) {
        for (other, &value) in stats.correlations.names.iter().zip(row) {
            add(name, "", &format!("pearson:{other}"), &exact(value));
        }
    }
    rows
}
