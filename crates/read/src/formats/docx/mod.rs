//! Word and PowerPoint files, as they read with all tracked changes accepted.

mod chart;
mod chunk;
mod paragraphs;
mod styles;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use paragraphs::{Inclusion, Paragraphs};
use scp_base::corpus::Part;
use scp_base::error::Result;
use styles::Styles;

use super::package::{ContentTypes, Package};
use super::xml::{self, Step, end_line};
use super::{FileText, InputFormat, Reader, Signature, damaged};

pub static DOCX: InputFormat = InputFormat {
    name: "docx",
    endings: &["docx", "docm", "dotx"],
    signature: Signature::Package(|package| document_part(package).is_some()),
    reader: Reader::Document(|bytes, _| read_document(&mut Package::from_bytes(bytes)?, 0)),
};
pub static PPTX: InputFormat = InputFormat {
    name: "pptx",
    endings: &["pptx"],
    signature: Signature::Package(|package| presentation_part(package).is_some()),
    reader: Reader::Document(|bytes, _| read_slides(&mut Package::from_bytes(bytes)?)),
};

/// How deep parts and whole documents may lie within each other.
const MAX_DEPTH: usize = 8;

fn document_part(package: &Package) -> Option<String> {
    // Word for the web numbers the part.
    let usual = ["word/document.xml", "word/document2.xml", "word/document22.xml"];
    package.main_part("document", &usual)
}

fn presentation_part(package: &Package) -> Option<String> {
    package.main_part("presentation", &["ppt/presentation.xml"])
}

/// `depth` is 0 unless the document lies within another.
fn read_document(package: &mut Package, depth: usize) -> Result<FileText> {
    let main = document_part(package).ok_or_else(|| damaged("it is not a Word file"))?;
    let mut reader = PartReader::new(package, depth)?;
    reader.styles = Styles::read(reader.package, &main).into();
    reader.append(&main, Inclusion::Paragraphs)?;
    for kind in ["footnotes", "endnotes"] {
        let usual = format!("word/{kind}.xml");
        let notes = reader.package.related_part(&main, kind)?.unwrap_or(usual);
        if reader.package.has(&notes) {
            reader.append(&notes, Inclusion::Paragraphs)?;
        }
    }
    Ok(reader.file_text)
}

/// Each slide is followed by its notes.
fn read_slides(package: &mut Package) -> Result<FileText> {
    let main = presentation_part(package).ok_or_else(|| damaged("it is not a PowerPoint file"))?;
    let mut reader = PartReader::new(package, 0)?;
    let mut slides = reader.listed_slides(&main)?;
    if slides.is_empty() {
        slides = numbered_parts(reader.package, "ppt/slides/slide");
        // These are read last, unless a slide names them.
        slides.extend(numbered_parts(reader.package, "ppt/notesSlides/notesSlide"));
    }
    for (number, slide) in (1..).zip(slides) {
        if !slide.contains("notesSlide") {
            let start = reader.file_text.text.len();
            reader.file_text.structure.add(Part::Slide(number), start..start);
        }
        reader.append(&slide, Inclusion::Paragraphs)?;
        if let Some(notes) = reader.package.related_part(&slide, "notesSlide")? {
            reader.append(&notes, Inclusion::Paragraphs)?;
        }
    }
    Ok(reader.file_text)
}

/// The parts whose name is `prefix` and a number, in the order of the numbers.
fn numbered_parts(package: &Package, prefix: &str) -> Vec<String> {
    let number = |name: &str| name.strip_prefix(prefix)?.strip_suffix(".xml")?.parse::<u32>().ok();
    let mut names = package.names();
    names.retain(|name| number(name).is_some());
    names.sort_by_key(|name| number(name));
    names
}

/// Gathers the text of parts, and of the parts that they include.
struct PartReader<'a> {
    package: &'a mut Package,
    content_types: ContentTypes,
    file_text: FileText,
    styles: Rc<Styles>,
    /// Each part is read once, so parts that include each other come to an end.
    seen: HashSet<String>,
    depth: usize,
}

