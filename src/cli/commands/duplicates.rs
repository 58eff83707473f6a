//! `scp duplicates`

use std::io;
use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_engine::analysis::LanguageChoice;
use scp_read::corpus::ReadOptions;
use scp_service::Corpus;
use scp_service::explore::duplicates::{DEFAULT_THRESHOLD, Duplicates, DuplicatesRequest, Matches};
use scp_service::output::TableFile;

use crate::cli::args::{CorpusArgs, FormatArgs, positive};
use crate::cli::terminal::{Format, Output, counted};

/// A table for people shows no more groups or documents than this.
const SHOWN: usize = 50;

/// Find exact and near copies, within a corpus or against another
///
/// Similarity is the cosine of two documents' sets of words, in which rare words weigh more. Copies
/// of copies are one group, and its first document is the one to keep. With --against, short texts
/// such as names are compared by their characters.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp duplicates papers.csv --output marked.csv
  scp duplicates test.csv --against train.csv
  scp duplicates ours.csv --against theirs.csv --top 1 --format csv")]
pub struct DuplicatesArgs {
    /// The least similarity of two copies; 1 means the same words
    #[arg(long, value_name = "T", default_value_t = DEFAULT_THRESHOLD)]
    threshold: f64,

    /// Match each document with those of this corpus, which is read in the same way but not filtered
    #[arg(long, value_name = "PATH")]
    against: Option<PathBuf>,

    /// The field with the text in that corpus, if it has another name there
    #[arg(long, value_name = "NAME", requires = "against")]
    against_field: Vec<String>,

    /// Give each document's best N matches, whatever the threshold
    #[arg(long, value_name = "N", value_parser = positive, requires = "against")]
    top: Option<usize>,

    /// Write the corpus to this .csv, .tsv, .jsonl or .parquet file, with the column duplicate_of
    #[arg(long = "output", value_name = "FILE")]
    table_file: Option<PathBuf>,

    /// The texts' language, as a code such as de, or auto to detect each text's
    #[arg(long, value_name = "CODE", default_value = "auto")]
    language: LanguageChoice,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    corpus: CorpusArgs,
}

impl DuplicatesArgs {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.corpus.data.read.file.settle(Some(self.language), false)?;
        let format = self.output.format;
        let corpus = self.corpus.corpus();
        let other = self.against.as_deref().map(|path| self.other_corpus(path));
        let other_file = other.iter().filter_map(|other| other.complete().locate().ok().flatten());
        let inputs = corpus.inputs(other_file);
        let file =
            self.table_file.as_deref().map(|path| TableFile::claim(path, &inputs)).transpose()?;
        let previewed = if format == Format::Table { SHOWN } else { 0 };
        let request = DuplicatesRequest {
            corpus,
            threshold: self.threshold,
            language: self.language,
            output: file.as_ref(),
            previewed,
        };
        let Some(other) = other else {
            let answer = request.run(context)?;
            return Output::with_table(context, format, &answer, |out| print_groups(&answer, out));
        };
        if [&request.corpus, &other].iter().all(|corpus| corpus.path() == Some(Path::new("-"))) {
            return Err(Error::usage("standard input cannot be both the corpus and --against"));
        }
        let answer = request.against(&other, self.top, context).map_err(|error| {
            if error.notice().suggests("text_field") {
                error.or_hint("for the other corpus with --against-field")
            } else {
                error
            }
        })?;
        Output::with_table(context, format, &answer, |out| print_matches(&answer, out))
    }

    fn other_corpus(&self, path: &Path) -> Corpus {
        let mut options = ReadOptions { filter: Vec::new(), ..self.corpus.data.read.options() };
        if !self.against_field.is_empty() {
            options.fields.text.clone_from(&self.against_field);
        }
        Corpus::from_path(path, options)
    }
}

fn print_groups(answer: &Duplicates, out: &mut Output) -> io::Result<()> {
    for group in answer.groups.iter().take(SHOWN) {
        let likeness = if group.is_exact {
            "the same text".into()
        } else {
            format!("similarity {:.2}", group.similarity)
        };
        out.heading(&format!("{}, {likeness}", counted(group.ids.len(), "document")))?;
        out.previews(
            ["keep  "].into_iter().chain(std::iter::repeat("      ")).zip(&group.previews),
        )?;
        if let more @ 1.. = group.ids.len() - group.previews.len() {
            out.passage(&format!("and {more} more"), &[])?;
        }
    }
    let totals = format!(
        "copies: {} of {}, in {}",
        answer.copies(),
        counted(answer.documents, "document"),
        counted(answer.groups.len(), "group")
    );
    print_totals(&totals, answer.groups.len(), out)
}

fn print_matches(answer: &Matches, out: &mut Output) -> io::Result<()> {
    for row in &answer.rows {
        let [own, matches @ ..] = &row.previews[..] else { continue };
        out.gap()?;
        let similarities: Vec<_> =
            row.matches.iter().map(|found| format!("{:.2}  ", found.similarity)).collect();
        out.previews(
            [("      ", own)]
                .into_iter()
                .chain(similarities.iter().map(String::as_str).zip(matches)),
        )?;
        if let more @ 1.. = row.matches.len() - matches.len() {
            out.passage(&format!("and {more} more"), &[])?;
        }
    }
    let matched = answer.rows.iter().filter(|row| !row.matches.is_empty()).count();
    print_totals(
        &format!("with a match: {matched} of {}", counted(answer.rows.len(), "document")),
        matched,
        out,
    )
}

fn print_totals(totals: &str, count: usize, out: &mut Output) -> io::Result<()> {
    let rest = if count > SHOWN {
        format!("; the first {SHOWN} are shown, and --format csv gives all")
    } else {
        String::new()
    };
    out.gap()?;
    out.wrapped("", &format!("{totals}{rest}"), &[])
}
