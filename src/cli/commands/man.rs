//! `scp man`

use std::io;

use scp_base::context::Context;
use scp_base::error::Result;

use crate::cli::terminal::Output;

/// Print the manual page, with every subcommand, as roff
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  scp man > manual.1")]
pub struct Man {}

impl Man {
    pub fn run(self, context: &Context) -> Result<()> {
        let command = crate::cli::definition();
        Output::with(context, |out| {
            let main = clap_mangen::Man::new(command.clone());
            out.line(roff(|page| {
                main.render_title(page)?;
                main.render_name_section(page)?;
                main.render_synopsis_section(page)?;
                main.render_options_section(page)
            })?)?;
            for subcommand in command.get_subcommands() {
                let name = format!("{} {}", command.get_name(), subcommand.get_name());
                let man = clap_mangen::Man::new(subcommand.clone().bin_name(&name));
                let sections = roff(|page| {
                    man.render_synopsis_section(page)?;
                    man.render_description_section(page)?;
                    man.render_options_section(page)
                })?;
                let examples = subcommand
                    .get_after_help()
                    .map(ToString::to_string)
                    .unwrap_or_default()
                    .replace('-', "\\-");
                out.line(format_args!(
                    ".SH \"{name}\"\n{}\n.PP\n.nf\n{examples}\n.fi",
                    sections.replace("\n.SH ", "\n.SS ")
                ))?;
            }
            Ok(())
        })
    }
}

fn roff(render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> io::Result<String> {
    let mut page = Vec::new();
    render(&mut page)?;
    Ok(String::from_utf8_lossy(&page).trim_end().to_owned())
}
