//! Results on standard output.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::ops::Range;
use std::path::Path;

use scp_base::context::Context;
use scp_base::error::{IoContext, Result};
use scp_base::files::CsvWriter;
use scp_service::Answers;
use scp_service::explore::{Preview, Tabular};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::Table;
use super::text::{escape, printable, split_word, truncate, truncate_start};

const MIN_WIDTH: usize = 40;
const MAX_WIDTH: usize = 80;
const INDENT: &str = "    ";

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Jsonl,
    Csv,
}

/// All columns of the terminal, for the few results that gain from long lines.
pub fn terminal_width() -> usize {
    let size = console::Term::stdout().size_checked();
    size.map_or(MAX_WIDTH, |(_, columns)| usize::from(columns).max(MIN_WIDTH))
}

pub struct Output {
    out: BufWriter<Stdout>,
    is_terminal: bool,
    has_lines: bool,
    pub width: usize,
}

impl Output {
    /// Runs `print` and flushes, so that an error in the last write is reported too.
    pub fn with(context: &Context, print: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        let is_terminal = io::stdout().is_terminal();
        if is_terminal {
            // The bar would be drawn over the results.
            context.end();
        }
        let width = terminal_width().min(MAX_WIDTH);
        let mut output = Self {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            is_terminal,
            has_lines: false,
            width,
        };
        print(&mut output).and_then(|()| output.out.flush()).writing(Path::new("standard output"))
    }

    /// Prints results as they are made, below a CSV `header` if there is one. `step` names the work.
    pub fn with_answers<T, const N: usize>(
        context: &Context,
        step: &str,
        header: Option<[&str; N]>,
        answers: Answers<'_, T>,
        print: impl Fn(&T, &mut Self) -> io::Result<()>,
    ) -> Result<()> {
        context.begin(step, Some(answers.count as u64));
        // The results before a failed batch are still flushed.
        let mut outcome = Ok(());
        Self::with(context, |out| {
            out.csv(header)?;
            for batch in answers.batches {
                let batch = match batch {
                    Ok(batch) => batch,
                    Err(error) => {
                        outcome = Err(error);
                        break;
                    }
                };
                context.advance(batch.len() as u64);
                for result in &batch {
                    print(result, out)?;
                }
            }
            Ok(())
        })?;
        outcome
    }

    /// Prints an answer in `format`. For people, `print` does that.
    pub fn with_table(
        context: &Context,
        format: Format,
        answer: &impl Tabular,
        print: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<()> {
        Self::with(context, |out| match format {
            Format::Table => print(out),
            Format::Jsonl => answer.rows().iter().try_for_each(|row| out.json(row)),
            Format::Csv => out.csv(answer.csv()),
        })
    }

    /// Prints `text` without escaping, so it must already be printable.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        self.has_lines = true;
        writeln!(self.out, "{text}")
    }

    /// Starts a block, a blank line below the last one.
    pub fn heading(&mut self, text: &str) -> io::Result<()> {
        self.gap()?;
        self.line(console::style(truncate(&printable(text), self.width)).cyan().bold())
    }

    /// A line across the output with `name` in it.
    pub fn divider(&mut self, name: &str) -> io::Result<()> {
        self.gap()?;
        self.line(
            console::style(format!("{:─<width$}", format!("── {name} "), width = self.width)).dim(),
        )
    }

    /// A blank line, except at the start of the output.
    pub fn gap(&mut self) -> io::Result<()> {
        if self.has_lines { self.line("") } else { Ok(()) }
    }

    /// A line with `right` at its end, and as much of `left` as fits.
    pub fn justified(&mut self, left: &str, right: &str) -> io::Result<()> {
        let left = printable(left);
        let right = printable(right);
        let right = truncate_start(&right, self.width / 2);
        let left = truncate(&left, self.width - right.width() - 2);
        let padding = " ".repeat(self.width - left.width() - right.width());
        self.line(format_args!("{}{padding}{right}", console::style(left).bold()))
    }

    /// Indented and wrapped. The `matches` are coloured, or put between asterisks without colour.
    pub fn passage(&mut self, text: &str, matches: &[Range<usize>]) -> io::Result<()> {
        self.wrapped(INDENT, text, matches)
    }

    /// Wrapped after `lead`, below which the further lines are indented.
    pub fn wrapped(&mut self, lead: &str, text: &str, matches: &[Range<usize>]) -> io::Result<()> {
        self.wrapped_with(lead, &" ".repeat(lead.width()), text, matches)
    }

