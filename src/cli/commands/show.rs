//! `scp show`

use std::io;
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Mark, Metadata, Part};
use scp_base::error::Result;
use scp_base::files::cell_of;
use scp_engine::analysis::LanguageChoice;
use scp_service::show::{Block, ShowAnswer, ShowRequest, ShownDocument, blocks};
use scp_wiki::is_wiki;
use unicode_width::UnicodeWidthStr;

use crate::cli::args::{DataArgs, FormatArgs, SelectionArgs};
use crate::cli::terminal::{Format, Output, file_path, printable, truncate};

const CSV_HEADER: [&str; 12] = [
    "id",
    "title",
    "label",
    "url",
    "authors",
    "rating",
    "tags",
    "links",
    "linked_from",
    "text",
    "date",
    "meta",
];
/// Only so much of a field's value is printed for reading.
const MAX_VALUE_BYTES: usize = 400;
const MAX_NAME_WIDTH: usize = 20;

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
        let header = (self.output.format == Format::Csv).then_some(CSV_HEADER);
        Output::with_answers(context, "printing", header, documents, |document, out| {
            match self.output.format {
                Format::Table => print_for_reading(document, &layout, &self.data.path, out),
                Format::Jsonl => out.json(&ShownDocument::new(document, &layout)),
                Format::Csv => {
                    let mut fields = serde_json::to_value(ShownDocument::new(document, &layout))?;
                    out.csv([CSV_HEADER.map(|name| cell_of(fields[name].take()))])
                }
            }
        })
    }
}

fn print_for_reading(
    document: &Document,
    layout: &Layout,
    data: &Path,
    out: &mut Output,
) -> io::Result<()> {
    let record = &document.record;
    let metadata = record.metadata_with_address(layout.profile);
    out.heading(
        &metadata
            .title
            .as_ref()
            .map_or(record.id.clone(), |title| format!("{}: {title}", record.id)),
    )?;
    print_fields(metadata, layout, data, out)?;
    let mut page = None;
    for block in blocks(document, layout) {
        match &block.page {
            _ if block.page == page => {}
            Some(Part::Page(number)) => out.divider(&format!("page {number}"))?,
            Some(Part::Slide(number)) => out.divider(&format!("slide {number}"))?,
            _ => {}
        }
        print_block(&block, out)?;
        page = block.page;
    }
    for (name, ids) in [("Links to", &record.links), ("Linked from", &record.linked_from)] {
        if !ids.is_empty() {
            out.heading(name)?;
            out.wrapped("", &ids.join(", "), &[])?;
        }
    }
    Ok(())
}

fn print_fields(
    metadata: Metadata,
    layout: &Layout,
    data: &Path,
    out: &mut Output,
) -> io::Result<()> {
    let file = file_path(data, &metadata);
    let Metadata { label, url, authors, rating, mut tags, date, mut meta, .. } = metadata;
    tags.retain(|tag| !layout.profile.is_hidden_tag(tag));
    meta.0.retain(|(name, _)| file.is_none() || name != "path");
    let common = [
        (if is_wiki(layout) { "Class" } else { "Label" }, label.unwrap_or_default()),
        ("Authors", authors.join(", ")),
        ("Rating", rating.map(|rating| rating.to_string()).unwrap_or_default()),
        ("Tags", tags.join(", ")),
        ("Date", date.map(|date| date.to_string()).unwrap_or_default()),
    ];
    let others = meta.0.into_iter().map(|(name, value)| {
        let mut value = cell_of(value);
        if value.len() > MAX_VALUE_BYTES {
            value.replace_range(value.floor_char_boundary(MAX_VALUE_BYTES).., "…");
        }
        (truncate(&printable(&name), MAX_NAME_WIDTH).into_owned(), value)
    });
    let common = common.into_iter().map(|(name, value)| (name.to_owned(), value));
    let fields: Vec<_> = common.chain(others).filter(|(_, value)| !value.is_empty()).collect();
    let width = fields.iter().map(|(name, _)| name.width()).fold("Address".len(), usize::max) + 2;
    let lead = |name: &str| format!("{name}{}", " ".repeat(width - name.width()));
    for (name, value) in &fields {
        out.wrapped(&lead(name), value, &[])?;
    }
    // These are never wrapped, so that they open.
    for (name, place) in [("File", file), ("Address", url)] {
        if let Some(place) = place {
            out.line(format_args!("{}{}", lead(name), printable(&place)))?;
        }
    }
    Ok(())
}

fn print_block(block: &Block<'_>, out: &mut Output) -> io::Result<()> {
    let text = with_inlines(block);
    let margin = match block.part {
        // A heading is cut to one line, so a long one is printed as text.
        Part::Heading(_) if text.width() <= out.width && !text.contains('\n') => {
            return out.heading(&text);
        }
        Part::Quotation => "│ ",
        Part::Code | Part::Table => "    ",
        _ => "",
    };
    out.gap()?;
    for line in text.lines().flat_map(|line| line.split('\r')) {
        let line = line.replace('\t', "    ").replace('\x0c', "");
        let words = line.trim_start_matches(' ');
        let lead = format!("{margin}{}", " ".repeat((line.len() - words.len()).min(out.width / 2)));
        out.wrapped_with(&lead, &lead, words, &[])?;
    }
    Ok(())
}

/// The text with the signs of its footnotes, and with the target after each link that does not name it.
fn with_inlines(block: &Block<'_>) -> String {
    let mut text = String::new();
    let mut copied = 0;
    for Mark(part, range) in &block.inlines {
        let end = range.end.max(copied);
        text += &block.text[copied..end];
        copied = end;
        match part {
            Part::Footnote(number) => text += &format!("[{number}]"),
            Part::Link(target)
                if !block.text[range.clone()].replace(' ', "-").eq_ignore_ascii_case(target) =>
            {
                text += &format!(" (→ {target})");
            }
            _ => {}
        }
    }
    text + &block.text[copied..]
}
