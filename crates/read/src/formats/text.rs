//! Plain text.

use super::{InputFormat, Reader, Signature};

pub static TEXT: InputFormat = InputFormat {
    name: "text",
    endings: &["txt", "text", "rst", "adoc", "org", "tex"],
    signature: Signature::None,
    reader: Reader::Text(|text, _| Ok(text.into())),
};
