//! `scp generate`

use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::analysis::LanguageChoice;
use scp_service::explore::generate::GenerateRequest;

use crate::cli::args::{CorpusArgs, FormatArgs};
use crate::cli::terminal::{Format, Output, one_line};

const MAX_WORDS: i64 = 100_000;

/// Write new text in the manner of a corpus, with a Markov chain
///
/// Each word follows the one or two before it somewhere in the corpus, and no more than seven
/// words in a row are those of any one document.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp generate --seed 7
  scp generate --where label=keter --start 'The entity' --words 60")]
pub struct Generate {
    /// The length of the text
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=MAX_WORDS))]
    words: u32,

    /// The same seed gives the same text
    #[arg(long, value_name = "N", default_value_t = 42)]
    seed: u64,

    /// The text's first words
    #[arg(long, value_name = "TEXT")]
    start: Option<String>,

    /// The texts' language, as a code such as de, or auto to detect each text's
    #[arg(long, value_name = "CODE", default_value = "auto")]
    language: LanguageChoice,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    corpus: CorpusArgs,
}

impl Generate {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.corpus.data.read.file.settle(Some(self.language), false)?;
        let request = GenerateRequest {
            corpus: self.corpus.corpus(),
            words: self.words as usize,
            seed: self.seed,
            start: self.start.unwrap_or_default(),
            language: self.language,
        };
        let answer = request.run(context)?;
        Output::with(context, |out| match self.output.format {
            Format::Table => out.wrapped("", &one_line(&answer.text), &[]),
            Format::Jsonl => out.json(&answer),
            Format::Csv => out.csv([["text", "seed"], [&answer.text, &answer.seed.to_string()]]),
        })
    }
}
