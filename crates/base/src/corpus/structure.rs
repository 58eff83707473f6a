//! Where a text's pages, headings, quotations and so on are. This stands beside the text.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// What a [`Mark`] stands for. Crawl states and indexes hold these, so their names and their order
/// never change.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// The page with this number starts here.
    Page(u32),
    Slide(u32),
    /// The text from here on is from this line of its file, and each line end leads to the next.
    Line(u32),
    /// A heading of this level, from 1.
    Heading(u8),
    Paragraph,
    Quotation,
    Code,
    Table,
    /// The sign of the footnote with this number stood here.
    Footnote(u32),
    /// A link to this page.
    Link(String),
}

impl Part {
    /// Whether it has lines of its own, and is not just a place or a part of a line.
    pub fn is_block(&self) -> bool {
        matches!(
            self,
            Self::Heading(_) | Self::Paragraph | Self::Quotation | Self::Code | Self::Table
        )
    }
}

/// A part, and the bytes of the text that it has.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark(pub Part, pub Range<usize>);

/// Text outside any heading, quotation, code or table is paragraphs, which need no marks.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Structure {
    /// Sorted by their start, once [`Structure::fit`] was called.
    pub marks: Vec<Mark>,
    /// Whether each line is a paragraph. Otherwise blank lines stand between them.
    pub has_line_paragraphs: bool,
}

/// A text with its structure.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct MarkedText {
    pub text: String,
    pub structure: Structure,
}

impl Structure {
    /// For a text that has a paragraph on each line.
    pub fn line_by_line() -> Self {
        Self { marks: Vec::new(), has_line_paragraphs: true }
    }

    pub fn add(&mut self, part: Part, range: Range<usize>) {
        self.marks.push(Mark(part, range));
    }

    /// Adds a line or a cell. A quotation, code or table that ends just before it grows instead.
    pub fn extend(&mut self, part: Part, range: Range<usize>) {
        match self.marks.last_mut() {
            Some(Mark(last, earlier))
                if *last == part
                    && earlier.end + 1 >= range.start
                    && !matches!(part, Part::Heading(_)) =>
            {
                earlier.end = range.end;
            }
            _ => self.add(part, range),
        }
    }

    /// Adds the marks of a text that now stands at `offset`.
    pub fn append(&mut self, other: Self, offset: usize) {
        self.has_line_paragraphs |= other.has_line_paragraphs;
        for Mark(part, range) in other.marks {
            self.add(part, range.start + offset..range.end + offset);
        }
    }

    /// For a text that is only a part of its file, where a line's number would mislead.
    #[must_use]
    pub fn without_lines(mut self) -> Self {
        self.marks.retain(|Mark(part, _)| !matches!(part, Part::Line(_)));
        self
    }

    /// Sorts the marks, and moves each to characters that `text` has.
    pub fn fit(&mut self, text: &str) {
        for Mark(_, range) in &mut self.marks {
            let start = text.floor_char_boundary(range.start);
            *range = start..text.floor_char_boundary(range.end).max(start);
        }
        self.marks.sort_by_key(|Mark(_, range)| range.start);
    }

    /// Takes `ranges`, which are in order and apart, out of `text`, and keeps the marks on their words.
    /// `text` is the part of the whole that starts at `offset`.
    pub fn cut(&mut self, text: &mut String, offset: usize, ranges: &[Range<usize>]) {
        if ranges.is_empty() {
            return;
        }
        let mut lines = LineCursor::new(&self.marks);
        let mut resumed = Vec::new();
        let mut kept = String::with_capacity(text.len());
        // For each range, its place in the whole and how many bytes are gone before it.
        let mut cuts = Vec::with_capacity(ranges.len());
        let mut copied = 0;
        for range in ranges {
            kept += &text[copied..range.start];
            copied = range.end;
            cuts.push((offset + range.start..offset + range.end, range.start - kept.len()));
            if offset == 0 && text[range.clone()].contains('\n') {
                let line = lines.line_at(text, range.end);
                resumed.extend(line.map(|line| Mark(Part::Line(line), range.end..range.end)));
            }
        }
        *text = kept + &text[copied..];
        self.marks.append(&mut resumed);
        self.marks.sort_by_key(|Mark(_, range)| range.start);
        let moved =
            |at: usize| match cuts[..cuts.partition_point(|(cut, _)| cut.start <= at)].last() {
                Some((cut, gone)) => at - gone - (at.min(cut.end) - cut.start),
                None => at,
            };
        self.marks.retain_mut(|Mark(_, range)| {
            let was_empty = range.start == range.end;
            *range = moved(range.start)..moved(range.end);
            was_empty || range.start < range.end
        });
    }

    /// The headings, paragraphs, quotations, code and tables within `range` of `text`, in order.
    /// None is blank or overlaps another, and together they have all of its words.
    pub fn blocks(&self, text: &str, range: Range<usize>) -> Vec<Mark> {
        let mut blocks =
            Blocks { text, by_line: self.has_line_paragraphs, done: range.start, all: Vec::new() };
        let mut container: Option<&Mark> = None;
        for mark @ Mark(part, own) in &self.marks {
            if !part.is_block() || own.end <= blocks.done || own.start >= range.end {
                continue;
            }
            if matches!(part, Part::Heading(_)) {
                blocks.fill(own.start, container);
                blocks.push(part, own.end.min(range.end));
            } else if container.is_none_or(|Mark(_, open)| open.end <= own.start) {
                blocks.fill(own.start, container);
                container = Some(mark);
            }
        }
        blocks.fill(range.end, container);
        blocks.all
    }
}

