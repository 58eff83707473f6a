//! Flattens elements into runs of text: what stands between two block edges, cells or `<br>`s.

use std::ops::Range;

use ego_tree::NodeId;
use ego_tree::iter::Edge;
use scp_base::corpus::Part;
use scraper::{ElementRef, Node};

use super::dom::has_style;
use super::markup::{Boundary, Markup};
use super::ruby::{is_annotation, is_gloss};
use super::scripts;
use super::spacing::{is_variation_selector, joins_across_lines};

/// What a segment stands for.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Role {
    #[default]
    Text,
    /// Not part of the text: a note that the caller of [`flatten`] left at this place, and its kind.
    Marker(&'static str),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Segment {
    pub text: String,
    /// The parts of `text` that are struck out.
    pub struck: Vec<Range<usize>>,
    /// Whether it continues the paragraph or table row of the previous segment.
    pub continues: bool,
    /// Whether a `<br>` stands directly before it.
    pub follows_break: bool,
    pub role: Role,
    /// The heading, quotation, code or table that it is in.
    pub block: Option<Part>,
    pub inlines: Vec<Inline>,
}

/// A link or a footnote's sign. A segment's text may be edited, so it is found again by its words.
#[derive(Debug, Clone, PartialEq)]
pub struct Inline {
    part: Part,
    /// The words of a link, or the word before a footnote's sign.
    words: String,
    /// The words start here or soon after, unless the text was edited.
    near: usize,
}

impl Inline {
    /// The part and its bytes in `text`, which is its segment's as it is now.
    pub(super) fn locate(self, text: &str) -> Option<(Part, Range<usize>)> {
        let near = text.floor_char_boundary(self.near);
        let found = text[near..].find(&self.words).map(|at| near + at);
        let start = found.or_else(|| text.find(&self.words))?;
        let end = start + self.words.len();
        let is_point = matches!(self.part, Part::Footnote(_));
        Some((self.part, if is_point { end..end } else { start..end }))
    }
}

impl Segment {
    /// The text of `range`, without what is struck out.
    pub fn without_struck(&self, range: Range<usize>) -> String {
        let mut kept = String::new();
        let mut at = range.start;
        for struck in
            self.struck.iter().filter(|struck| struck.end > range.start && struck.start < range.end)
        {
            kept.push_str(&self.text[at..struck.start.max(at)]);
            kept.push(' ');
            at = struck.end.min(range.end);
        }
        kept + &self.text[at..range.end]
    }
}

/// Walks without recursion; `enter` says whether to go into an element.
pub fn flatten(
    content: ElementRef<'_>,
    markup: &impl Markup,
    enter: impl Fn(ElementRef<'_>, &mut Writer) -> bool,
) -> Vec<Segment> {
    let mut writer = Writer::default();
    // Each holds the outermost open element of its kind.
    let mut skipped = None;
    let mut struck = None;
    let mut preformatted = None;
    // A reading would split its word from the next, or join it.
    let is_left_out = |element| {
        markup.is_hidden(element) || is_annotation(element, markup) && !is_gloss(element, markup)
    };
    for edge in content.traverse() {
        match edge {
            Edge::Open(node) if skipped.is_none() => match (node.value(), ElementRef::wrap(node)) {
                (Node::Text(text), _) => {
                    let previous = node.prev_sibling().and_then(ElementRef::wrap);
                    let text =
                        previous.map_or(&**text, |previous| markup.text_after(previous, text));
                    writer.push(text, struck.is_some(), preformatted.is_some());
                }
                (_, Some(element))
                    if element == content
                        || !is_left_out(element) && enter(element, &mut writer) =>
                {
                    let value = element.value();
                    if matches!(value.name(), "s" | "del" | "strike")
                        || has_style(value, "text-decoration", "line-through")
                    {
                        struck = struck.or(Some(node.id()));
                    }
                    if value.name() == "pre" {
                        preformatted = preformatted.or(Some(node.id()));
                    }
                    if markup.starts_paragraph(element, &writer.current.text) {
                        writer.end_segment(false);
                    }
                    writer.edge(element, markup);
                    writer.open_block(element, markup);
                    if let Some(text) = scripts::rewrite(element, &writer.current.text) {
                        writer.push(&text, struck.is_some(), false);
                        skipped = Some(node.id());
                    } else if let Some((open, _)) = brackets(element, markup) {
                        writer.push(open, struck.is_some(), false);
                    }
                }
                _ => skipped = Some(node.id()),
            },
            Edge::Open(_) => {}
            Edge::Close(node) => {
                if let (None, Some(element)) = (skipped, ElementRef::wrap(node)) {
                    if let Some((_, close)) = brackets(element, markup) {
                        writer.push(close, struck.is_some(), false);
                    }
                    writer.edge(element, markup);
                }
                writer.blocks.pop_if(|(id, _)| *id == node.id());
                for open in [&mut skipped, &mut struck, &mut preformatted] {
                    open.take_if(|id| *id == node.id());
                }
            }
        }
    }
    writer.end_segment(false);
    writer.segments
}

/// What sets the element off from the sentence that it stands in.
fn brackets(element: ElementRef<'_>, markup: &impl Markup) -> Option<(&'static str, &'static str)> {
    if markup.is_note(element) {
        Some(("[", "]"))
    } else {
        is_gloss(element, markup).then_some((" (", ") "))
    }
}

/// Collects the segments during [`flatten`].
#[derive(Default)]
pub struct Writer {
    segments: Vec<Segment>,
    current: Segment,
    /// What the space at the end of `current` stands for.
    gap: Gap,
    /// The open elements that say what kind of block their text is in, the innermost last.
    blocks: Vec<(NodeId, Option<Part>)>,
}

/// Of several in a row, the last in this order counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    None,
    /// It may stand for a rare character, so it parts words only where spaces do.
    Image,
    Space,
    /// In the source. It takes the spaces around it along.
    LineBreak,
    /// A space that never collapses.
    Fixed,
}

