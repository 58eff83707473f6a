//! What a word is, for the commands that need no other flag of the vectorizer.

use std::path::{Path, PathBuf};

use clap::Args;
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_engine::analysis::{LanguageChoice, StopWords};
use scp_service::Overrides;
use scp_service::word_lists::read_stop_words;

use super::FileArgs;

#[derive(Args)]
#[command(next_help_heading = "Words")]
pub struct WordArgs {
    /// The texts' language, as a code such as de, or auto to detect each text's [default: auto]
    #[arg(long, value_name = "CODE")]
    language: Option<LanguageChoice>,

    /// Words to leave out: english, none or a file [default: those of each text's language]
    #[arg(long, value_name = "WORDS")]
    pub stop_words: Option<PathBuf>,
}

impl WordArgs {
    /// What the flags say. It also tells the flags for reading a `file` what these imply.
    pub fn overrides(&self, file: &mut FileArgs, context: &Context) -> Result<Overrides> {
        file.settle(self.language, false)?;
        let stop_words =
            self.stop_words.as_deref().map(|words| stop_words(words, context)).transpose()?;
        Ok(Overrides { stop_words, ..Overrides::with_language(self.language) })
    }
}

pub fn stop_words(words: &Path, context: &Context) -> Result<StopWords> {
    match words.to_str() {
        Some("english") => Ok(StopWords::English),
        Some("none") => Ok(StopWords::None),
        _ if words.exists() => Ok(StopWords::List(read_stop_words(words, context)?)),
        _ => Err(Error::usage(format!(
            "--stop-words {}: expected english, none or a file that exists",
            words.display()
        ))),
    }
}
