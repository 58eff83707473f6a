//! Plain text.

use scp_base::corpus::{Part, Structure};

use super::{FileText, InputFormat, Reader, Signature, headers};

pub static TEXT: InputFormat = InputFormat {
    name: "text",
    endings: &["txt", "text", "rst", "adoc", "org", "tex"],
    signature: Signature::None,
    reader: Reader::Text(|text, _| Ok(read(text))),
};

/// The text as it stands. A form feed ends a page, as in what `pdftotext` writes.
pub fn read(text: String) -> FileText {
    let mut structure = Structure::default();
    structure.add(Part::Line(1), 0..0);
    let mut page_starts = memchr::memchr_iter(b'\x0c', text.as_bytes()).map(|at| at + 1).peekable();
    if page_starts.peek().is_some() {
        for (number, start) in (1..).zip([0].into_iter().chain(page_starts)) {
            if start < text.len() {
                structure.add(Part::Page(number), start..start);
            }
        }
    }
    FileText { metadata: headers::read(&text).unwrap_or_default(), structure, ..text.into() }
}
