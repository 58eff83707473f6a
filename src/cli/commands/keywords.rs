//! `scp keywords`

use std::io;

use scp_base::context::Context;
use scp_base::corpus::Layout;
use scp_base::error::Result;
use scp_service::keywords::{DocumentKeywords, KeywordsRequest};

use crate::cli::args::{DataArgs, FormatArgs, SelectionArgs, VectorizerArgs, positive};
use crate::cli::terminal::{Align, Format, Output, Table};

/// Show what documents are about: their highest-weighted terms, or keyphrases
///
/// Weights are fitted on the whole corpus, a --file included. In JSON and CSV, proc__ marks a
/// term of an article's procedures and desc__ one of its description.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp keywords --top 30 scp-682
  scp keywords --phrases scp-173
  scp keywords --data notes --file draft.txt --top 5
  scp keywords --all --format jsonl")]
pub struct Keywords {
    #[command(flatten)]
    selection: SelectionArgs,

    /// How many for each document
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = positive)]
    top: usize,

    /// Give noun phrases as they are written, such as "hydrochloric acid"
    #[arg(long)]
    phrases: bool,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Keywords {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.options.settle(&mut self.data.read.file)?;
        let request = KeywordsRequest {
            overrides: self.options.overrides_for_question(context)?,
            corpus: self.data.corpus(),
            selection: self.selection.selection(&self.data)?,
            wants_phrases: self.phrases,
            top: self.top,
        };
        if self.phrases {
            let idle =
                ["--analyzer", "--ngram-range", "--binary", "--sublinear-tf", "--tf", "--norm"];
            self.options.warn_unused(&idle, "with --phrases");
        }
        request.run(context, |layout, answers| {
            let header =
                (self.output.format == Format::Csv).then_some(["id", "rank", "term", "score"]);
            Output::with_answers(context, "ranking", header, answers, |answer, out| {
                self.print(answer, layout, out)
            })
        })?;
        if !self.phrases && self.output.format == Format::Table {
            tracing::info!("--phrases gives whole phrases instead of single terms");
        }
        Ok(())
    }

    fn print(
        &self,
        answer: &DocumentKeywords,
        layout: &Layout,
        out: &mut Output,
    ) -> io::Result<()> {
        match self.output.format {
            Format::Jsonl => out.json(answer),
            Format::Csv => out.csv((1_usize..).zip(&answer.keywords).map(|(rank, keyword)| {
                [
                    answer.record.id.clone(),
                    rank.to_string(),
                    keyword.term.clone(),
                    keyword.score.to_string(),
                ]
            })),
            Format::Table => self.print_table(answer, layout, out),
        }
    }

    /// A term's field is shown in a column of its own, in place of the prefix.
    fn print_table(
        &self,
        answer: &DocumentKeywords,
        layout: &Layout,
        out: &mut Output,
    ) -> io::Result<()> {
        out.heading(&answer.record.caption())?;
        if answer.keywords.is_empty() {
            return out.line("no keywords");
        }
        let mut sections: Vec<_> = layout.prefixes().into_iter().zip(&layout.fields).collect();
        sections.retain(|(prefix, _)| !self.phrases && !prefix.is_empty());
        let section = (!sections.is_empty()).then_some(("section", Align::Left));
        let columns = [("rank", Align::Right), ("term", Align::Left)].into_iter().chain(section);
        let mut table = Table::new(columns.chain([("score", Align::Right)]));
        for (rank, keyword) in (1_usize..).zip(&answer.keywords) {
            let mut cells = vec![rank.to_string(), keyword.term.clone()];
            if let Some((prefix, name)) =
                sections.iter().find(|(prefix, _)| keyword.term.starts_with(prefix))
            {
                cells[1].drain(..prefix.len());
                cells.push(name.to_lowercase());
            }
            cells.push(format!("{:.4}", keyword.score));
            table.row(cells);
        }
        out.table(&table)
    }
}
