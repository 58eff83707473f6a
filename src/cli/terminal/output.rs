//! Results on standard output.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::ops::Range;
use std::path::Path;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::text::{escape, fit, fit_start, is_unsafe, mark, printable, wrap};
use super::{Bar, Table};
use crate::error::{IoContext, Result};
use crate::files::CsvWriter;
use crate::progress::Progress;

const WIDTH: usize = 80;
const INDENT: &str = "    ";

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Jsonl,
    Csv,
}

pub struct Output {
    out: BufWriter<Stdout>,
    is_terminal: bool,
    is_fresh: bool,
    pub width: usize,
}

impl Output {
    /// Runs `print`, and reports a failure of the last flush too. The bar would garble a shared terminal.
    pub fn with(bar: &Bar, print: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        let is_terminal = io::stdout().is_terminal();
        if is_terminal {
            bar.clear();
        }
        let width = console::Term::stdout()
            .size_checked()
            .map_or(WIDTH, |(_, columns)| usize::from(columns).clamp(40, WIDTH));
        let mut output = Self {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            is_terminal,
            is_fresh: true,
            width,
        };
        print(&mut output).and_then(|()| output.out.flush()).writing(Path::new("standard output"))
    }

    /// Prints results as they are made, below a CSV `header` if there is one.
    pub fn with_waves<T>(
        bar: &Bar,
        header: Option<[&str; 4]>,
        waves: impl Iterator<Item = Result<Vec<T>>>,
        print: impl Fn(&T, &mut Self) -> io::Result<()>,
    ) -> Result<()> {
        let mut failure = None;
        Self::with(bar, |out| {
            out.csv(header)?;
            waves.map_while(|wave| wave.map_err(|error| failure = Some(error)).ok()).try_for_each(
                |wave| {
                    bar.advance(wave.len() as u64);
                    wave.iter().try_for_each(|result| print(result, out))
                },
            )
        })?;
        failure.map_or(Ok(()), Err)
    }

    /// A line that is known to be safe.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        self.is_fresh = false;
        writeln!(self.out, "{text}")
    }

    /// Starts a block, a blank line below the last one.
    pub fn heading(&mut self, text: &str) -> io::Result<()> {
        self.gap()?;
        self.line(console::style(fit(&printable(text), self.width)).cyan().bold())
    }

    pub fn gap(&mut self) -> io::Result<()> {
        if self.is_fresh { Ok(()) } else { self.line("") }
    }

    /// A line with `right` at its end, and as much of `left` as fits.
    pub fn justified(&mut self, left: &str, right: &str) -> io::Result<()> {
        let (left, right) = (printable(left), printable(right));
        let right = fit_start(&right, self.width / 2);
        let left = fit(&left, self.width - right.width() - 2);
        let padding = " ".repeat(self.width - left.width() - right.width());
        self.line(format_args!("{}{padding}{right}", console::style(left).bold()))
    }

    /// Indented and wrapped. The `marked` bytes are coloured, or else stand between asterisks.
    pub fn passage(&mut self, text: &str, marked: &[Range<usize>]) -> io::Result<()> {
        let room = self.width - INDENT.len();
        let (mut line, mut used, mut at) = (String::new(), 0, 0);
        for word in text.split(' ') {
            let shown = mark(text, at..at + word.len(), marked);
            at += word.len() + 1;
            for piece in wrap(&shown, room) {
                let width = console::measure_text_width(&piece);
                if used > 0 && used + 1 + width > room {
                    self.line(format_args!("{INDENT}{}", std::mem::take(&mut line).trim_end()))?;
                    used = 0;
                }
                line += &(piece + " ");
                used += width + usize::from(used > 0);
            }
        }
        self.line(format!("{INDENT}{line}").trim_end())
    }

    pub fn table(&mut self, table: &Table) -> io::Result<()> {
        self.line(table.render(self.width).trim_end_matches('\n'))
    }

    /// JSON itself lets some control characters through, so those are escaped too.
    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        let json = serde_json::to_string(value)?;
        if json.bytes().fold(0, u8::max) < 0x7f {
            return self.line(json);
        }
        self.line(escape(&json, is_unsafe, |c| format!("\\u{:04x}", u32::from(c))))
    }

    pub fn csv<T: AsRef<str>>(
        &mut self,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> io::Result<()> {
        let mut text = Vec::new();
        let mut csv = CsvWriter::new(&mut text);
        for row in rows {
            match self.is_terminal {
                true => {
                    csv.row(row.into_iter().map(|cell| printable(cell.as_ref()).into_owned()))?
                }
                false => csv.row(row)?,
            }
        }
        csv.finish()?;
        self.out.write_all(&text)
    }
}
