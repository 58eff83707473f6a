//! OpenDocument texts and presentations.

use super::package::Package;
use super::xml::{self, Step, end_line};
use super::{Article, InputFormat, Reader, Signature, has_password};
use crate::error::Result;

pub static ODT: InputFormat = InputFormat {
    name: "odt",
    endings: &["odt", "ott", "odp"],
    signature: Signature::Package(|package| {
        is_kind(package, "text") || is_kind(package, "presentation")
    }),
    reader: Reader::Document(|bytes, _| read(Package::of_bytes(bytes)?)),
};

/// Comments, deleted text, the numbers of notes, readings above words, and embedded data.
pub const HIDDEN: [&str; 6] =
    ["annotation", "tracked-changes", "note-citation", "ruby-text", "binary-data", "desc"];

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
    /// A frame may hold paragraphs within a paragraph.
    depth: usize,
}

impl Paragraphs {
    pub fn take(&mut self, step: &Step<'_>) {
        match step {
            Step::Start("p" | "h", _) => {
                end_line(&mut self.text);
                self.depth += 1;
            }
            Step::End("p" | "h") => {
                end_line(&mut self.text);
                self.depth = self.depth.saturating_sub(1);
            }
            Step::Start("s" | "tab", _) => self.text.push(' '),
            Step::Start("line-break", _) => end_line(&mut self.text),
            Step::Text(words) if self.depth > 0 => self.text.push_str(words),
            _ => {}
        }
    }
}

fn read(mut package: Package) -> Result<Article> {
    let content = content(&mut package)?;
    let mut article = xml::metadata(&package.optional_part("meta.xml")?);
    // A note stands in the middle of its sentence, so it is moved to the end.
    let (mut body, mut notes, mut open_notes) = (Paragraphs::default(), Paragraphs::default(), 0);
    let mut starts_with_title = false;
    xml::walk(&content, &HIDDEN, |step| {
        match &step {
            Step::Start("note", _) => open_notes += 1,
            Step::End("note") => open_notes -= 1,
            Step::Start(name @ ("p" | "h"), attributes) if body.text.is_empty() => {
                starts_with_title =
                    *name == "h" || attributes.get("style-name").is_some_and(|it| it == "Title");
            }
            _ => {}
        }
        (if open_notes > 0 { &mut notes } else { &mut body }).take(&step);
        Ok(())
    })?;
    if article.title.is_none() && starts_with_title {
        article.title = body.text.lines().next().map(String::from);
    }
    Ok(Article { text: body.text + &notes.text, ..article })
}