impl<'a> PartReader<'a> {
    fn new(package: &'a mut Package, depth: usize) -> Result<Self> {
        let properties = package.related_part("", "core-properties").unwrap_or_default();
        let properties = properties.as_deref().unwrap_or("docProps/core.xml");
        let file_text = xml::metadata(&package.optional_part(properties)?);
        let content_types = package.content_types()?;
        Ok(Self {
            package,
            content_types,
            file_text,
            styles: Rc::default(),
            seen: HashSet::new(),
            depth,
        })
    }

    /// The names of the parts that `source` refers to, by the id of the reference.
    fn targets(&mut self, source: &str) -> Result<HashMap<String, String>> {
        let relationships = self.package.relationships(source)?.into_iter();
        Ok(relationships.map(|relationship| (relationship.id, relationship.target)).collect())
    }

    /// The slides in the order in which they are shown. Their names keep the order of creation.
    fn listed_slides(&mut self, presentation: &str) -> Result<Vec<String>> {
        let targets = self.targets(presentation)?;
        let mut slides = Vec::new();
        xml::walk(&self.package.part(presentation)?, &["extLst"], |step| {
            if let Step::Start("sldId", slide) = step
                && let Some(id) = slide.get_prefixed("id")
            {
                slides.push(targets.get(&id).cloned().unwrap_or(id));
            }
            Ok(())
        })?;
        Ok(slides)
    }

    /// Adds the text of the part `name`.
    fn append(&mut self, name: &str, inclusion: Inclusion) -> Result<()> {
        if !self.seen.insert(name.to_lowercase()) {
            return Ok(());
        }
        if !self.package.has(name) {
            self.file_text.notes.push(format!("the part {name:?} is missing"));
            return Ok(());
        }
        if self.depth >= MAX_DEPTH {
            self.file_text.notes.push(format!("the part {name:?} is nested too deep to be read"));
            return Ok(());
        }
        end_line(&mut self.file_text.text);
        let is_included = self.depth > 0;
        self.depth += 1;
        let result = match inclusion {
            Inclusion::Paragraphs => self.append_paragraphs(name),
            Inclusion::Chart => self.append_chart(name),
            Inclusion::Chunk => self.append_chunk(name),
        };
        self.depth -= 1;
        end_line(&mut self.file_text.text);
        match result {
            // The text around an included part is still of use.
            Err(error) if is_included => {
                self.file_text.notes.push(format!("the part {name:?} cannot be read: {error}"));
                Ok(())
            }
            result => result,
        }
    }

    fn append_paragraphs(&mut self, name: &str) -> Result<()> {
        let targets = self.targets(name)?;
        let mut paragraphs = Paragraphs::new(Rc::clone(&self.styles));
        xml::walk(&self.package.part(name)?, &paragraphs::HIDDEN, |step| {
            match paragraphs.take(&step, &mut self.file_text) {
                Some((inclusion, id)) => self.append(targets.get(&id).unwrap_or(&id), inclusion),
                None => Ok(()),
            }
        })
    }

    fn append_chart(&mut self, name: &str) -> Result<()> {
        self.file_text.text += &chart::labels(&self.package.part(name)?)?;
        match self.package.related_part(name, "chartUserShapes")? {
            Some(shapes) => self.append(&shapes, Inclusion::Paragraphs),
            None => Ok(()),
        }
    }

    fn append_chunk(&mut self, name: &str) -> Result<()> {
        let mut bytes = Vec::new();
        self.package.copy(name, &mut bytes)?;
        let chunk = if bytes.starts_with(b"PK\x03\x04") {
            let depth = self.depth;
            self.package.read_nested(bytes, |nested| read_document(nested, depth))?
        } else {
            chunk::read(&bytes, name, self.content_types.get(name))?
        };
        self.file_text.append(chunk);
        Ok(())
    }
}
