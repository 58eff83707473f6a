//! The page, the heading and the line of a place in a text.

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize};

use super::structure::{LineCursor, Mark, Part, Structure};

/// A longer heading is cut.
const HEADING_BYTES: usize = 200;

/// Each is `None` where it does not apply.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Place {
    /// The page or the slide, from 1.
    pub page: Option<u32>,
    pub is_slide: bool,
    /// The nearest heading at or above it.
    pub heading: Option<String>,
    /// The line of the file, from 1.
    pub line: Option<u32>,
}

impl Place {
    /// Adds its fields to a JSON object.
    pub fn serialize_into<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("page", &self.page)?;
        map.serialize_entry("heading", &self.heading)?;
        map.serialize_entry("line", &self.line)
    }
}

/// As much of a structure as it takes to name any place. The index holds these as they are.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Places {
    /// Pages, slides and lines.
    marks: Vec<Mark>,
    /// Where each heading starts, and its words.
    headings: Vec<(usize, String)>,
}

impl Places {
    pub fn new(structure: &Structure, text: &str) -> Self {
        let mut places = Self::default();
        for mark @ Mark(part, range) in &structure.marks {
            match part {
                Part::Page(_) | Part::Slide(_) | Part::Line(_) => places.marks.push(mark.clone()),
                Part::Heading(_) => places.add_heading(range.start, &text[range.clone()]),
                _ => {}
            }
        }
        places
    }

    /// A heading need not stand in the text: the name of a field may be one.
    pub fn add_heading(&mut self, start: usize, heading: &str) {
        let heading = heading_text(&heading[..heading.floor_char_boundary(HEADING_BYTES)]);
        if !heading.is_empty() {
            let at = self.headings.partition_point(|&(earlier, _)| earlier < start);
            self.headings.insert(at, (start, heading));
        }
    }

    pub fn find(&self, text: &str, offset: usize) -> Place {
        self.cursor(text)(offset)
    }

    /// [`Places::find`] for offsets that ascend, in one pass over the text.
    pub fn cursor<'a>(&'a self, text: &'a str) -> impl FnMut(usize) -> Place + 'a {
        let mut marks = self.marks.iter().peekable();
        let mut lines = LineCursor::new(&self.marks);
        let mut page = None;
        let mut slide_start = None;
        move |offset| {
            while let Some(Mark(part, range)) = marks.next_if(|Mark(_, own)| own.start <= offset) {
                if let Part::Page(number) | Part::Slide(number) = *part {
                    page = Some(number);
                    slide_start = matches!(part, Part::Slide(_)).then_some(range.start);
                }
            }
            let above =
                &self.headings[..self.headings.partition_point(|&(start, _)| start <= offset)];
            // A slide's title says nothing about the next slide.
            let heading = above.last().filter(|(start, _)| *start >= slide_start.unwrap_or(0));
            Place {
                page,
                is_slide: slide_start.is_some(),
                heading: heading.map(|(_, heading)| heading.clone()),
                line: lines.line_at(text, offset),
            }
        }
    }
}

/// A heading on one line, without the colon that parts it from its text.
pub fn heading_text(heading: &str) -> String {
    let words: Vec<_> =
        heading.trim_end().trim_end_matches([':', '：']).split_whitespace().collect();
    words.join(" ")
}
