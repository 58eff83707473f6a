//! `scp links`

use std::io;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_service::explore::links::LinkGraph;

use crate::cli::args::{DataArgs, FormatArgs};
use crate::cli::terminal::{Align, Format, Output, Table, counted};

/// Show a page's links, or the shortest path between two pages
///
/// A path follows links in their direction, through pages of the corpus. In JSON it is empty if
/// there is none.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp links scp-682
  scp links scp-682 scp-173 --format jsonl")]
pub struct Links {
    /// A page, such as scp-682, SCP-682 or 682
    #[arg(value_name = "ID")]
    from: String,

    /// The page to find a path to
    #[arg(value_name = "ID")]
    to: Option<String>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl Links {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.read.file.settle(None, false)?;
        let graph = LinkGraph::read(&self.data.corpus(), context)?;
        if let Some(to) = &self.to {
            let answer = graph.shortest_path(&self.from, to, context)?;
            let steps =
                (0_usize..).zip(&answer.path).map(|(step, &id)| [step.to_string(), id.into()]);
            return Output::with(context, |out| match self.output.format {
                Format::Jsonl => out.json(&answer),
                Format::Csv => out.csv([["step", "id"].map(String::from)].into_iter().chain(steps)),
                Format::Table if answer.path.is_empty() => out.line("no path"),
                Format::Table => print(
                    &format!("A path of {}", counted(answer.path.len() - 1, "link")),
                    &answer.path,
                    &graph,
                    out,
                ),
            });
        }
        let answer = graph.links_of(&self.from, context)?;
        let targets: Vec<_> = answer.links.iter().map(String::as_str).collect();
        let outgoing = targets.iter().map(|&target| [answer.id, target]);
        let incoming = answer.linked_from.iter().map(|&source| [source, answer.id]);
        Output::with(context, |out| match self.output.format {
            Format::Jsonl => out.json(&answer),
            Format::Csv => {
                out.csv([["source", "target"]].into_iter().chain(outgoing).chain(incoming))
            }
            Format::Table => {
                print(
                    &format!("{} links to {}", answer.id, counted(targets.len(), "page")),
                    &targets,
                    &graph,
                    out,
                )?;
                print(
                    &format!("Linked from {}", counted(answer.linked_from.len(), "page")),
                    &answer.linked_from,
                    &graph,
                    out,
                )
            }
        })
    }
}

fn print(heading: &str, ids: &[&str], graph: &LinkGraph, out: &mut Output) -> io::Result<()> {
    out.heading(heading)?;
    let mut table = Table::new([("id", Align::Left), ("title", Align::Left)]);
    for id in ids {
        let title = graph
            .record(id)
            .map_or(Some("(not in the corpus)"), |record| record.metadata.title.as_deref());
        table.row([id, title.unwrap_or_default()]);
    }
    if ids.is_empty() { Ok(()) } else { out.table(&table) }
}
