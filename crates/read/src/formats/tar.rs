//! A tar archive, compressed or not.

use std::cell::OnceCell;
use std::io::{self, Read};

use scp_base::corpus::Date;
use scp_base::error::{Error, Result};
use scp_base::files::Stored;

use super::archive::Entry;
use super::zip::names::{NameEncoding, NameSample, Origin, may_be_legacy};
use super::{InputFormat, Reader, Signature, damaged};

pub static TAR: InputFormat = InputFormat {
    name: "tar",
    endings: &["tar", "tgz", "tbz2", "txz"],
    signature: Signature::Start(|head| {
        matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) && head.contains(&0)
    }),
    reader: Reader::Archive(walk),
};

fn walk(stored: &Stored, visit: &mut dyn FnMut(Entry<'_>) -> Result<bool>) -> Result<()> {
    let mut archive = open(stored)?;
    // Finding the encoding takes another pass, so it waits for a name that needs it.
    let encoding = OnceCell::new();
    for entry in archive.entries().map_err(failed)? {
        let mut entry = entry.map_err(failed)?;
        let kind = entry.header().entry_type();
        let size = entry.size();
        if kind.is_dir() || kind.is_pax_global_extensions() {
            continue;
        }
        let name = match String::from_utf8(entry.path_bytes().into_owned()) {
            Ok(name) if !may_be_legacy(&name) => name,
            _ => encoding.get_or_init(|| name_encoding(stored)).decode(&entry.path_bytes()),
        };
        // Programs that want the same bytes on each run write a time of zero.
        let seconds = entry.header().mtime().ok().filter(|&seconds| seconds > 0);
        let modified = seconds.and_then(|seconds| Date::from_seconds(seconds.try_into().ok()?));
        let content = if kind.is_file() || kind.is_contiguous() {
            Ok(&mut entry as &mut dyn Read)
        } else {
            Err(Error::data("it is a link or a special file"))
        };
        if !visit(Entry { name: &name, size, modified, content })? {
            break;
        }
    }
    Ok(())
}

fn open(stored: &Stored) -> Result<tar::Archive<impl Read>> {
    let mut archive = tar::Archive::new(stored.input("".as_ref())?.into_stream());
    // Archives may be joined end to end.
    archive.set_ignore_zeros(true);
    Ok(archive)
}

/// Errors are left to the walk, which reports them when it gets there.
fn name_encoding(stored: &Stored) -> NameEncoding {
    let mut sample = NameSample::default();
    if let Ok(mut archive) = open(stored)
        && let Ok(entries) = archive.entries()
    {
        for entry in entries.map_while(io::Result::ok) {
            sample.add(&entry.path_bytes());
            if sample.is_full() {
                break;
            }
        }
    }
    sample.encoding(Origin::Unix)
}

fn failed(cause: io::Error) -> Error {
    cause.downcast::<Error>().unwrap_or_else(damaged)
}
