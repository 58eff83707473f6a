//! `scp keywords`

use std::io;

use rayon::prelude::*;
use serde_json::json;

use crate::analysis::LETTERS_PATTERN;
use crate::cli::args::{DataArgs, FormatArgs, SubjectArgs, VectorizerArgs, positive};
use crate::cli::terminal::{Align, Bar, Format, Output, Table};
use crate::corpus::{CorpusReader, Layout, Record};
use crate::error::Result;
use crate::keywords::{PhraseRanker, Pieces, TermRanker};
use crate::progress::Progress;
use crate::tfidf::{FeatureSpec, Keyword};
use crate::wiki::is_wiki;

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

/// The prefix of a field's terms, and the field's name.
type Section<'a> = (&'a String, &'a String);
/// The keywords of some rows of the corpus.
type Ranked = Vec<(usize, Vec<Keyword>)>;

impl Keywords {
    pub fn run(mut self, bar: &Bar) -> Result<()> {
        self.options.settle(&mut self.data.read.file)?;
        if self.phrases {
            return self.print_phrases(bar);
        }
        self.print_terms(bar)?;
        if self.output.format == Format::Table {
            tracing::info!("--phrases gives whole phrases instead of single terms");
        }
        Ok(())
    }

    fn print_terms(&self, bar: &Bar) -> Result<()> {
        let [counted, read] = CorpusReader::open_twice(&self.data.path, &self.data.read.options())?;
        let spec = FeatureSpec::of_corpus(&counted, &self.options.options_for_keywords(&counted)?);
        let added = self.subject.additions(counted.layout(), &self.data)?;
        let pieces = self.pieces(&spec, counted.layout());
        let counts = TermRanker::count(&spec, pieces, counted.followed_by(added.clone()), bar)?;
        let rows = self.subject.rows(&counts.records, &self.data.path)?;
        let ranker = TermRanker::fit(&spec, pieces, &counts)?;
        let prefixes = counts.layout.prefixes();
        let sections: Vec<_> = prefixes
            .iter()
            .zip(&counts.layout.fields)
            .filter(|(prefix, _)| !prefix.is_empty())
            .collect();
        let rank = |row, texts: &[String]| {
            let named = |(field, Keyword { term, score }): (usize, _)| Keyword {
                term: format!("{}{term}", prefixes[field]),
                score,
            };
            Ok((row, ranker.words(row, self.top, texts)?.into_iter().map(named).collect()))
        };
        if !rows.par_iter().any(|&row| ranker.needs_texts(row, self.top)) {
            let batches =
                rows.chunks(256).map(|rows| rows.par_iter().map(|&row| rank(row, &[])).collect());
            return self.print_all(&counts.records, &sections, rows.len(), batches, bar);
        }
        // The texts are read again, to show how they spell their terms, and which are whole words.
        let batches = self.subject.documents(read.followed_by(added), &rows);
        let batches = batches.map(|batch| {
            batch?.into_par_iter().map(|(row, document)| rank(row, &document.texts)).collect()
        });
        self.print_all(&counts.records, &sections, rows.len(), batches, bar)
    }

    /// On the wiki, the scores are those of `tfidf`, so all that it counts is counted.
    fn pieces(&self, spec: &FeatureSpec, layout: &Layout) -> Pieces {
        let options = &spec.views[0].options;
        let has_own_terms =
            options.vocabulary.is_some() || options.analyzer.token_pattern != LETTERS_PATTERN;
        if has_own_terms || !options.analyzer.hides_contractions() {
            Pieces::Shown
        } else if is_wiki(layout) {
            Pieces::Hidden
        } else {
            Pieces::Removed
        }
    }

    /// Reads the corpus twice: for the rarity of its words, and then for the texts.
    fn print_phrases(&self, bar: &Bar) -> Result<()> {
        let options = self.options.options_for_phrases()?;
        self.options.warn_unused(
            &["--analyzer", "--ngram-range", "--binary", "--sublinear-tf", "--tf", "--norm"],
            "with --phrases",
        );
        let [counted, read] = CorpusReader::open_twice(&self.data.path, &self.data.read.options())?;
        let added = self.subject.additions(counted.layout(), &self.data)?;
        let (ranker, records) =
            PhraseRanker::fit(&options, counted.followed_by(added.clone()), bar)?;
        let rows = self.subject.rows(&records, &self.data.path)?;
        let batches = self.subject.documents(read.followed_by(added), &rows).map(|batch| {
            batch?
                .into_par_iter()
                .map(|(row, document)| Ok((row, ranker.keyphrases(document.texts, self.top)?)))
                .collect()
        });
        self.print_all(&records, &[], rows.len(), batches, bar)
    }

    fn print_all(
        &self,
        records: &[Record],
        sections: &[Section<'_>],
        total: usize,
        batches: impl Iterator<Item = Result<Ranked>>,
        bar: &Bar,
    ) -> Result<()> {
        bar.begin("ranking", Some(total as u64));
        let header = (self.output.format == Format::Csv).then_some(["id", "rank", "term", "score"]);
        Output::with_batches(bar, header, batches, |(row, keywords), out| {
            self.print(&records[*row], sections, keywords, out)
        })
    }

    fn print(
        &self,
        record: &Record,
        sections: &[Section<'_>],
        keywords: &[Keyword],
        out: &mut Output,
    ) -> io::Result<()> {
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
                let section = (!sections.is_empty()).then_some(("section", Align::Left));
                let columns =
                    [("rank", Align::Right), ("term", Align::Left)].into_iter().chain(section);
                let mut table = Table::new(columns.chain([("score", Align::Right)]));
                for (rank, Keyword { term, score }) in ranked {
                    let split = sections
                        .iter()
                        .find_map(|&(prefix, name)| Some((term.strip_prefix(prefix)?, name)));
                    let cells =
                        [rank, split.map_or(&**term, |(term, _)| term).to_owned()].into_iter();
                    table.row(
                        cells
                            .chain(split.map(|(_, name)| name.to_lowercase()))
                            .chain([format!("{score:.4}")]),
                    );
                }
                out.table(&table)
            }
        }
    }
}
