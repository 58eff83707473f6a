//! XML as a stream of starts, texts and ends. Nothing recurses, and no entity is expanded.

use std::collections::HashSet;
use std::sync::LazyLock;

use quick_xml::events::{BytesStart, Event};
use quick_xml::name::QName;
use quick_xml::{Reader, XmlVersion};
use regex::Regex;
use scp_base::corpus::{Part, Structure};
use scp_base::error::Result;

use super::{FileText, damaged};

/// Names are without their prefix. An empty element has a start and an end too.
pub enum Step<'a> {
    Start(&'a str, Attributes<'a>),
    Text(&'a str),
    End(&'a str),
}

pub struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    pub fn get(&self, name: &str) -> Option<String> {
        self.find(|key| key.local_name().into_inner() == name)
    }

    /// For an element that has both `id` and `r:id`, this gives the second.
    pub fn get_prefixed(&self, name: &str) -> Option<String> {
        self.find(|key| key.prefix().is_some() && key.local_name().into_inner() == name)
    }

    /// For an element that has the same name with two prefixes.
    pub fn get_qualified(&self, name: &str) -> Option<String> {
        self.find(|key| key.into_inner() == name)
    }

    fn find(&self, is_wanted: impl Fn(QName<'_>) -> bool) -> Option<String> {
        let mut attributes = self.0.attributes();
        // The check for repeated names takes the square of their number.
        let found = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .find(|attribute| is_wanted(attribute.key))?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }

    /// An attribute that says how often something is repeated.
    pub fn count(&self, name: &str) -> usize {
        self.get(name).and_then(|count| count.parse().ok()).unwrap_or(1)
    }
}

/// The elements that are named in `hidden` are left out with all that they hold.
pub fn walk(
    xml: &str,
    hidden: &[&str],
    mut visit: impl FnMut(Step<'_>) -> Result<()>,
) -> Result<()> {
    walk_dyn(xml, hidden, &mut visit)
}

fn walk_dyn(
    xml: &str,
    hidden: &[&str],
    visit: &mut dyn FnMut(Step<'_>) -> Result<()>,
) -> Result<()> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0_usize;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) if hidden.contains(&tag.local_name().into_inner()) => {
                reader.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                visit(Step::Start(tag.local_name().into_inner(), Attributes(&tag)))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Step::End(tag.local_name().into_inner()))?;
            }
            Event::Text(text) => visit(Step::Text(&text))?,
            Event::CData(text) => visit(Step::Text(&text))?,
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => visit(Step::Text(character.encode_utf8(&mut [0; 4])))?,
                _ => {
                    visit(Step::Text(quick_xml::escape::resolve_xml_entity(&name).unwrap_or(" ")))?
                }
            },
            Event::Eof if depth > 0 => return Err(damaged("its XML ends too early")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The name of the first element without its prefix. The start of a document is enough.
pub fn root_name(xml: &str) -> Option<&str> {
    static ROOT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?s)\A(?:\s|<\?.*?\?>|<!--.*?-->)*<(?:[^\s<>:!?]+:)?([A-Za-z]+)[\s/>]")
            .unwrap()
    });
    Some(ROOT.captures(xml)?.get(1)?.as_str())
}

/// The title and the authors in Dublin Core, which all these formats use. Damage there loses no text.
pub fn metadata(xml: &str) -> FileText {
    /// What programs write where the user has said nothing.
    const PLACEHOLDERS: [&str; 7] = [
        "",
        "untitled",
        "unknown",
        "word document",
        "powerpoint presentation",
        "python-docx",
        "openpyxl",
    ];
    let mut file_text = FileText { structure: Structure::line_by_line(), ..FileText::default() };
    let mut text = String::new();
    let _ = walk(xml, &[], |step| {
        match step {
            Step::Start(..) => text.clear(),
            Step::Text(piece) => text.push_str(piece),
            Step::End(_)
                if PLACEHOLDERS
                    .iter()
                    .any(|placeholder| placeholder.eq_ignore_ascii_case(text.trim())) => {}
            Step::End("title") => {
                _ = file_text.metadata.title.get_or_insert_with(|| text.trim().to_owned())
            }
            Step::End("creator" | "initial-creator")
                if !file_text.metadata.authors.iter().any(|author| author == text.trim()) =>
            {
                file_text.metadata.authors.push(text.trim().to_owned());
            }
            Step::End(_) => {}
        }
        Ok(())
    });
    file_text
}

/// What a paragraph is, by the English name of its style in Word or LibreOffice.
pub fn part_for_style(name: &str) -> Option<Part> {
    let name = name.to_ascii_lowercase().replace("_20_", "").replace(' ', "");
    match &*name {
        "title" => Some(Part::Heading(1)),
        "quote" | "intensequote" | "quotations" | "blocktext" => Some(Part::Quotation),
        "code" | "sourcecode" | "htmlpreformatted" | "preformattedtext" => Some(Part::Code),
        _ => name.strip_prefix("heading")?.parse().ok().map(Part::Heading),
    }
}

/// Ends a paragraph, unless it is empty.
pub fn end_line(text: &mut String) {
    text.truncate(text.trim_end().len());
    if !text.is_empty() {
        text.push('\n');
    }
}

/// Each line that is not empty, where it first occurs.
pub fn distinct_lines(text: &str) -> String {
    let mut seen = HashSet::new();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && seen.insert(*line));
    lines.flat_map(|line| [line, "\n"]).collect()
}
