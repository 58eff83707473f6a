//! A picture of text.

use scp_base::error::{Error, ErrorKind, Result};

use super::ocr::orientation::upright;
use super::{FileText, InputFormat, Ocr, Reader, Signature};

pub static IMAGE: InputFormat = InputFormat {
    name: "image",
    endings: &["png", "jpg", "jpeg", "tif", "tiff", "gif", "bmp", "webp", "pbm", "pgm", "ppm"],
    signature: Signature::Start(starts),
    reader: Reader::Document(read),
};

fn starts(head: &[u8]) -> bool {
    const SIGNATURES: [&[u8]; 6] =
        [b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF87a", b"GIF89a"];
    SIGNATURES.iter().any(|signature| head.starts_with(signature))
        || head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP")
        || head.starts_with(b"BM") && head.get(6..10) == Some(&[0; 4])
}

pub fn needs_ocr(name: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::NotText, format!("{name} is not text but an image"))
        .with_hint("`ocr` reads it with tesseract")
}

fn read(bytes: Vec<u8>, ocr: Option<Ocr>) -> Result<FileText> {
    // Tesseract takes anything else for a list of files to read.
    if !(starts(&bytes) || matches!(bytes[..], [b'P', b'1'..=b'6', b'\n' | b'\r' | b' ', ..])) {
        return Err(super::damaged("it is not an image"));
    }
    ocr.ok_or_else(|| needs_ocr("it"))?.read_image(&upright(bytes)?).map(FileText::from)
}
