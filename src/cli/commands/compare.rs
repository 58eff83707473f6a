//! `scp compare`

use std::io;

use scp_base::context::Context;
use scp_base::corpus::Field;
use scp_base::error::Result;
use scp_engine::analysis::NgramRange;
use scp_service::Overrides;
use scp_service::explore::compare::{CompareRequest, Comparison, DEFAULT_TOP};

use crate::cli::args::{ChartArgs, DataArgs, FormatArgs, WordArgs, ngram_range, positive};
use crate::cli::terminal::{Output, Table, counted};

/// Find the terms that set each group apart from the rest, or A from B
///
/// A log ratio of 1 means twice as often, and 2 four times. G² says how unlikely the difference is
/// by chance: above 11, less than once in a thousand. A term must be spread over several documents.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp compare --by label keter
  scp compare --by series 1 10 --chart series.svg
  scp compare --data tickets.csv --by team --ngram-range 1,2")]
pub struct Compare {
    /// The field whose values make the groups
    #[arg(long, value_name = "FIELD", default_value = "label")]
    by: String,

    /// Only the group with this value
    #[arg(value_name = "A")]
    first: Option<String>,

    /// The group to compare it with [default: all others]
    #[arg(value_name = "B")]
    second: Option<String>,

    /// The fewest and the most words of a term [default: 1,1]
    #[arg(long, value_name = "MIN,MAX", value_parser = ngram_range)]
    ngram_range: Option<NgramRange>,

    /// How many terms, for each group
    #[arg(long, value_name = "N", default_value_t = DEFAULT_TOP, value_parser = positive)]
    top: usize,

    #[command(flatten)]
    chart: ChartArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    words: WordArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl Compare {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.expect_no_path(self.first.as_slice())?;
        let overrides = self.words.overrides(&mut self.data.read.file, context)?;
        let request = CompareRequest {
            corpus: self.data.corpus(),
            by: Field::new(&self.by),
            values: self.first.into_iter().chain(self.second).collect(),
            top: self.top,
            overrides: Overrides { ngram_range: self.ngram_range, ..overrides },
        };
        let chart = self.chart.claim(&request.corpus.inputs(self.words.stop_words))?;
        let answer = request.run(context)?;
        chart.write(context, || Ok(answer.chart()))?;
        Output::with_table(context, self.output.format, &answer, |out| print(&answer, out))
    }
}

fn print(answer: &Comparison, out: &mut Output) -> io::Result<()> {
    for (side, rows) in answer.by_side() {
        let other = side.other.as_deref().unwrap_or("the rest");
        let size = counted(side.documents, "document");
        out.heading(&format!(
            "{} {} ({size}) against {other} ({})",
            answer.by, side.group, side.other_documents
        ))?;
        if rows.is_empty() {
            out.line("no term stands out")?;
            continue;
        }
        let mut table =
            Table::with_numbers("term", ["count", "other count", "documents", "log ratio", "G²"]);
        for row in rows {
            table.row([
                &row.term,
                &row.count.to_string(),
                &row.other_count.to_string(),
                &row.documents.to_string(),
                &format!("{:.2}", row.log_ratio),
                &format!("{:.1}", row.g2),
            ]);
        }
        out.table(&table)?;
    }
    Ok(())
}