struct Blocks<'a> {
    text: &'a str,
    by_line: bool,
    /// The text before this is in blocks.
    done: usize,
    all: Vec<Mark>,
}

impl Blocks<'_> {
    /// Adds the text up to `end`: what `container` has of it, and then paragraphs.
    fn fill(&mut self, end: usize, container: Option<&Mark>) {
        if let Some(Mark(part, range)) = container {
            self.push(part, range.end.min(end));
        }
        let mut line_end = self.done;
        for line in self.text[self.done..end.max(self.done)].split_inclusive('\n') {
            line_end += line.len();
            if self.by_line || line.trim().is_empty() {
                self.push(&Part::Paragraph, line_end);
            }
        }
        self.push(&Part::Paragraph, end);
    }

    /// Adds the text up to `end` as one block. Its first line keeps its indent.
    fn push(&mut self, part: &Part, end: usize) {
        let start = self.done;
        self.done = end.max(start);
        let text = self.text[start..self.done].trim_end();
        let blank = &text[..text.len() - text.trim_start().len()];
        let is_mid_line = start > 0 && !self.text[..start].ends_with('\n');
        let skipped =
            blank.rfind('\n').map_or(if is_mid_line { blank.len() } else { 0 }, |at| at + 1);
        if !text.is_empty() {
            self.all.push(Mark(part.clone(), start + skipped..start + text.len()));
        }
    }
}

/// Finds the file's line for each of some rising offsets into a text.
pub struct LineCursor<'a> {
    marks: &'a [Mark],
    /// An offset and its line.
    known: Option<(usize, u32)>,
}

impl<'a> LineCursor<'a> {
    pub fn new(marks: &'a [Mark]) -> Self {
        Self { marks, known: None }
    }

    pub fn line_at(&mut self, text: &str, offset: usize) -> Option<u32> {
        while let [Mark(part, range), rest @ ..] = self.marks
            && range.start <= offset
        {
            if let Part::Line(line) = part {
                self.known = Some((range.start, *line));
            }
            self.marks = rest;
        }
        let (at, line) = self.known.as_mut()?;
        if let Some(between) = text.as_bytes().get(*at..offset) {
            *line = line.saturating_add(memchr::memchr_iter(b'\n', between).count() as u32);
            *at = offset;
        }
        Some(*line)
    }
}

impl From<String> for MarkedText {
    fn from(text: String) -> Self {
        Self { text, structure: Structure::default() }
    }
}

impl MarkedText {
    pub fn append(&mut self, other: Self) {
        self.structure.append(other.structure, self.text.len());
        self.text += &other.text;
    }

    /// Takes out `ranges`, which are in order and apart.
    #[must_use]
    pub fn without(mut self, ranges: &[Range<usize>]) -> Self {
        self.structure.fit(&self.text);
        self.structure.cut(&mut self.text, 0, ranges);
        self
    }

    /// Takes the white space off both ends.
    #[must_use]
    pub fn trimmed(mut self) -> Self {
        self.text.truncate(self.text.trim_end().len());
        let blank = 0..self.text.len() - self.text.trim_start().len();
        self.without(if blank.is_empty() { &[] } else { std::slice::from_ref(&blank) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blocks<'a>(structure: &Structure, text: &'a str) -> Vec<(Part, &'a str)> {
        let all = structure.blocks(text, 0..text.len()).into_iter();
        all.map(|Mark(part, range)| (part, &text[range])).collect()
    }

    #[test]
    fn a_heading_divides_what_holds_it_and_the_rest_is_paragraphs() {
        let text = "one\ntwo\n\n  three\nsaid\nLog: more\nend";
        let mut structure = Structure::default();
        structure.add(Part::Quotation, 17..31);
        structure.add(Part::Heading(2), 22..26);
        assert_eq!(
            blocks(&structure, text),
            [
                (Part::Paragraph, "one\ntwo"),
                (Part::Paragraph, "  three"),
                (Part::Quotation, "said"),
                (Part::Heading(2), "Log:"),
                (Part::Quotation, "more"),
                (Part::Paragraph, "end"),
            ]
        );
    }

    #[test]
    fn after_any_cuts_each_word_keeps_its_line_and_its_mark() {
        let mut random = fastrand::Rng::with_seed(682);
        for _ in 0..200 {
            let mut marked = MarkedText::default();
            marked.structure.add(Part::Line(1), 0..0);
            let mut cuts = Vec::new();
            for line in 1..20 {
                let start = marked.text.len();
                marked.text += &format!("é{line}\n");
                marked.structure.add(Part::Link(line.to_string()), start..marked.text.len() - 1);
                cuts.extend(random.bool().then_some(start..marked.text.len()));
            }
            let MarkedText { text, structure } = marked.without(&cuts);
            let mut cursor = LineCursor::new(&structure.marks);
            let mut found = 0;
            for Mark(part, range) in &structure.marks {
                if let Part::Link(line) = part {
                    assert_eq!(text[range.clone()], format!("é{line}"));
                    assert_eq!(cursor.line_at(&text, range.start).unwrap().to_string(), *line);
                    found += 1;
                }
            }
            assert_eq!(found, 19 - cuts.len());
        }
    }
}
