//! `scp show`

use std::collections::HashSet;
use std::io;
use std::path::Path;

use crate::analysis::LanguageChoice;
use crate::cli::args::{DataArgs, FormatArgs, SubjectArgs};
use crate::cli::terminal::{Bar, Format, Output, printable};
use crate::corpus::{CorpusReader, Document, Layout};
use crate::error::Result;
use crate::files::{Input, cell_of, decode_html, is_binary};
use crate::formats::Markup;
use crate::json;
use crate::progress::Progress;
use crate::wiki::dataset::{PAGE_FIELDS, Skipped};
use crate::wiki::page::find_headings;
use crate::wiki::{Pages, is_wiki, saved_page};

const MAX_WARNINGS: usize = 5;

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
    subject: SubjectArgs,

    /// The language of scans, for --ocr
    #[arg(long, value_name = "CODE")]
    language: Option<LanguageChoice>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    data: DataArgs,
}

impl Show {
    pub fn run(mut self, bar: &Bar) -> Result<()> {
        self.data.read.file.settle(self.language, false)?;
        let options = self.data.read.options().complete();
        let [listed, read] = match &self.subject.file {
            Some(file) => {
                let (id, input) = (file.to_string_lossy(), self.data.open_beside(file)?);
                let name = input.path().to_owned();
                let bytes = input.into_bytes()?;
                let mut layout = Layout { markup: Markup::Auto, ..Layout::single_text() };
                let html = if is_binary(&bytes[..bytes.len().min(512)]) {
                    String::new()
                } else {
                    decode_html(&bytes, None)
                };
                let document = match saved_page(&id, &html)? {
                    Some(page) => {
                        layout.profile = &Pages;
                        page
                    }
                    None => options.draft(&layout, &id, Input::of_bytes(bytes, &name)?)?,
                };
                [document.clone(), document].map(|it| CorpusReader::of(layout.clone(), vec![it]))
            }
            None => CorpusReader::open_twice(&self.data.path, &options)?,
        };
        let layout = listed.layout().clone();
        let records = listed.records(bar)?;
        let rows = self.subject.rows(&records, &self.data.path)?;
        if self.subject.file.is_none() {
            warn_of_absent_text(rows.iter().map(|row| &*records[*row].id), &self.data.path);
        }
        bar.begin("printing", Some(rows.len() as u64));
        let header = (self.output.format == Format::Csv).then_some(PAGE_FIELDS);
        let batches = self.subject.documents(read, &rows);
        Output::with_batches(bar, header, batches, |(row, document), out| {
            // Only the listing has numbered the rows that lack an id.
            let document =
                Document { record: records[*row].clone(), texts: document.texts.clone() };
            match self.output.format {
                Format::Table => print_for_reading(&document, &layout, out),
                Format::Jsonl => out.json(&json::document(&document, &layout)),
                Format::Csv => {
                    let mut fields = json::document(&document, &layout);
                    out.csv([PAGE_FIELDS.map(|name| cell_of(fields[name].take()))])
                }
            }
        })
    }
}

/// Names those of the pages `ids` whose text is only on the site.
fn warn_of_absent_text<'a>(ids: impl Iterator<Item = &'a str>, data: &Path) {
    let absent = Skipped::only_on_site(data);
    if absent.is_empty() {
        return;
    }
    let shown: HashSet<_> = ids.collect();
    let mut absent = absent.iter().filter(|page| shown.contains(&*page.id));
    for Skipped { id, detail, .. } in absent.by_ref().take(MAX_WARNINGS) {
        tracing::warn!("{id}: {detail}");
    }
    if let others @ 1.. = absent.count() {
        tracing::warn!("the same holds for {others} more, which {} lists", Skipped::FILE_NAME);
    }
}

fn print_for_reading(
    Document { record, texts }: &Document,
    layout: &Layout,
    out: &mut Output,
) -> io::Result<()> {
    let title = record.title.iter().map(|title| format!(": {title}"));
    out.heading(&[record.id.clone()].into_iter().chain(title).collect::<String>())?;
    let fact = |out: &mut Output, name: &str, value: String| {
        if value.is_empty() { Ok(()) } else { out.wrapped(&format!("{name:<9}"), &value, &[]) }
    };
    fact(
        out,
        if is_wiki(layout) { "Class" } else { "Label" },
        record.label.clone().unwrap_or_default(),
    )?;
    fact(out, "Authors", record.authors.join(", "))?;
    fact(out, "Rating", record.rating.map(|rating| rating.to_string()).unwrap_or_default())?;
    let tags = record.tags.iter().filter(|tag| !(is_wiki(layout) && tag.starts_with('_')));
    fact(out, "Tags", tags.map(String::as_str).collect::<Vec<_>>().join(", "))?;
    if let Some(url) = record.address(layout.profile) {
        out.line(format_args!("Address  {}", printable(&url)))?;
    }
    for (name, text) in layout.fields.iter().zip(texts) {
        if texts.len() > 1 {
            out.heading(name)?;
        }
        if is_wiki(layout) {
            print_paragraphs(text, out)?;
        } else {
            out.gap()?;
            text.lines()
                .flat_map(|line| line.split('\r'))
                .try_for_each(|line| print_line(line, out))?;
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

/// The wiki's text has a paragraph on each line, and a section's heading in its first one.
fn print_paragraphs(text: &str, out: &mut Output) -> io::Result<()> {
    for mut line in text.lines() {
        if let Some(heading) = find_headings(line).next().filter(|heading| heading.is_certain) {
            out.heading(line[..heading.end].trim_end_matches([':', '：', ' ']))?;
            line = line[heading.end..].trim_start();
        }
        if !line.trim().is_empty() {
            out.gap()?;
            print_line(line, out)?;
        }
    }
    Ok(())
}

fn print_line(line: &str, out: &mut Output) -> io::Result<()> {
    let line = line.replace('\t', "    ");
    let words = line.trim_start_matches(' ');
    out.wrapped(&line[..(line.len() - words.len()).min(out.width / 2)], words, &[])
}
