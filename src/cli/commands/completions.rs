//! `scp completions`

use scp_base::context::Context;
use scp_base::error::Result;

use crate::cli::name::NAME;
use crate::cli::terminal::Output;

/// Print the script that completes this command in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp completions bash > completions.bash
  scp completions fish")]
pub struct Completions {
    /// The shell to write it for
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::cli::definition(), &*NAME, &mut script);
        Output::with(context, |out| out.line(String::from_utf8_lossy(&script).trim_end()))
    }
}
