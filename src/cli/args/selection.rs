//! Which documents a question is about.

use std::path::PathBuf;

use clap::Args;
use scp_base::error::Result;
use scp_service::Selection;

use super::DataArgs;

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct SelectionArgs {
    /// Documents of the corpus, such as scp-682, SCP-682 or 682
    #[arg(value_name = "ID")]
    pub ids: Vec<String>,

    /// Every document of the corpus
    #[arg(long)]
    pub all: bool,

    /// A document that is not in the corpus, in any format; - is standard input
    #[arg(long, value_name = "FILE")]
    pub file: Option<PathBuf>,
}

impl SelectionArgs {
    pub fn selection(&self, data: &DataArgs) -> Result<Selection> {
        Ok(match &self.file {
            Some(file) => Selection::Draft(Box::new(data.draft(file)?)),
            None if self.ids.is_empty() => Selection::All,
            None => Selection::Ids(self.ids.clone()),
        })
    }
}
