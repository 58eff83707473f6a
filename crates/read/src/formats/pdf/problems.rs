//! Why a file or some of its pages could not be read, in the user's words.

use scp_base::error::Error;

const OCR_HINT: &str = "`ocr` reads it with tesseract";
const COPY_HINT: &str = "download or export it again";
const MAX_LISTED_PAGES: usize = 8;

/// What kept some or all of a page's text from being read. The most useful to know is first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Problem {
    Scan,
    UndecodableScan,
    NothingRecognized,
    Unmapped,
    Damaged,
    Hidden,
}

impl Problem {
    /// For a file that gave no text at all.
    pub fn error(self) -> Error {
        match self {
            Self::Scan => Error::data("the PDF is a scan with no text layer").with_hint(OCR_HINT),
            Self::UndecodableScan => {
                Error::data("the PDF is a scan whose images could not be decoded")
            }
            Self::NothingRecognized => {
                Error::data("the PDF has no text layer, and tesseract found no text in its images")
            }
            Self::Unmapped => Error::data("the PDF's fonts have no Unicode mapping")
                .with_hint("export it again, or save its pages as images and read them with `ocr`"),
            Self::Damaged => damaged(),
            Self::Hidden => Error::data("all of the PDF's text is on hidden layers")
                .with_hint("open it, show the layers, and print it to a new PDF"),
        }
    }

    /// For a file of which other text was read. `pages` counts from 1.
    pub fn note(self, pages: &[usize], total: usize) -> String {
        let cause = match self {
            Self::Scan => "a scan or picture with no text layer",
            Self::UndecodableScan => "a scan that could not be decoded",
            Self::NothingRecognized => "a picture in which tesseract found no text",
            Self::Unmapped => "text left out because its font has no Unicode mapping",
            Self::Damaged => "damaged content, so text may be missing",
            Self::Hidden => "text left out because it is on a hidden layer",
        };
        let listed: Vec<_> = pages.iter().take(MAX_LISTED_PAGES).map(usize::to_string).collect();
        let mut list = listed.join(", ");
        if pages.len() > listed.len() {
            list += &format!(" and {} more", pages.len() - listed.len());
        }
        let (noun, verb) = if pages.len() == 1 { ("page", "has") } else { ("pages", "have") };
        let mut note = format!("{noun} {list} of {total} {verb} {cause}");
        if self == Self::Scan {
            note += &format!("; {OCR_HINT}");
        }
        note
    }
}

pub const CUT_OFF_NOTE: &str = "the PDF is cut off, so text may be missing";

pub fn damaged() -> Error {
    Error::data("the PDF is damaged").with_hint(COPY_HINT)
}

pub fn cut_off() -> Error {
    Error::data("the PDF is damaged or cut off").with_hint(COPY_HINT)
}

pub fn password() -> Error {
    Error::data("the PDF needs a password").with_hint("open it, and save a copy without a password")
}

pub fn unknown_encryption() -> Error {
    Error::data("the PDF is encrypted by a method that is not supported")
        .with_hint("open it, and save a copy without encryption")
}

pub fn no_text() -> Error {
    Error::data("the PDF has no text: its pages are empty or hold only drawings")
}
