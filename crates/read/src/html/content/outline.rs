//! The elements of a page in one flat list, with how much text each holds.

use std::ops::{AddAssign, Range};

use ego_tree::iter::Edge;
use scraper::ElementRef;

use super::hints::{self, Hint};
use crate::html::spacing::is_cjk;

/// The index of the root element.
pub const ROOT: usize = 0;
/// From this length on, a paragraph counts fully as prose. Labels and menu items are shorter.
const SENTENCE_LENGTH: f32 = 80.0;
/// A Chinese, Japanese or Korean character says about as much as this many letters.
const WIDE_CHARACTER_LENGTH: f32 = 2.5;

/// Amounts of text, in letters.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub text: f32,
    /// The part of `text` that is in links.
    pub linked: f32,
    /// The rest, with short paragraphs discounted.
    pub prose: f32,
}

impl AddAssign for Size {
    fn add_assign(&mut self, other: Self) {
        self.text += other.text;
        self.linked += other.linked;
        self.prose += other.prose;
    }
}

pub struct Part<'a> {
    pub element: ElementRef<'a>,
    pub hint: Hint,
    pub parent: usize,
    /// The index after that of its last descendant.
    pub end: usize,
    /// Of a block: the text that is in no smaller block.
    pub own: Size,
    /// With its descendants, but for those that are removed.
    pub size: Size,
    /// Whether it is code or a table of data, or in one. Nothing is taken out of these.
    pub is_verbatim: bool,
    pub is_removed: bool,
}

impl Part<'_> {
    pub fn tag(&self) -> &str {
        self.element.value().name()
    }
}

/// In document order, so a part's descendants follow it directly.
pub struct Outline<'a> {
    pub parts: Vec<Part<'a>>,
}

/// What an open element hands down to its children.
#[derive(Clone, Copy, Default)]
struct Context {
    index: usize,
    /// The part whose own text theirs is.
    block: usize,
    in_link: bool,
    in_section: bool,
    is_verbatim: bool,
}

impl<'a> Outline<'a> {
    pub fn new(root: ElementRef<'a>) -> Self {
        let mut outline = Self { parts: Vec::new() };
        let mut open: Vec<Context> = Vec::new();
        let mut skipped = None;
        for edge in root.traverse() {
            match edge {
                Edge::Open(node) if skipped.is_none() => {
                    let outer = open.last().copied().unwrap_or_default();
                    match (node.value().as_text(), ElementRef::wrap(node)) {
                        (Some(text), _) => outline.add_text(text, outer),
                        (_, Some(element)) if element == root || !hints::is_never_text(element) => {
                            open.push(outline.open(element, outer));
                        }
                        _ => skipped = Some(node.id()),
                    }
                }
                Edge::Open(_) => {}
                Edge::Close(node) if skipped.is_some() => {
                    skipped.take_if(|id| *id == node.id());
                }
                Edge::Close(node) => {
                    if let Some(closed) = open.pop_if(|_| node.value().is_element()) {
                        outline.close(closed.index);
                    }
                }
            }
        }
        outline.measure();
        outline
    }

    fn open(&mut self, element: ElementRef<'a>, outer: Context) -> Context {
        let index = self.parts.len();
        let tag = element.value().name();
        // The tokens of code and the columns of a table have names such as "comment".
        let hint =
            if outer.is_verbatim { Hint::None } else { Hint::detect(element, outer.in_section) };
        let is_verbatim =
            outer.is_verbatim || matches!(tag, "pre" | "code") || hints::is_data_table(element);
        self.parts.push(Part {
            element,
            hint,
            parent: outer.index,
            end: index + 1,
            own: Size::default(),
            size: Size::default(),
            is_verbatim,
            is_removed: false,
        });
        Context {
            index,
            block: if hints::is_block(tag) || hint.may_be_removed() { index } else { outer.block },
            in_link: outer.in_link || hints::is_link(element),
            in_section: outer.in_section
                || tag == "section"
                || matches!(hint, Hint::Content | Hint::Main),
            is_verbatim,
        }
    }

    fn add_text(&mut self, text: &str, outer: Context) {
        let own = &mut self.parts[outer.block].own;
        let length = length(text);
        own.text += length;
        if outer.in_link && !outer.is_verbatim {
            own.linked += length;
        }
    }

    fn close(&mut self, index: usize) {
        let end = self.parts.len();
        let part = &mut self.parts[index];
        part.end = end;
        let plain = part.own.text - part.own.linked;
        let discount = if part.is_verbatim { 1.0 } else { (plain / SENTENCE_LENGTH).min(1.0) };
        part.own.prose = plain * discount;
    }

    /// Of the whole page, as far as it is kept.
    pub fn prose(&self) -> f32 {
        self.parts[ROOT].size.prose
    }

    /// The kept parts inside `within` that match, and are in no other match.
    pub fn outermost(
        &self,
        within: usize,
        mut matches: impl FnMut(usize, &Part<'a>) -> bool,
    ) -> Vec<usize> {
        let mut found = Vec::new();
        let mut index = within + 1;
        while index < self.parts[within].end {
            let part = &self.parts[index];
            if part.is_removed {
                index = part.end;
            } else if matches(index, part) {
                found.push(index);
                index = part.end;
            } else {
                index += 1;
            }
        }
        found
    }

    pub fn remove(&mut self, within: usize, matches: impl FnMut(usize, &Part<'a>) -> bool) {
        self.remove_all(&self.outermost(within, matches));
    }

    pub fn remove_all(&mut self, indices: &[usize]) {
        for &index in indices {
            self.parts[index].is_removed = true;
        }
        if !indices.is_empty() {
            self.measure();
        }
    }

    /// Brings the sizes up to date after removals, and marks the descendants of removed parts.
    fn measure(&mut self) {
        for index in 0..self.parts.len() {
            let is_in_removed = self.parts[self.parts[index].parent].is_removed;
            let part = &mut self.parts[index];
            part.is_removed |= is_in_removed;
            part.size = if part.is_removed { Size::default() } else { part.own };
        }
        for index in self.descendants(ROOT).rev() {
            let Part { parent, size, .. } = self.parts[index];
            self.parts[parent].size += size;
        }
    }

    pub fn descendants(&self, index: usize) -> Range<usize> {
        index + 1..self.parts[index].end
    }

    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| (child < self.parts[index].end).then_some(child);
        std::iter::successors(within(index + 1), move |&child| within(self.parts[child].end))
    }
}

fn length(text: &str) -> f32 {
    let mut length = 0.0;
    for c in text.chars() {
        if c.is_ascii() {
            length += f32::from(c.is_ascii_graphic());
        } else if is_cjk(c) || matches!(c, '가'..='힣') {
            length += WIDE_CHARACTER_LENGTH;
        } else if !c.is_whitespace() {
            length += 1.0;
        }
    }
    length
}
