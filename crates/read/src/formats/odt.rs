//! OpenDocument texts and presentations.

use std::collections::HashSet;

use scp_base::corpus::{Part, Structure};
use scp_base::error::Result;

use super::package::{Package, resolve};
use super::xml::{self, Step, distinct_lines, end_line, part_for_style};
use super::{FileText, InputFormat, Reader, Signature, has_password};

pub static ODT: InputFormat = InputFormat {
    name: "odt",
    endings: &["odt", "ott", "odp"],
    signature: Signature::Package(|package| {
        is_kind(package, "text") || is_kind(package, "presentation")
    }),
    reader: Reader::Document(|bytes, _| read(Package::from_bytes(bytes)?)),
};

/// Comments, deleted text, the numbers of notes and headings, readings above words, embedded
/// data and scripts.
pub const HIDDEN: [&str; 7] = [
    "annotation",
    "tracked-changes",
    "note-citation",
    "number",
    "ruby-text",
    "binary-data",
    "script",
];
/// What may be drawn within a paragraph or a cell.
pub const SHAPES: [&str; 17] = [
    "frame",
    "custom-shape",
    "g",
    "rect",
    "line",
    "polyline",
    "polygon",
    "regular-polygon",
    "path",
    "circle",
    "ellipse",
    "connector",
    "caption",
    "measure",
    "control",
    "scene",
    "page-thumbnail",
];

pub fn is_kind(package: &Package, kind: &str) -> bool {
    let found = package.media_type().strip_prefix("application/vnd.oasis.opendocument.");
    found.is_some_and(|found| found.starts_with(kind))
}

pub fn content(package: &mut Package) -> Result<String> {
    if package.optional_part("META-INF/manifest.xml")?.contains("encryption-data") {
        return Err(has_password());
    }
    package.part("content.xml")
}

/// Gathers paragraphs, a line each.
#[derive(Default)]
pub struct Paragraphs {
    pub text: String,
    /// For each open paragraph or shape, whether it is a paragraph. Text directly within a shape,
    /// such as its title and description, is not shown.
    open: Vec<bool>,
    /// Whether a shape stands between the last text and the next.
    follows_shape: bool,
}

impl Paragraphs {
    pub fn take(&mut self, step: &Step<'_>) {
        match step {
            Step::Start("p" | "h", _) => {
                end_line(&mut self.text);
                self.open.push(true);
            }
            Step::End("p" | "h") => {
                end_line(&mut self.text);
                self.open.pop();
            }
            Step::Start("s" | "tab", _) => self.text.push(' '),
            Step::Start("line-break", _) => end_line(&mut self.text),
            Step::Start(name, shape) if SHAPES.contains(name) => {
                // A shape that floats may have its anchor within a word.
                self.follows_shape |= shape.get("anchor-type").is_none_or(|to| to == "as-char");
                self.open.push(false);
            }
            Step::End(name) if SHAPES.contains(name) => _ = self.open.pop(),
            Step::Text(words) if self.open.last() == Some(&true) => {
                if std::mem::take(&mut self.follows_shape)
                    && self.text.ends_with(|last: char| !last.is_whitespace())
                    && words.starts_with(char::is_alphanumeric)
                {
                    self.text.push(' ');
                }
                self.text.push_str(words);
            }
            _ => {}
        }
    }
}

/// The words of an embedded chart or other document, without its numbers.
fn object_text(content: &str) -> Result<String> {
    let mut paragraphs = Paragraphs::default();
    let mut is_number = false;
    let mut is_chart = false;
    xml::walk(content, &HIDDEN, |step| {
        match &step {
            Step::Start("chart", _) => is_chart = true,
            Step::Start("table-cell", cell) => is_number = is_chart && cell.get("value").is_some(),
            Step::End("table-cell") => is_number = false,
            _ if is_number => {}
            step => paragraphs.take(step),
        }
        Ok(())
    })?;
    Ok(if is_chart { distinct_lines(&paragraphs.text) } else { paragraphs.text })
}

