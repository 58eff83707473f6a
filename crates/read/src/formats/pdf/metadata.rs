//! The title and the authors, from the information dictionary or from XMP.

use hayro_syntax::Pdf;
use hayro_syntax::object::{Dict, Stream};
use scp_base::error::Result;

use super::streams::Budget;
use crate::formats::xml::{self, Step};

/// Real Dublin Core needs some tens of tags, so a property with more than this is ignored.
const MAX_XMP_TAGS: usize = 200;

/// What programs write when the user gave nothing, in lower case and without a number at the end.
#[rustfmt::skip]
const PLACEHOLDERS: &[&str] = &[
    "", "untitled", "untitled document", "no title", "title", "document", "unknown", "unspecified",
    "none", "null", "anonymous", "author", "user", "admin", "administrator", "owner", "slide",
    "book", "sheet", "presentation", "powerpoint presentation", "print", "scan", "scanned document",
    "about:blank", "microsoft office user", "windows user", "unbenannt", "sans titre", "sin título",
];
const PROGRAM_PREFIXES: &[&str] =
    &["microsoft word - ", "microsoft powerpoint - ", "microsoft excel - ", "file:", "c:\\", "/"];
#[rustfmt::skip]
const FILE_EXTENSIONS: &[&str] = &[
    "doc", "docx", "odt", "rtf", "txt", "pdf", "ps", "eps", "dvi", "tex", "indd", "qxd", "qxp", "fm",
    "ppt", "pptx", "xls", "xlsx", "htm", "html", "md", "tif", "tiff", "jpg", "png", "tmp", "cdr",
];
/// PDFDocEncoding from 0x80 to 0xa0. The rest is as in Latin-1.
const PDF_DOC_HIGH: &str = "•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž €";

pub fn title_and_authors(
    pdf: &Pdf,
    catalog: &Dict,
    budget: &Budget,
) -> Result<(Option<String>, Vec<String>)> {
    let info = pdf.metadata();
    let mut title = info.title.as_deref().and_then(|bytes| meaningful(&text_string(bytes)));
    // A comma may be within a name, as in "Doe, Jane", so only semicolons divide.
    let names = info.author.as_deref().map(text_string).unwrap_or_default();
    let mut authors: Vec<_> = names.split(';').filter_map(meaningful).collect();
    if (title.is_none() || authors.is_empty())
        && let Some(stream) = catalog.get::<Stream>("Metadata")
    {
        let data = budget.decode(&stream)?.data;
        let xmp = String::from_utf8_lossy(&data);
        title = title.or_else(|| xmp_items(&xmp, "title")?.into_iter().next());
        if authors.is_empty() {
            authors = xmp_items(&xmp, "creator").unwrap_or_default();
        }
    }
    Ok((title, authors))
}

/// Parses only the one property, since the rest of a packet is often large or malformed.
fn xmp_items(xmp: &str, property: &str) -> Option<Vec<String>> {
    let close = format!("</dc:{property}>");
    let rest = &xmp[xmp.find(&format!("<dc:{property}"))?..];
    let element = &rest[..rest.find(&close)? + close.len()];
    if element.matches('<').count() > MAX_XMP_TAGS {
        return None;
    }
    let mut items = Vec::new();
    let mut text = String::new();
    let walked = xml::walk(element, &[], |step| {
        match step {
            Step::Text(piece) => text.push_str(piece),
            Step::Start(..) | Step::End(_) => items.extend(meaningful(&std::mem::take(&mut text))),
        }
        Ok(())
    });
    walked.is_ok().then_some(items)
}

fn meaningful(value: &str) -> Option<String> {
    let words = value.split(|c: char| c.is_whitespace() || c.is_control());
    let value = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let lower = value.to_lowercase();
    let stem = lower.trim_matches(|c: char| c.is_ascii_digit() || " -_()".contains(c));
    let is_number = value.chars().all(|c| c.is_ascii_digit()) && !value.is_empty();
    let is_junk = PLACEHOLDERS.contains(&stem) && !is_number
        || PROGRAM_PREFIXES.iter().any(|prefix| lower.starts_with(prefix))
        || lower.rsplit_once('.').is_some_and(|(_, end)| FILE_EXTENSIONS.contains(&end));
    (!is_junk).then_some(value)
}

/// Decodes a string that is outside the page's fonts.
pub fn text_string(bytes: &[u8]) -> String {
    let utf16 = |body: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = body.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16_lossy(&units)
    };
    match bytes {
        [0xfe, 0xff, body @ ..] => utf16(body, u16::from_be_bytes),
        [0xff, 0xfe, body @ ..] => utf16(body, u16::from_le_bytes),
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.trim_start_matches('\u{feff}').to_owned(),
            Err(_) => bytes.iter().map(|&byte| pdf_doc_char(byte)).collect(),
        },
    }
}

fn pdf_doc_char(byte: u8) -> char {
    let high = byte.checked_sub(0x80).and_then(|at| PDF_DOC_HIGH.chars().nth(at.into()));
    high.unwrap_or(char::from(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn placeholders_and_file_names_are_not_titles() {
        for junk in ["", " ", "Untitled-1", "(anonymous)", "Microsoft Word - x.doc", "paper.dvi"] {
            assert_eq!(meaningful(junk), None, "{junk}");
        }
        for title in ["1984", "Learning Node.js", "Untitled Works of Art"] {
            assert_eq!(meaningful(title).as_deref(), Some(title));
        }
    }

    #[test]
    fn strings_come_in_three_encodings() {
        assert_eq!(text_string(b"\xfe\xff\x04\x16"), "Ж");
        assert_eq!(text_string("é".as_bytes()), "é");
        assert_eq!(text_string(b"caf\xe9 \x84 \xa0"), "café — €");
    }

    #[test]
    fn xmp_lists_its_items() {
        let xmp = "<dc:creator><rdf:Seq> <rdf:li>A &amp; B</rdf:li><rdf:li>C</rdf:li></rdf:Seq>\
                   </dc:creator>";
        assert_eq!(xmp_items(xmp, "creator").unwrap(), ["A & B", "C"]);
    }
}
