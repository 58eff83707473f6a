//! Finds the pages, the headings and the tables in the joined text.

use std::collections::BTreeMap;

use scp_base::corpus::{MarkedText, Part, Structure};

use super::lines::Line;

/// A heading's letters are larger than the usual ones by this factor, and a title's by the next.
const HEADING_SIZE: f32 = 1.15;
const TITLE_SIZE: f32 = 1.6;
const MAX_HEADING_BYTES: usize = 160;

/// `starts` has the offset of each line of the `blocks`, and `first_blocks` the first block of each page.
pub fn mark(
    text: String,
    blocks: &[Vec<Line>],
    starts: &[usize],
    first_blocks: &[usize],
) -> MarkedText {
    let mut structure = Structure::line_by_line();
    let usual = usual_size(blocks);
    for (line, &start) in blocks.iter().flatten().zip(starts) {
        let start = text.floor_char_boundary(start);
        let is_large = line.size > HEADING_SIZE * usual;
        if !(is_large || line.has_cells && line.size > 0.0)
            || start > 0 && !text[..start].ends_with('\n')
        {
            continue;
        }
        let paragraph = text[start..].lines().next().unwrap_or_default();
        let range = start..start + paragraph.len();
        if !is_large {
            structure.extend(Part::Table, range);
        } else if paragraph.len() <= MAX_HEADING_BYTES
            && paragraph.chars().filter(|c| c.is_alphabetic()).count() > 1
        {
            structure.add(Part::Heading(if line.size > TITLE_SIZE * usual { 1 } else { 2 }), range);
        }
    }
    let mut lines_before = 0;
    let mut counted = 0;
    for (number, &first) in (1..).zip(first_blocks) {
        lines_before += blocks[counted..first].iter().map(Vec::len).sum::<usize>();
        counted = first;
        let start = starts.get(lines_before).copied().unwrap_or(text.len());
        structure.add(Part::Page(number), start..start);
    }
    structure.fit(&text);
    MarkedText { text, structure }
}

/// The size, to half a point, that most of the text has.
fn usual_size(blocks: &[Vec<Line>]) -> f32 {
    let mut bytes = BTreeMap::<u32, usize>::new();
    for line in blocks.iter().flatten().filter(|line| line.size > 0.0) {
        *bytes.entry((2.0 * line.size).round() as u32).or_default() += line.text.len();
    }
    bytes
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(f32::MAX, |(size, _)| size as f32 / 2.0)
}
