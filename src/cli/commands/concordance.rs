//! `scp concordance`

use std::io;

use console::style;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_service::explore::concordance::{
    Concordance, ConcordanceRequest, DEFAULT_WIDTH, Line, Order, Totals,
};
use unicode_width::UnicodeWidthStr;

use crate::cli::args::{DataArgs, FormatArgs, choice, positive};
use crate::cli::terminal::{
    Format, Output, counted, one_line, printable, terminal_width, truncate, truncate_start,
};

/// Show every use of a word or phrase, aligned in its context
///
/// Words match whole and in any letter case, and * stands for the rest of a word. In JSON and CSV,
/// left, match and right are as the document has them, with their line ends.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp concordance amnestic*
  scp concordance hydrochloric acid --sort right
  scp concordance --regex 'Site-\\d+' --where series=1 --format csv")]
pub struct ConcordanceArgs {
    /// A word or a phrase
    #[arg(value_name = "QUERY", required = true)]
    query: Vec<String>,

    /// The query is a regular expression, in which letter case counts unless it starts with (?i)
    #[arg(long)]
    regex: bool,

    /// Characters on each side [default: as many as fit; 40 in JSON and CSV]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16))]
    width: Option<u16>,

    /// The order of the lines: that of the corpus, or by the words on one side
    #[arg(long, default_value = "document", value_parser = choice(Order::NAMES))]
    sort: Order,

    /// Show only the first N lines; the totals still count all
    #[arg(long, value_name = "N", value_parser = positive)]
    top: Option<usize>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl ConcordanceArgs {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.expect_no_path(&self.query)?;
        self.data.read.file.settle(None, false)?;
        let format = self.output.format;
        let fitting = if format == Format::Table { terminal_width() / 2 } else { DEFAULT_WIDTH };
        let request = ConcordanceRequest {
            corpus: self.data.corpus(),
            query: self.query.join(" "),
            is_regex: self.regex,
            width: self.width.map_or(fitting, usize::from),
            order: self.sort,
            top: self.top,
        };
        let answer = request.run(context)?;
        let Totals { occurrences, documents, searched_documents } = answer.totals;
        let mut totals = format!(
            "{} in {documents} of {}",
            counted(occurrences, "occurrence"),
            counted(searched_documents, "document")
        );
        if answer.lines.len() < occurrences {
            totals += &format!("; the first {} are shown", answer.lines.len());
        }
        Output::with_table(context, format, &answer, |out| {
            self.print(&answer, out)?;
            out.gap()?;
            out.wrapped("", &totals, &[])
        })?;
        if format != Format::Table {
            tracing::info!("{totals}");
        }
        Ok(())
    }

    /// The matches start in one column, and the place of each is at the start of its line.
    fn print(&self, answer: &Concordance, out: &mut Output) -> io::Result<()> {
        let screen = terminal_width();
        let shown = |text: &str| printable(&one_line(text)).into_owned();
        let places: Vec<_> = answer.lines.iter().map(place).collect();
        let margin = places.iter().map(|place| place.width()).max().unwrap_or(0).min(screen / 4);
        let longest = answer.lines.iter().map(|line| line.matched.len()).max().unwrap_or(0);
        let room = screen - margin - 2;
        let left_width = self.width.map_or((room - longest.min(room / 3)) / 2, usize::from);
        for (line, place) in answer.lines.iter().zip(&places) {
            let [left, matched, right] =
                [&line.left, &line.matched, &line.right].map(|text| shown(text));
            let place = truncate_start(place, margin);
            let left = truncate_start(&left, left_width);
            let left = if left_width == 0 { "" } else { &left };
            let rest = if self.width.is_some() { usize::MAX } else { room - left_width };
            let matched = truncate(&matched, rest);
            let right = if matched.width() < rest {
                truncate(&right, rest - matched.width())
            } else {
                "".into()
            };
            let padding = " ".repeat(margin + 2 + left_width - place.width() - left.width());
            out.line(format_args!(
                "{}{padding}{left}{}{}",
                style(place).dim(),
                style(matched).yellow().bold(),
                right.trim_end()
            ))?;
        }
        Ok(())
    }
}

/// `notes.md:12`, `paper.pdf p.3`, or the id alone.
fn place(line: &Line) -> String {
    let id = printable(&line.id);
    match (line.place.page, line.place.line) {
        (Some(page), _) => format!("{id} p.{page}"),
        (None, Some(number)) => format!("{id}:{number}"),
        (None, None) => id.into_owned(),
    }
}
