//! `scp show`

use std::io;

use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Metadata};
use scp_base::error::Result;
use scp_base::files::cell_of;
use scp_engine::analysis::LanguageChoice;
use scp_service::show::{Block, ShowAnswer, ShowRequest, ShownDocument, blocks};
use scp_wiki::dataset::PAGE_FIELDS;
use scp_wiki::is_wiki;

use crate::cli::args::{DataArgs, FormatArgs, SelectionArgs};
use crate::cli::terminal::{Format, Output, printable};

/// Print documents as they are read, with what is known about them
///
/// In a processed folder it finds every crawled page, by its id or its address.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp show 173
  scp show --format jsonl scp-682 scp-999
  scp show --data notes --all
  scp show --file page.html")]
pub struct Show {
    #[command(flatten)]
    selection: SelectionArgs,

    /// The language of scans, for --ocr
    #[arg(long, value_name = "CODE")]
    language: Option<LanguageChoice>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl Show {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.read.file.settle(self.language, false)?;
        let selection = self.selection.selection(&self.data)?;
        let request = ShowRequest { corpus: self.data.corpus(), selection };
        let ShowAnswer { layout, documents } = request.run(context)?;
        let header = (self.output.format == Format::Csv).then_some(PAGE_FIELDS);
        Output::with_answers(context, "printing", header, documents, |document, out| {
            match self.output.format {
                Format::Table => print_for_reading(document, &layout, out),
                Format::Jsonl => out.json(&ShownDocument::new(document, &layout)),
                Format::Csv => {
                    let mut fields = serde_json::to_value(ShownDocument::new(document, &layout))?;
                    out.csv([PAGE_FIELDS.map(|name| cell_of(fields[name].take()))])
                }
            }
        })
    }
}

fn print_for_reading(document: &Document, layout: &Layout, out: &mut Output) -> io::Result<()> {
    let record = &document.record;
    let Metadata { title, label, url, authors, rating, mut tags } =
        record.metadata_with_address(layout.profile);
    tags.retain(|tag| !layout.profile.is_hidden_tag(tag));
    out.heading(&title.map_or(record.id.clone(), |title| format!("{}: {title}", record.id)))?;
    for (name, value) in [
        (if is_wiki(layout) { "Class" } else { "Label" }, label.unwrap_or_default()),
        ("Authors", authors.join(", ")),
        ("Rating", rating.map(|rating| rating.to_string()).unwrap_or_default()),
        ("Tags", tags.join(", ")),
    ] {
        if !value.is_empty() {
            out.wrapped(&format!("{name:<9}"), &value, &[])?;
        }
    }
    if let Some(url) = url {
        out.line(format_args!("Address  {}", printable(&url)))?;
    }
    for block in blocks(document, layout) {
        match block {
            Block::Heading(heading) => out.heading(heading)?,
            Block::Text(text) => {
                out.gap()?;
                let mut lines = text.lines().flat_map(|line| line.split('\r'));
                lines.try_for_each(|line| print_line(line, out))?;
            }
        }
    }
    for (name, ids) in [("Links to", &record.links), ("Linked from", &record.linked_from)] {
        if !ids.is_empty() {
            out.heading(name)?;
            out.wrapped("", &ids.join(", "), &[])?;
        }
    }
    Ok(())
}

fn print_line(line: &str, out: &mut Output) -> io::Result<()> {
    let line = line.replace('\t', "    ");
    let words = line.trim_start_matches(' ');
    out.wrapped(&line[..(line.len() - words.len()).min(out.width / 2)], words, &[])
}
