//! Formats that people often have and that we do not read, so that the message can say what to do.

use memchr::memmem;
use scp_base::error::{Error, ErrorKind};
use scp_base::files::Input;

use super::has_password;

/// The container of Microsoft Office before 2007, and of any Office file with a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// A signature, what the file is, and what to do.
const KNOWN: [(&[u8], &str, &str); 5] = [
    (COMPOUND_FILE, "in an old format of Microsoft Office", "save it as docx, xlsx or pptx"),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive", "unpack it first"),
    (b"Rar!\x1a\x07", "a RAR archive", "unpack it first"),
    (b"ARROW1\0", "an Arrow or Feather table", "save it as Parquet"),
    // This is how `save_to_disk` of Hugging Face writes a dataset.
    (b"\xff\xff\xff\xff", "an Arrow table", "save it as Parquet"),
];

pub fn is_known(head: &[u8]) -> bool {
    KNOWN.iter().any(|(signature, ..)| head.starts_with(signature))
        && (!head.starts_with(b"\xff") || head.get(8..12) == Some(b"\x10\0\0\0"))
}

/// For an input that [`is_known`].
pub fn refusal(input: Input) -> Error {
    let path = input.path().display().to_string();
    let known = KNOWN.iter().find(|(signature, ..)| input.head().starts_with(signature));
    let (signature, what, advice) = known.expect("it is known");
    let stream_name: Vec<_> =
        "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    if *signature == COMPOUND_FILE
        && input.into_bytes().is_ok_and(|bytes| memmem::find(&bytes, &stream_name).is_some())
    {
        return has_password().at(path);
    }
    Error::new(ErrorKind::Data, format!("{path} is {what}, which is not supported"))
        .with_hint(*advice)
}
