//! From glyphs and their places to text in reading order. Distances are in ems unless they are
//! coordinates.
//!
//! ```text
//! glyphs → spans → margins → columns → lines → paragraphs
//! ```

pub mod bidi;
mod columns;
mod glyphs;
mod lines;
mod margins;
mod outline;
mod paragraphs;
mod spans;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use lines::Line;
use scp_base::corpus::MarkedText;
use spans::Span;

use super::drawing::Glyph;

pub enum PageText {
    /// The spans for each direction of writing, the commonest first.
    Drawn { directions: Vec<Vec<Span>>, height: f32 },
    /// By OCR, a paragraph to a line.
    Recognized(String),
}

impl PageText {
    pub fn new(glyphs: Vec<Glyph>, mut text: String, height: f32) -> Self {
        let mut by_angle = BTreeMap::<i16, Vec<Glyph>>::new();
        for glyph in glyphs::clean(glyphs, &mut text) {
            by_angle.entry(glyph.angle).or_default().push(glyph);
        }
        let mut groups: Vec<_> = by_angle.into_values().collect();
        groups.sort_by_key(|group| Reverse(group.len()));
        Self::Drawn {
            directions: groups.iter().map(|glyphs| spans::build(glyphs, &text)).collect(),
            height,
        }
    }

    /// About how much memory the layout takes beside the text itself.
    pub fn overhead(&self) -> usize {
        match self {
            Self::Drawn { directions, .. } => {
                directions.iter().map(Vec::len).sum::<usize>() * size_of::<Span>()
            }
            Self::Recognized(text) => text.len(),
        }
    }
}

/// The whole document, a paragraph to a line.
pub fn text(mut pages: Vec<PageText>) -> MarkedText {
    margins::remove(&mut pages);
    let mut blocks = Vec::new();
    let mut first_blocks = Vec::new();
    for page in pages {
        first_blocks.push(blocks.len());
        match page {
            PageText::Drawn { directions, .. } => {
                for block in directions.into_iter().flat_map(columns::blocks) {
                    blocks.push(lines::from_spans(block));
                }
            }
            PageText::Recognized(text) => blocks.push(text.lines().map(Line::alone).collect()),
        }
    }
    let (text, starts) = paragraphs::join(&blocks);
    outline::mark(text, &blocks, &starts, &first_blocks)
}
