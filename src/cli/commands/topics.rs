//! `scp topics`

use std::io;
use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::corpus::Field;
use scp_base::error::Result;
use scp_service::explore::topics::{Method, TopicTable, TopicsRequest};
use scp_service::output::TableFile;

use crate::cli::args::{ChartArgs, CorpusArgs, FormatArgs, WordArgs, choice, positive};
use crate::cli::terminal::{Output, Table, counted};

/// Sort the documents into topics, and name each
///
/// Every document gets one topic, the same on every run. Coherence runs from -1 to 1: above 0, a
/// topic's terms tend to occur together. The chart is a map of the corpus or, with --by, the shares.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp topics
  scp topics --topics 12 --by series --chart topics.svg
  scp topics tickets.csv --method meaning --output tickets-with-topics.csv")]
pub struct Topics {
    /// How many topics [default: the number up to 30 that fits best]
    #[arg(long, value_name = "K", value_parser = positive)]
    topics: Option<usize>,

    /// meaning adds a sentence encoder, which helps with short texts and takes longer
    #[arg(long, default_value = "words", value_parser = choice(Method::NAMES))]
    method: Method,

    /// A local copy of the sentence encoder [default: all-MiniLM-L6-v2, downloaded on first use]
    #[arg(long, value_name = "DIR")]
    encoder: Option<PathBuf>,

    /// Show each topic's share of the documents for each value of this field, such as year
    #[arg(long, value_name = "FIELD")]
    by: Option<String>,

    /// Write the corpus to this .csv, .tsv, .jsonl or .parquet file, with each document's topic
    #[arg(long = "output", value_name = "FILE")]
    table_file: Option<PathBuf>,

    #[command(flatten)]
    chart: ChartArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    words: WordArgs,

    #[command(flatten)]
    corpus: CorpusArgs,
}

impl Topics {
    pub fn run(mut self, context: &Context) -> Result<()> {
        let overrides = self.words.overrides(&mut self.corpus.data.read.file, context)?;
        if self.encoder.is_some() && self.method == Method::Words {
            tracing::warn!("--encoder has no effect unless --method is meaning");
        }
        let corpus = self.corpus.corpus();
        let inputs = corpus.inputs(self.words.stop_words);
        let chart = self.chart.claim(&inputs)?;
        let file =
            self.table_file.as_deref().map(|path| TableFile::claim(path, &inputs)).transpose()?;
        let request = TopicsRequest {
            corpus,
            count: self.topics,
            method: self.method,
            encoder: self.encoder,
            output: file.as_ref(),
            overrides,
        };
        let topics = request.run(context)?;
        let table = topics.table(self.by.as_deref().map(Field::new).as_ref(), context)?;
        chart.write(context, || {
            table.chart().map_or_else(|| Ok(topics.map(None, context)?.1), Ok)
        })?;
        Output::with_table(context, self.output.format, &table, |out| print(&table, out))
    }
}

fn print(table: &TopicTable, out: &mut Output) -> io::Result<()> {
    let all: usize = table.rows.iter().map(|row| row.size).sum();
    for row in &table.rows {
        out.heading(&format!("{}. {}", row.topic, row.name))?;
        // Adding zero takes the sign off a zero.
        let coherence = (row.coherence * 100.0).round() / 100.0 + 0.0;
        let share = 100.0 * row.size as f64 / all as f64;
        out.passage(
            &format!("{} ({share:.0}%), coherence {:.2}", counted(row.size, "document"), coherence),
            &[],
        )?;
        out.passage(&row.terms.join(", "), &[])?;
        out.previews(row.previews.iter().map(|preview| ("", preview)))?;
    }
    let Some(by) = &table.by else { return Ok(()) };
    out.heading(&format!("Each topic's share of the documents, by {by}"))?;
    let mut shares =
        Table::with_numbers(by, table.rows.iter().map(|row| format!("{}.", row.topic)));
    for (at, first) in table.rows[0].shares.iter().enumerate() {
        let cells = table.rows.iter().map(|row| format!("{:.0}%", 100.0 * row.shares[at].share));
        shares.row([first.group.clone()].into_iter().chain(cells));
    }
    out.table(&shares)
}