    /// The same with `indent`, which is as wide as `lead`, before the further lines.
    pub fn wrapped_with(
        &mut self,
        lead: &str,
        indent: &str,
        text: &str,
        matches: &[Range<usize>],
    ) -> io::Result<()> {
        let max_width = self.width.saturating_sub(lead.width()).max(8);
        let mut lead = lead;
        let mut line = String::new();
        let mut line_width = 0;
        let mut offset = 0;
        for word in text.split(' ') {
            let pieces = split_word(text, offset..offset + word.len(), matches, max_width);
            offset += word.len() + 1;
            for piece in pieces {
                let width = console::measure_text_width(&piece);
                if line_width > 0 && line_width + 1 + width > max_width {
                    self.line(format_args!("{lead}{}", line.trim_end()))?;
                    lead = indent;
                    line.clear();
                    line_width = 0;
                }
                line += &piece;
                line.push(' ');
                line_width += width + usize::from(line_width > 0);
            }
        }
        self.line(format!("{lead}{line}").trim_end())
    }

    /// Short facts below a passage, on as few lines as hold them. A first one is never cut, since it
    /// may be a path.
    pub fn aside(&mut self, facts: &[String]) -> io::Result<()> {
        let room = self.width - INDENT.len();
        let mut lines: Vec<String> = Vec::new();
        for fact in facts.iter().map(|fact| printable(fact)) {
            match lines.last_mut() {
                Some(line) if line.width() + 3 + fact.width() <= room => {
                    *line += &format!(" · {fact}")
                }
                None if !fact.contains(' ') || fact.contains(['/', '\\']) => {
                    lines.push(fact.into_owned())
                }
                _ => lines.push(truncate(&fact, room).into_owned()),
            }
        }
        lines
            .iter()
            .try_for_each(|line| self.line(format_args!("{INDENT}{}", console::style(line).dim())))
    }

    /// Where a document is and who wrote it, if that is known. An address is never cut, so that it opens.
    pub fn credit(&mut self, url: Option<&str>, authors: &[String]) -> io::Result<()> {
        let url = printable(url.unwrap_or_default());
        let by =
            if authors.is_empty() { String::new() } else { format!("by {}", authors.join(", ")) };
        let by = printable(&by);
        let room = self.width - INDENT.len();
        let lines = if url.width() + 2 + by.width() <= room {
            [format!("{url}  {by}"), String::new()]
        } else {
            [url.into_owned(), truncate(&by, room).into_owned()]
        };
        let mut lines = lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty());
        lines.try_for_each(|line| self.line(format_args!("{INDENT}{}", console::style(line).dim())))
    }

    /// A line for each document: its id, and as much of its title and its text as fits.
    pub fn previews<'a>(
        &mut self,
        previews: impl IntoIterator<Item = (&'a str, &'a Preview)>,
    ) -> io::Result<()> {
        for (lead, Preview { id, title, text }) in previews {
            let id = printable(id);
            let id = truncate_start(&id, self.width / 3);
            let title = title.as_ref().map(|title| format!("{title}: ")).unwrap_or_default();
            let about = printable(&format!("{title}{text}")).into_owned();
            let room = self.width.saturating_sub(INDENT.len() + lead.width() + id.width() + 2);
            self.line(format_args!(
                "{INDENT}{lead}{id}  {}",
                console::style(truncate(&about, room)).dim()
            ))?;
        }
        Ok(())
    }

    pub fn table(&mut self, table: &Table) -> io::Result<()> {
        self.line(table.render(self.width).trim_end_matches('\n'))
    }

    /// Also escapes the control characters that JSON allows in a string.
    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        let json = serde_json::to_string(value)?;
        // Plain ASCII needs no more escaping. A maximum has no early exit, so it compiles to SIMD.
        if json.bytes().fold(0, u8::max) < 0x7f {
            return self.line(json);
        }
        self.line(escape(&json, |c| format!("\\u{:04x}", u32::from(c))))
    }

    pub fn csv<T: AsRef<str>>(
        &mut self,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> io::Result<()> {
        let mut text = Vec::new();
        let mut csv = CsvWriter::new(&mut text);
        for row in rows {
            if self.is_terminal {
                csv.row(row.into_iter().map(|cell| printable(cell.as_ref()).into_owned()))?;
            } else {
                csv.row(row)?;
            }
        }
        csv.finish()?;
        self.out.write_all(&text)
    }
}
