//! A ZIP archive.

use super::archive::Entry;
use super::package::Package;
use super::{InputFormat, Reader, Signature, damaged, has_password};
use crate::error::{Error, Result};
use crate::files::Stored;

pub static ZIP: InputFormat = InputFormat {
    name: "zip",
    endings: &["zip"],
    signature: Signature::Package(|_| true),
    reader: Reader::Archive(walk),
};

/// In the order of the names, as a folder is read.
fn walk(stored: &Stored, visit: &mut dyn FnMut(Entry<'_>) -> Result<bool>) -> Result<()> {
    let mut zip = Package::open(&stored.input("".as_ref())?.into_stored()?)?.zip;
    let mut files = Vec::new();
    for index in 0..zip.len() {
        let file = zip.by_index_raw(index).map_err(damaged)?;
        // Many programs write UTF-8 without saying so.
        let name =
            String::from_utf8(file.name_raw().to_vec()).or_else(|_| file.name().map(String::from));
        if file.is_file() {
            files.push((name.map_err(damaged)?, index, file.size(), file.encrypted()));
        }
    }
    files.sort_by(|a, b| a.0.split('/').cmp(b.0.split('/')));
    for (name, index, size, is_encrypted) in files {
        let mut file = zip.by_index(index).map_err(|cause| match cause {
            _ if is_encrypted => has_password(),
            zip::result::ZipError::Io(cause) => damaged(cause),
            cause => Error::data(format!("it cannot be unpacked: {cause}"))
                .with_hint("unpack the archive yourself"),
        });
        let content =
            file.as_mut().map(|file| file as &mut dyn std::io::Read).map_err(|error| error.clone());
        if !visit(Entry { name: &name, size, content })? {
            break;
        }
    }
    Ok(())
}
