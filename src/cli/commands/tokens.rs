//! `scp tokens`

use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::files::Input;
use scp_engine::analysis::{Analyzer, Scratch};
use scp_engine::tfidf::Options;
use serde_json::json;

use crate::cli::args::{FileArgs, FormatArgs, VectorizerArgs};
use crate::cli::terminal::{Format, Output, printable};

/// Show what the analyzer makes of a text, a token a line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp tokens \"The kettle boils when nobody is waiting\"
  scp tokens --preset sklearn --ngram-range 1,2 --file draft.txt")]
pub struct Tokens {
    /// The text
    #[arg(required_unless_present = "file")]
    text: Option<String>,

    /// Read the text from a file in any format; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "text")]
    file: Option<PathBuf>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    read: FileArgs,

    #[command(flatten)]
    options: VectorizerArgs,
}

impl Tokens {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.options.settle(&mut self.read)?;
        let options =
            self.options.overrides_for_question(context)?.resolve(Options::words(), context)?;
        let analyzer = Analyzer::new(&options.analyzer)?;
        let idle =
            [&VectorizerArgs::LIMIT_FLAGS[..], &VectorizerArgs::WEIGHT_FLAGS, &["--vocabulary"]]
                .concat();
        self.options.warn_unused(&idle, "on tokens");
        let text = match self.text {
            Some(text) => text,
            None => {
                let input = Input::open(self.file.as_deref().unwrap_or(Path::new("-")))?;
                self.read.options().read_file(input, context)?.text
            }
        };
        scp_service::warn_of_language(&options, &[&text], context);
        let mut analyzed = Ok(());
        Output::with(context, |out| {
            let mut printed =
                if self.output.format == Format::Csv { out.csv([["token"]]) } else { Ok(()) };
            analyzed = analyzer.analyze(&text, &mut Scratch::default(), |text, spans| {
                let mut tokens = spans.iter().map(|span| span.slice(text));
                if printed.is_ok() {
                    printed = match self.output.format {
                        Format::Table => tokens.try_for_each(|token| out.line(printable(token))),
                        Format::Jsonl => {
                            tokens.try_for_each(|token| out.json(&json!({"token": token})))
                        }
                        Format::Csv => out.csv(tokens.map(|token| [token])),
                    };
                }
            });
            printed
        })?;
        analyzed
    }
}
