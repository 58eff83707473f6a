//! `scp terms`

use std::io;

use scp_base::context::Context;
use scp_base::corpus::Field;
use scp_base::error::Result;
use scp_engine::analysis::NgramRange;
use scp_service::Overrides;
use scp_service::explore::terms::{DEFAULT_TOP, TermRow, TermsAnswer, TermsRequest};

use crate::cli::args::{ChartArgs, DataArgs, FormatArgs, WordArgs, ngram_range, positive};
use crate::cli::terminal::{Align, Output, Table};

const BAR_WIDTH: f64 = 20.0;

/// Count words and phrases: the commonest, their trend, or those near a word
///
/// A TERM is counted as `scp concordance` finds it. Rates are per million words, stop words
/// included. With --near, the score is logDice: 14 means that two words occur only together, and
/// each point less means half as often.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp terms --ngram-range 2,3
  scp terms amnestic* 'task force' --by series --chart trend.svg
  scp terms --near acid")]
pub struct Terms {
    /// Words or quoted phrases to count [default: the commonest]
    #[arg(value_name = "TERM")]
    terms: Vec<String>,

    /// Count in each group of documents that share a value of this field, such as year
    #[arg(long, value_name = "FIELD")]
    by: Option<String>,

    /// Count what stands within five words of this word or phrase
    #[arg(long, value_name = "WORD")]
    near: Option<String>,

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

impl Terms {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.expect_no_path(&self.terms)?;
        let overrides = self.words.overrides(&mut self.data.read.file, context)?;
        let request = TermsRequest {
            corpus: self.data.corpus(),
            terms: self.terms,
            by: self.by.as_deref().map(Field::new),
            near: self.near,
            top: self.top,
            overrides: Overrides { ngram_range: self.ngram_range, ..overrides },
        };
        let chart = self.chart.claim(&request.corpus.inputs(self.words.stop_words))?;
        let answer = request.run(context)?;
        chart.write(context, || answer.chart())?;
        Output::with_table(context, self.output.format, &answer, |out| print(&answer, out))
    }
}

fn print(answer: &TermsAnswer, out: &mut Output) -> io::Result<()> {
    if answer.rows.is_empty() {
        return out.line("no terms");
    }
    if let Some(by) = answer.by.as_ref().filter(|_| !answer.given.is_empty()) {
        for (at, term) in answer.given.iter().enumerate() {
            out.heading(term)?;
            let rows: Vec<_> = answer.rows.iter().skip(at).step_by(answer.given.len()).collect();
            out.table(&table(by, &rows, |row| row.group.as_deref().unwrap_or_default()))?;
        }
        return Ok(());
    }
    for rows in answer.groups() {
        if let (Some(by), Some(group)) = (&answer.by, &rows[0].group) {
            out.heading(&format!("{by} {group}"))?;
        }
        out.table(&table("term", &rows.iter().collect::<Vec<_>>(), |row| &row.term))?;
    }
    Ok(())
}

/// `name` gives the first cell of a row, and `first` is its column's header.
fn table(first: &str, rows: &[&TermRow], name: fn(&TermRow) -> &str) -> Table {
    let measure = if rows[0].score.is_some() { "logDice" } else { "per million" };
    let value = |row: &TermRow| row.score.unwrap_or(row.per_million);
    let greatest = rows.iter().map(|row| value(row)).fold(f64::MIN_POSITIVE, f64::max);
    let numbers = ["count", "documents", measure].map(|name| (name, Align::Right));
    let mut table =
        Table::new([(first, Align::Left)].into_iter().chain(numbers).chain([("", Align::Left)]));
    for row in rows {
        let bar = "▇".repeat((BAR_WIDTH * value(row) / greatest).round() as usize);
        table.row([
            name(row),
            &row.count.to_string(),
            &row.documents.to_string(),
            &format!("{:.1}", value(row)),
            &bar,
        ]);
    }
    table
}
