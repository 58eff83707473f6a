//! `scp licenses`

use scp_base::context::Context;
use scp_base::error::Result;

use crate::cli::terminal::Output;

/// Print the licence notices of the data that is built into this program
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  scp licenses > NOTICE.md")]
pub struct Licenses {}

impl Licenses {
    pub fn run(self, context: &Context) -> Result<()> {
        Output::with(context, |out| out.line(include_str!("../../../NOTICE.md").trim_end()))
    }
}
