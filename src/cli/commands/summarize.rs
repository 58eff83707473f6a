//! `scp summarize`

use std::io;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_service::Selection;
use scp_service::explore::summarize::{SummarizeRequest, Summary};

use crate::cli::args::{DataArgs, FormatArgs, SelectionArgs, WordArgs, positive};
use crate::cli::terminal::{Format, Output, one_line};

/// Pick the most telling sentences of documents
///
/// They are given as they are written, and in their order. The corpus tells which words are rare;
/// a --file needs none.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp summarize scp-173
  scp summarize --file paper.pdf --sentences 5
  scp summarize --all --sentences 1 --format csv")]
pub struct Summarize {
    #[command(flatten)]
    selection: SelectionArgs,

    /// How many for each document
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = positive)]
    sentences: usize,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    words: WordArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl Summarize {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.expect_no_path(&self.selection.ids)?;
        let overrides = self.words.overrides(&mut self.data.read.file, context)?;
        let (corpus, selection) = match self.selection.selection(&self.data)? {
            Selection::Draft(draft) if self.data.is_absent() => {
                (draft.alone(context)?, Selection::All)
            }
            selection => (self.data.corpus(), selection),
        };
        let request = SummarizeRequest { corpus, selection, sentences: self.sentences, overrides };
        let header = (self.output.format == Format::Csv).then_some(["id", "number", "sentence"]);
        request.run(context, |answers| {
            Output::with_answers(context, "summarizing", header, answers, |answer, out| {
                self.print(answer, out)
            })
        })
    }

    fn print(&self, summary: &Summary, out: &mut Output) -> io::Result<()> {
        let Summary { record, sentences } = summary;
        match self.output.format {
            Format::Jsonl => out.json(summary),
            Format::Csv => out.csv((1_usize..).zip(sentences).map(|(number, sentence)| {
                [record.id.clone(), number.to_string(), sentence.clone()]
            })),
            Format::Table => {
                out.heading(&record.caption())?;
                if sentences.is_empty() {
                    return out.line("no sentences");
                }
                sentences
                    .iter()
                    .try_for_each(|sentence| out.wrapped("  - ", &one_line(sentence), &[]))
            }
        }
    }
}
