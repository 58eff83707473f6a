//! Lists the commands in `--help` by job, which clap cannot do by itself.

use std::fmt::Write;

use clap::builder::StyledStr;

use super::commands::JOBS;

const WIDTH: usize = 80;

pub fn group_commands(command: clap::Command) -> clap::Command {
    let heading = command.get_styles().get_header();
    let literal = command.get_styles().get_literal();
    let names = command.get_subcommands().map(|subcommand| subcommand.get_name().len());
    let name_width = names.max().unwrap_or(0);
    let indent = name_width + 4;
    let mut list = StyledStr::new();
    for subcommand in command.get_subcommands() {
        let name = subcommand.get_name();
        if let Some((job, _)) = JOBS.iter().find(|&&(_, first)| first == name) {
            let _ = writeln!(list, "\n{heading}{job}:{heading:#}");
        }
        let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
        let about = wrap(&about, WIDTH - indent).join(&format!("\n{:indent$}", ""));
        let _ = writeln!(list, "  {literal}{name:name_width$}{literal:#}  {about}");
    }
    let _ = write!(list, "\n{heading}Options:{heading:#}");
    command.help_template(format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n{}\n{{options}}{{after-help}}",
        list.ansi()
    ))
}

fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= width => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}