impl Writer {
    fn push(&mut self, text: &str, is_struck: bool, keeps_lines: bool) {
        let mut start = self.current.text.len();
        for c in text.chars() {
            if c == '\n' && keeps_lines {
                self.end_segment(false);
                start = 0;
            } else if c == '\n' {
                self.space(Gap::LineBreak);
            } else if c.is_whitespace() {
                self.space(if c.is_ascii() { Gap::Space } else { Gap::Fixed });
            } else if !is_invisible(c) {
                if self.gap != Gap::None {
                    self.close_gap(c);
                    start = start.min(self.current.text.len());
                }
                self.current.text.push(c);
            }
        }
        if is_struck {
            self.current.struck.push(start..self.current.text.len());
        }
    }

    /// Takes back the last space if the script shows none before `next`.
    fn close_gap(&mut self, next: char) {
        let gap = std::mem::take(&mut self.gap);
        let Some(text) = self.current.text.strip_suffix(' ') else { return };
        let before = text.chars().rfind(|&c| !is_variation_selector(c));
        if matches!(gap, Gap::Image | Gap::LineBreak)
            && before.is_some_and(|before| joins_across_lines(before, next))
        {
            let end = text.len();
            self.current.text.truncate(end);
            for struck in self.current.struck.iter_mut().rev().take_while(|range| range.end > end) {
                *struck = struck.start.min(end)..end;
            }
        }
    }

    fn space(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
        if !self.current.text.is_empty() && !self.current.text.ends_with(' ') {
            self.current.text.push(' ');
        }
    }

    /// The start or the end of an element.
    fn edge(&mut self, element: ElementRef<'_>, markup: &impl Markup) {
        match element.value().name() {
            name @ ("br" | "td" | "th") => {
                self.end_segment(true);
                self.current.follows_break = name == "br";
            }
            "address" | "article" | "aside" | "blockquote" | "caption" | "center" | "dd"
            | "details" | "div" | "dl" | "dt" | "fieldset" | "figure" | "footer" | "form"
            | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "header" | "hr" | "legend" | "li"
            | "main" | "nav" | "ol" | "p" | "pre" | "section" | "summary" | "table" | "tr"
            | "ul" => self.end_segment(false),
            "img" => self.space(Gap::Image),
            _ => match markup.boundary(element, &self.current.text) {
                Some(Boundary::Word) => self.space(Gap::Fixed),
                Some(Boundary::Paragraph) => self.end_segment(false),
                None => {}
            },
        }
    }

    fn end_segment(&mut self, next_continues: bool) {
        if self.current.text.is_empty() {
            self.current.continues &= next_continues;
            self.current.follows_break = false;
            self.current.struck.clear();
            self.current.inlines.clear();
        } else {
            self.current.block = self.blocks.last().and_then(|(_, part)| part.clone());
            let next = Segment { continues: next_continues, ..Segment::default() };
            self.segments.push(std::mem::replace(&mut self.current, next));
        }
    }

    fn open_block(&mut self, element: ElementRef<'_>, markup: &impl Markup) {
        let outer = self.blocks.last().and_then(|(_, part)| part.as_ref());
        let part = match element.value().name().as_bytes() {
            &[b'h', level @ b'1'..=b'6'] => Some(Part::Heading(level - b'0')),
            b"pre" => Some(Part::Code),
            b"table" => Some(Part::Table),
            b"blockquote" => Some(Part::Quotation),
            b"div" if markup.is_quotation(element) => Some(Part::Quotation),
            // A table with paragraphs in it only lays the page out.
            b"p" if outer == Some(&Part::Table) => None,
            _ => return,
        };
        self.blocks.push((element.id(), part));
    }

    /// Notes a link whose `words` come next.
    pub fn add_link(&mut self, target: String, words: String) {
        if !words.is_empty() {
            let near = self.current.text.len().saturating_sub(1);
            self.current.inlines.push(Inline { part: Part::Link(target), words, near });
        }
    }

    /// Notes that the sign of a footnote stands here.
    pub fn add_footnote(&mut self, number: u32) {
        const MAX_WORD_BYTES: usize = 24;
        let text = self.current.text.trim_end();
        let tail = &text[text.ceil_char_boundary(text.len().saturating_sub(MAX_WORD_BYTES))..];
        let word = tail.rsplit(' ').next().unwrap_or(tail);
        let near = text.len() - word.len();
        self.current.inlines.push(Inline {
            part: Part::Footnote(number),
            words: word.into(),
            near,
        });
    }

    /// Adds a segment that stands alone, in place of an element.
    pub fn insert(&mut self, role: Role, text: String) {
        self.end_segment(false);
        self.segments.push(Segment { text, role, ..Segment::default() });
    }
}

/// Controls, soft hyphens, zero-width spaces and the private code points of icon fonts.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{e000}'..='\u{f8ff}')
}
