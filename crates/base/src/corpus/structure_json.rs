//! A structure as scripts get it: a list of objects whose offsets count characters.

use serde::{Deserialize, Serialize};

use super::structure::{Mark, Part, Structure};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Span {
    kind: Kind,
    start: usize,
    end: usize,
    /// The level of a heading.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    level: Option<u8>,
    /// The number of a page, a slide or a footnote.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    number: Option<u32>,
    /// Where a link leads.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    target: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Page,
    Slide,
    Heading,
    Paragraph,
    Quotation,
    Code,
    Table,
    Footnote,
    Link,
}

impl Part {
    /// `None` for a line, which is no part of the text.
    pub fn kind(&self) -> Option<Kind> {
        Some(match self {
            Self::Page(_) => Kind::Page,
            Self::Slide(_) => Kind::Slide,
            Self::Line(_) => return None,
            Self::Heading(_) => Kind::Heading,
            Self::Paragraph => Kind::Paragraph,
            Self::Quotation => Kind::Quotation,
            Self::Code => Kind::Code,
            Self::Table => Kind::Table,
            Self::Footnote(_) => Kind::Footnote,
            Self::Link(_) => Kind::Link,
        })
    }
}

impl Structure {
    /// Its marks as spans of `text`. A page ends where the next one starts.
    pub fn to_spans(&self, text: &str) -> Vec<Span> {
        let mut spans = Vec::new();
        let mut page_end = text.len();
        for Mark(part, range) in self.marks.iter().rev() {
            let Some(kind) = part.kind() else { continue };
            let mut span = Span {
                kind,
                start: range.start,
                end: range.end,
                level: None,
                number: None,
                target: None,
            };
            match part {
                Part::Page(number) | Part::Slide(number) => {
                    span.number = Some(*number);
                    span.end = std::mem::replace(&mut page_end, range.start);
                }
                Part::Footnote(number) => span.number = Some(*number),
                Part::Heading(level) => span.level = Some(*level),
                Part::Link(target) => span.target = Some(target.clone()),
                _ => {}
            }
            spans.push(span);
        }
        spans.reverse();
        let mut bytes = 0;
        let mut characters = 0;
        convert_offsets(&mut spans, text, |offset| {
            characters += text[bytes..offset].chars().count();
            bytes = offset;
            characters
        });
        spans
    }

    /// The inverse of [`Structure::to_spans`]. Offsets past the end of `text` are moved to its end.
    pub fn from_spans(mut spans: Vec<Span>, text: &str) -> Self {
        let mut rest = text.chars();
        let mut characters = 0;
        convert_offsets(&mut spans, text, |offset| {
            // Unlike a loop, `nth` skips many characters at a time.
            if offset > characters {
                rest.nth(offset - characters - 1);
            }
            characters = offset;
            text.len() - rest.as_str().len()
        });
        let is_one_line =
            |span: &Span| !text.get(span.start..span.end).is_some_and(|own| own.contains('\n'));
        let mut paragraphs = spans.iter().filter(|span| span.kind == Kind::Paragraph).peekable();
        let has_line_paragraphs = paragraphs.peek().is_some() && paragraphs.all(is_one_line);
        let mut structure = Self { marks: Vec::new(), has_line_paragraphs };
        for Span { kind, start, end, level, number, target } in spans {
            let number = number.unwrap_or(1);
            match kind {
                Kind::Page => structure.add(Part::Page(number), start..start),
                Kind::Slide => structure.add(Part::Slide(number), start..start),
                Kind::Heading => structure.add(Part::Heading(level.unwrap_or(1)), start..end),
                Kind::Paragraph => {}
                Kind::Quotation => structure.add(Part::Quotation, start..end),
                Kind::Code => structure.add(Part::Code, start..end),
                Kind::Table => structure.add(Part::Table, start..end),
                Kind::Footnote => structure.add(Part::Footnote(number), start..start),
                Kind::Link => structure.add(Part::Link(target.unwrap_or_default()), start..end),
            }
        }
        structure.fit(text);
        structure
    }
}

/// `convert` gets the offsets in rising order. In ASCII, bytes and characters are the same.
fn convert_offsets(spans: &mut [Span], text: &str, mut convert: impl FnMut(usize) -> usize) {
    if spans.is_empty() || text.is_ascii() {
        return;
    }
    let mut offsets: Vec<_> =
        spans.iter_mut().flat_map(|span| [&mut span.start, &mut span.end]).collect();
    offsets.sort_unstable();
    for offset in offsets {
        *offset = convert(*offset);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn spans_count_characters_and_come_back_as_they_were() {
        let text = "Été\n水 tank";
        let mut structure = Structure::default();
        structure.add(Part::Page(1), 0..0);
        structure.add(Part::Heading(2), 0..5);
        structure.add(Part::Page(2), 6..6);
        structure.add(Part::Link("tank".into()), 10..14);
        let spans = structure.to_spans(text);
        assert_eq!(
            json!(spans),
            json!([
                {"kind": "page", "start": 0, "end": 4, "number": 1},
                {"kind": "heading", "start": 0, "end": 3, "level": 2},
                {"kind": "page", "start": 4, "end": 10, "number": 2},
                {"kind": "link", "start": 6, "end": 10, "target": "tank"},
            ])
        );
        assert_eq!(Structure::from_spans(spans.clone(), text), structure);
        assert!(Structure::from_spans(spans, "é").marks.iter().all(|mark| mark.1.end <= 2));
    }
}
