//! `scp keywords`

use std::io;

use serde_json::json;

use crate::analysis::Analyzer;
use crate::cli::args::{DataArgs, FormatArgs, SubjectArgs, VectorizerArgs, positive};
use crate::cli::terminal::{Align, Bar, Format, Output, Table};
use crate::corpus::Record;
use crate::error::Result;
use crate::keywords::{Keyword, TermRanker};
use crate::parallel;
use crate::progress::Progress;
use crate::tfidf::{CorpusCounts, Options};

/// Show what documents are about: their weightiest terms
///
/// Weights are fitted on the whole corpus, a --file included. For an article, proc__ marks a term
/// of its procedures and desc__ one of its description.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp keywords --top 30 scp-682
  scp keywords --data notes --file draft.txt --top 5
  scp keywords --all --format jsonl")]
pub struct Keywords {
    #[command(flatten)]
    subject: SubjectArgs,

    /// How many for each document
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = positive)]
    top: usize,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Keywords {
    pub fn run(self, bar: &Bar) -> Result<()> {
        let options = self.options.options_for_question(Options::words())?;
        let draft = self
            .subject
            .file
            .as_ref()
            .map(|file| Ok((file, self.data.read_beside(file)?)))
            .transpose()?;
        let corpus = self.data.open()?;
        let draft = draft.map(|(file, text)| corpus.layout().draft(&file.to_string_lossy(), &text));
        let counts = CorpusCounts::of(
            corpus.followed_by(draft.into_iter().collect()),
            &Analyzer::new(&options.analyzer)?,
            bar,
        )?;
        let rows = self.subject.rows(&counts.records, &self.data.path)?;
        let ranker = TermRanker::fit(&options, &counts)?;
        self.print_all(&counts.records, &rows, |row| ranker.keywords(row, self.top), bar)
    }

    fn print_all(
        &self,
        records: &[Record],
        rows: &[usize],
        keywords: impl Fn(usize) -> Vec<Keyword> + Sync,
        bar: &Bar,
    ) -> Result<()> {
        bar.begin("ranking", Some(rows.len() as u64));
        Output::with(bar, |out| {
            if self.output.format == Format::Csv {
                out.csv([["id", "rank", "term", "score"]])?;
            }
            let rank = |some: std::ops::Range<usize>| {
                rows[some].iter().map(|&row| (row, keywords(row))).collect::<Vec<_>>()
            };
            parallel::stream(rows.len(), 8, rank, |ranked| {
                bar.advance(ranked.len() as u64);
                ranked
                    .iter()
                    .try_for_each(|(row, keywords)| self.print(&records[*row], keywords, out))
            })
        })
    }

    fn print(&self, record: &Record, keywords: &[Keyword], out: &mut Output) -> io::Result<()> {
        let ranked = (1..).map(|rank: usize| rank.to_string()).zip(keywords);
        match self.output.format {
            Format::Jsonl => out.json(&json!({"id": record.id, "keywords": keywords})),
            Format::Csv => out.csv(ranked.map(|(rank, keyword)| {
                [record.id.clone(), rank, keyword.term.clone(), keyword.score.to_string()]
            })),
            Format::Table => {
                out.heading(&record.caption())?;
                if keywords.is_empty() {
                    return out.line("no keywords");
                }
                let mut table = Table::new([
                    ("rank", Align::Right),
                    ("term", Align::Left),
                    ("score", Align::Right),
                ]);
                ranked.for_each(|(rank, keyword)| {
                    table.row([&rank, &keyword.term, &format!("{:.4}", keyword.score)])
                });
                out.table(&table)
            }
        }
    }
}
