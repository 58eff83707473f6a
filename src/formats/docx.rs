//! Word and PowerPoint files, as they read with all tracked changes accepted.

use super::package::Package;
use super::xml::{self, Step, end_line};
use super::{Article, InputFormat, Reader, Signature, damaged};
use crate::error::Result;

pub static DOCX: InputFormat = InputFormat {
    name: "docx",
    endings: &["docx", "docm", "dotx"],
    signature: Signature::Package(|package| main_part(package).is_some()),
    reader: Reader::Document(|bytes, _| read_document(Package::of_bytes(bytes)?)),
};
pub static PPTX: InputFormat = InputFormat {
    name: "pptx",
    endings: &["pptx"],
    signature: Signature::Package(|package| package.has("ppt/presentation.xml")),
    reader: Reader::Document(|bytes, _| read_slides(Package::of_bytes(bytes)?)),
};

/// Deleted and moved text, the second copy of a text box, readings above words, tab stops, and
/// the slide's number.
const HIDDEN: [&str; 6] = ["del", "moveFrom", "Fallback", "rt", "tabs", "fld"];

/// Word for the web numbers it.
fn main_part(package: &Package) -> Option<&'static str> {
    ["word/document.xml", "word/document2.xml", "word/document22.xml"]
        .into_iter()
        .find(|name| package.has(name))
}

fn read_document(mut package: Package) -> Result<Article> {
    let mut article = xml::metadata(&package.optional_part("docProps/core.xml")?);
    let main = main_part(&package).ok_or_else(|| damaged("it is not a Word file"))?;
    append(&package.part(main)?, &mut article)?;
    for notes in ["word/footnotes.xml", "word/endnotes.xml"] {
        append(&package.optional_part(notes)?, &mut article)?;
    }
    Ok(article)
}

fn read_slides(mut package: Package) -> Result<Article> {
    let mut article = xml::metadata(&package.optional_part("docProps/core.xml")?);
    let number =
        |name: &str, prefix| name.strip_prefix(prefix)?.strip_suffix(".xml")?.parse::<u32>().ok();
    let mut parts = Vec::new();
    for name in package.names() {
        let slide = number(&name, "ppt/slides/slide").map(|number| (false, number));
        let notes = number(&name, "ppt/notesSlides/notesSlide").map(|number| (true, number));
        parts.extend(slide.or(notes).map(|place| (place, name)));
    }
    parts.sort();
    for (_, name) in parts {
        append(&package.part(&name)?, &mut article)?;
    }
    Ok(article)
}

/// Adds a part's text, a paragraph a line. One in the style of a title stands in for a missing title.
fn append(part: &str, article: &mut Article) -> Result<()> {
    let Article { text, title, .. } = article;
    let (mut is_in_text, mut title_start) = (false, None);
    xml::walk(part, &HIDDEN, |step| {
        match step {
            Step::Start("t", _) => is_in_text = true,
            Step::End("t") => is_in_text = false,
            Step::Text(words) if is_in_text => text.push_str(words),
            Step::Start("tab" | "ptab", _) => text.push(' '),
            Step::Start("noBreakHyphen", _) => text.push('-'),
            Step::Start("br" | "cr" | "p", _) => end_line(text),
            Step::Start("pStyle", style) => {
                let is_title =
                    |style: String| style == "Title" || style == "Heading1" && text.is_empty();
                title_start = style.get("val").is_some_and(is_title).then_some(text.len());
            }
            Step::End("p") => {
                if let Some(line) = title_start.take().and_then(|start| text.get(start..))
                    && !line.trim().is_empty()
                {
                    title.get_or_insert_with(|| line.trim().replace('\n', " "));
                }
                end_line(text);
            }
            _ => {}
        }
        Ok(())
    })
}
