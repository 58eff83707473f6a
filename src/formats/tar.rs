//! A tar archive, compressed or not.

use super::archive::Entry;
use super::{InputFormat, Reader, Signature, damaged};
use crate::error::{Error, Result};
use crate::files::Stored;

pub static TAR: InputFormat = InputFormat {
    name: "tar",
    endings: &["tar", "tgz", "tbz2", "txz"],
    signature: Signature::Start(|head| {
        matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) && head.contains(&0)
    }),
    reader: Reader::Archive(walk),
};

fn walk(stored: &Stored, visit: &mut dyn FnMut(Entry<'_>) -> Result<bool>) -> Result<()> {
    let failed = |cause: std::io::Error| cause.downcast::<Error>().unwrap_or_else(damaged);
    let mut archive = tar::Archive::new(stored.input("".as_ref())?.into_stream());
    // Archives may be joined end to end.
    archive.set_ignore_zeros(true);
    for entry in archive.entries().map_err(failed)? {
        let mut entry = entry.map_err(failed)?;
        let (kind, size) = (entry.header().entry_type(), entry.size());
        let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        if kind.is_dir() || kind.is_pax_global_extensions() {
            continue;
        }
        let content = if kind.is_file() || kind.is_contiguous() {
            Ok(&mut entry as &mut dyn std::io::Read)
        } else {
            Err(Error::data("it is a link or a special file"))
        };
        if !visit(Entry { name: &name, size, content })? {
            break;
        }
    }
    Ok(())
}