/// Finds the slides, headings, quotations, code and tables.
#[derive(Default)]
struct Outline {
    structure: Structure,
    slides: u32,
    open_tables: usize,
    is_slide_title: bool,
    /// What the paragraph is, and where it starts in the text.
    paragraph: Option<(Part, usize)>,
}

impl Outline {
    /// `text` has taken this step already.
    fn take(&mut self, step: &Step<'_>, text: &str) {
        let at = text.len();
        match step {
            Step::Start("page", _) => {
                self.slides += 1;
                self.structure.add(Part::Slide(self.slides), at..at);
            }
            Step::Start("frame", frame) => {
                self.is_slide_title = frame.get("class").is_some_and(|class| class == "title")
            }
            Step::End("frame") => self.is_slide_title = false,
            Step::Start("table", _) => self.open_tables += 1,
            Step::End("table") => self.open_tables = self.open_tables.saturating_sub(1),
            Step::Start("h", heading) => {
                let level = heading.get("outline-level").and_then(|level| level.parse().ok());
                self.paragraph = Some((Part::Heading(level.unwrap_or(1)), at));
            }
            Step::Start("p", _) if self.is_slide_title => {
                self.paragraph = Some((Part::Heading(1), at))
            }
            Step::Start("p", _) if self.open_tables > 0 => self.paragraph = Some((Part::Table, at)),
            Step::Start("p", paragraph) => {
                let part = paragraph.get("style-name").and_then(|name| part_for_style(&name));
                self.paragraph = part.map(|part| (part, at));
            }
            Step::End("p" | "h") => {
                if let Some((part, start)) = self.paragraph.take().filter(|(_, start)| *start < at)
                {
                    self.structure.extend(part, start..text.trim_end().len());
                }
            }
            _ => {}
        }
    }
}

fn read(mut package: Package) -> Result<FileText> {
    let content = content(&mut package)?;
    let mut file_text = xml::metadata(&package.optional_part("meta.xml")?);
    // A note stands in the middle of its sentence, so it is moved to the end.
    let mut body = Paragraphs::default();
    let mut notes = Paragraphs::default();
    let mut outline = Outline::default();
    let mut open_notes = 0;
    let mut starts_with_title = false;
    let mut objects = HashSet::new();
    // A merged cell may cover old text, and the number of a slide is only a placeholder.
    let mut hidden = [&HIDDEN[..], &["covered-table-cell"]].concat();
    if is_kind(&package, "presentation") {
        hidden.push("page-number");
    }
    xml::walk(&content, &hidden, |step| {
        match &step {
            Step::Start("object", object) => {
                let name = resolve("", &object.get("href").unwrap_or_default()) + "/content.xml";
                if !name.starts_with('/') && objects.insert(name.clone()) {
                    match package.optional_part(&name).and_then(|part| object_text(&part)) {
                        Ok(text) if text.is_empty() => {}
                        Ok(text) => {
                            end_line(&mut body.text);
                            body.text += &text;
                        }
                        Err(error) => {
                            file_text
                                .notes
                                .push(format!("the part {name:?} cannot be read: {error}"));
                        }
                    }
                }
            }
            Step::Start("note", _) => open_notes += 1,
            Step::End("note") => open_notes -= 1,
            Step::Start(name @ ("p" | "h"), attributes) if body.text.is_empty() => {
                starts_with_title = *name == "h"
                    || attributes.get("style-name").is_some_and(|style| style == "Title");
            }
            _ => {}
        }
        if open_notes > 0 {
            notes.take(&step);
        } else {
            body.take(&step);
            outline.take(&step, &body.text);
        }
        Ok(())
    })?;
    if file_text.metadata.title.is_none() && starts_with_title {
        file_text.metadata.title = body.text.lines().next().map(String::from);
    }
    file_text.structure.append(outline.structure, 0);
    Ok(FileText { text: body.text + &notes.text, ..file_text })
}
