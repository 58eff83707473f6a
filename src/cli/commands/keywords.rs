//! `scp keywords`

use std::collections::HashMap;
use std::io;

use rayon::prelude::*;
use serde_json::json;

use crate::analysis::{Analyzer, NgramRange, Unit};
use crate::cli::args::{DataArgs, FormatArgs, SubjectArgs, VectorizerArgs, positive};
use crate::cli::terminal::{Align, Bar, Format, Output, Table};
use crate::corpus::{Corpus, Document, Record};
use crate::error::Result;
use crate::keywords::{Keyword, PhraseRanker, TermRanker};
use crate::progress::Progress;
use crate::tfidf::{CorpusCounts, Options};

/// Show what documents are about: their weightiest terms, or keyphrases
///
/// Weights are fitted on the whole corpus, a --file included. For an article, proc__ marks a term
/// of its procedures and desc__ one of its description.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp keywords --top 30 scp-682
  scp keywords --phrases scp-173
  scp keywords --data notes --file draft.txt --top 5
  scp keywords --all --format jsonl")]
pub struct Keywords {
    #[command(flatten)]
    subject: SubjectArgs,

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

/// The keywords of some rows of the corpus.
type Ranked = Vec<(usize, Vec<Keyword>)>;

impl Keywords {
    pub fn run(self, bar: &Bar) -> Result<()> {
        if self.phrases { self.print_phrases(bar) } else { self.print_terms(bar) }
    }

    /// The `--file`, as a document to follow `corpus`.
    fn draft(&self, corpus: &Corpus) -> Result<Vec<Document>> {
        self.subject
            .file
            .iter()
            .map(|file| {
                Ok(corpus.layout().draft(&file.to_string_lossy(), &self.data.read_beside(file)?))
            })
            .collect()
    }

    fn print_terms(&self, bar: &Bar) -> Result<()> {
        let options = self.options.options_for_question(Options::words())?;
        let corpus = self.data.open()?;
        let draft = self.draft(&corpus)?;
        let counts =
            CorpusCounts::of(corpus.followed_by(draft), &Analyzer::new(&options.analyzer)?, bar)?;
        let rows = self.subject.rows(&counts.records, &self.data.path)?;
        let ranker = TermRanker::fit(&options, &counts)?;
        let rank = |rows: &[usize]| {
            Ok(rows.par_iter().map(|&row| (row, ranker.keywords(row, self.top))).collect())
        };
        self.print_all(&counts.records, rows.len(), rows.chunks(256).map(rank), bar)
    }

    /// Reads the corpus twice: for the rarity of its words, and then for the texts.
    fn print_phrases(&self, bar: &Bar) -> Result<()> {
        let mut options = self.options.options_for_question(Options::stems())?;
        self.options.warn_unused(
            &["--analyzer", "--ngram-range", "--binary", "--sublinear-tf", "--tf", "--norm"],
            "with --phrases",
        );
        (options.analyzer.unit, options.analyzer.ngram_range) =
            (Unit::Word, NgramRange::new(1, 1)?);
        let [counted, read] = Corpus::open_twice(&self.data.path, &self.data.read.options())?;
        let draft = self.draft(&counted)?;
        let (ranker, records) =
            PhraseRanker::fit(&options, counted.followed_by(draft.clone()), bar)?;
        let rows = self.subject.rows(&records, &self.data.path)?;
        let mut numbers = 0..records.len();
        let waves = read.followed_by(draft).waves().map(|wave| {
            let numbered = wave?.into_iter().zip(&mut numbers);
            let wanted: Vec<_> =
                numbered.filter(|(_, row)| self.subject.all || rows.contains(row)).collect();
            wanted
                .into_par_iter()
                .map(|(document, row)| Ok((row, ranker.keyphrases(document.texts, self.top)?)))
                .collect::<Result<Ranked>>()
        });
        if self.subject.all {
            return self.print_all(&records, rows.len(), waves, bar);
        }
        let found: HashMap<_, _> =
            waves.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let as_asked = rows.iter().map(|row| (*row, found.get(row).cloned().unwrap_or_default()));
        self.print_all(&records, rows.len(), [Ok(as_asked.collect())].into_iter(), bar)
    }

    fn print_all(
        &self,
        records: &[Record],
        total: usize,
        waves: impl Iterator<Item = Result<Ranked>>,
        bar: &Bar,
    ) -> Result<()> {
        bar.begin("ranking", Some(total as u64));
        let mut failure = None;
        Output::with(bar, |out| {
            if self.output.format == Format::Csv {
                out.csv([["id", "rank", "term", "score"]])?;
            }
            waves.map_while(|wave| wave.map_err(|error| failure = Some(error)).ok()).try_for_each(
                |wave| {
                    bar.advance(wave.len() as u64);
                    wave.iter()
                        .try_for_each(|(row, keywords)| self.print(&records[*row], keywords, out))
                },
            )
        })?;
        failure.map_or(Ok(()), Err)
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
