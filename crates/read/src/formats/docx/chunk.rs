//! A file in another format within a Word file (`altChunk`). Report generators write these.

use scp_base::error::{Error, Result};
use scp_base::files::{decode_html, is_binary};

use super::paragraphs::{self, Paragraphs};
use crate::formats::mime;
use crate::formats::{FileText, ending, rtf, xml};
use crate::html::{Markup, dom, flatten, into_paragraphs};

/// Generators often give a wrong `content_type`, so the content goes first.
pub fn read(bytes: &[u8], name: &str, content_type: Option<&str>) -> Result<FileText> {
    if rtf::starts(bytes) {
        return rtf::read(bytes);
    }
    if let Some(body) = mime::body(bytes) {
        return Ok(if body.is_html { whole_text(&body.text)? } else { lines(&body.text) }.into());
    }
    let text = decode_html(bytes, None);
    if is_binary(&text.as_bytes()[..text.len().min(512)]) {
        return Err(Error::data("it is not HTML, MHT, RTF, DOCX or text"));
    }
    if matches!(xml::root_name(&text), Some("document" | "wordDocument" | "package")) {
        return word_xml(&text);
    }
    let ending = ending(name.as_ref());
    let is_html = match content_type {
        Some("text/plain") => false,
        Some("text/html" | "application/xhtml+xml") => true,
        _ => ending.contains("htm") || ending != "txt" && text.trim_start().starts_with('<'),
    };
    Ok(if is_html { whole_text(&text)? } else { lines(&text) }.into())
}

fn lines(text: &str) -> String {
    text.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).collect::<Vec<_>>().join("\n")
}

/// Word shows all of a page, and not only its main part.
fn whole_text(html: &str) -> Result<String> {
    struct AnyPage;
    impl Markup for AnyPage {}
    dom::check_size(html)?;
    let page = dom::parse_any(html)?;
    let segments = flatten(page.root_element(), &AnyPage, |element, _| !dom::is_non_text(element));
    Ok(into_paragraphs(segments, &AnyPage).join("\n"))
}

/// A Word document that is one XML file.
fn word_xml(source: &str) -> Result<FileText> {
    let hidden =
        [&paragraphs::HIDDEN[..], &["hdr", "ftr", "comments", "glossaryDocument"]].concat();
    let mut file_text = FileText::default();
    let mut paragraphs = Paragraphs::default();
    xml::walk(source, &hidden, |step| {
        paragraphs.take(&step, &mut file_text);
        Ok(())
    })?;
    Ok(file_text)
}
