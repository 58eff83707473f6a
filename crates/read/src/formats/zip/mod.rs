//! A ZIP archive.

mod dos;
pub(super) mod names;

use std::io::Read;

use names::{NameSample, Origin};
use scp_base::corpus::Date;
use scp_base::error::{Error, Result};
use scp_base::files::{Seekable, Stored};
use zip::read::{Config, ZipFile, ZipFileEntry};
use zip::result::ZipError;
use zip::unstable::read::ZipIterable;
use zip::{System, ZipReadOptions};

use super::archive::Entry;
use super::{InputFormat, Reader, Signature, damaged, has_password};

pub static ZIP: InputFormat = InputFormat {
    name: "zip",
    endings: &["zip"],
    signature: Signature::Package(|_| true),
    reader: Reader::Archive(walk),
};

const UNPACK_HINT: &str = "unpack the archive yourself";
/// The flag of an entry whose name is UTF-8. The Info-ZIP Unicode path field also sets it.
const UTF8_FLAG: u16 = 1 << 11;

type Source = Box<dyn Seekable>;

/// In the order of the names, as a folder is read. Files that share a name are all visited.
fn walk(stored: &Stored, visit: &mut dyn FnMut(Entry<'_>) -> Result<bool>) -> Result<()> {
    let mut source = stored.input("".as_ref())?.into_stored()?.reader().map_err(damaged)?;
    let entries = list(&mut source)?;
    let mut files: Vec<_> = decode_names(&entries).into_iter().zip(entries).collect();
    // Only the decoded name tells a folder: the last byte of a Shift_JIS letter may be a backslash.
    files.retain(|(name, entry)| !name.ends_with(['/', '\\']) || entry.size() > 0);
    files.sort_by(|a, b| a.0.split('/').cmp(b.0.split('/')));
    for (name, entry) in files {
        let size = entry.size();
        // The format starts in 1980, and programs write that for no time at all.
        let time = entry.last_modified().filter(|time| time.year() > 1980);
        let modified = time.and_then(|time| Date::parse(&time.to_string(), None));
        let mut file = open(entry, &mut source);
        let content =
            file.as_mut().map(|file| file as &mut dyn Read).map_err(|error| error.clone());
        if !visit(Entry { name: &name, size, modified, content })? {
            break;
        }
    }
    Ok(())
}

/// `ZipArchive` would keep only one entry for each name.
fn list(source: &mut Source) -> Result<Vec<ZipFileEntry<'static>>> {
    let mut directory = ZipIterable::try_new(&mut *source, Config::default()).map_err(damaged)?;
    let entries = directory.files().and_then(Iterator::collect).map_err(damaged)?;
    // Some programs let the count of files overflow at 65,536.
    let mut next = [0; 4];
    if source.read_exact(&mut next).is_ok() && next == *b"PK\x01\x02" {
        return Err(Error::data("the archive has more files than it says").with_hint(UNPACK_HINT));
    }
    Ok(entries)
}

fn decode_names(entries: &[ZipFileEntry<'_>]) -> Vec<String> {
    let mut sample = NameSample::default();
    for entry in entries {
        sample.add(entry.name_raw());
    }
    let is_from_unix = entries.iter().all(|entry| entry.system() == System::Unix);
    let encoding = sample.encoding(if is_from_unix { Origin::Unix } else { Origin::Windows });
    let decode = |entry: &ZipFileEntry<'_>| match str::from_utf8(entry.name_raw()) {
        Ok(name) if entry.flags().as_u16() & UTF8_FLAG != 0 => name.to_owned(),
        _ => encoding.decode(entry.name_raw()),
    };
    entries.iter().map(decode).collect()
}

fn open<'a>(entry: ZipFileEntry<'a>, source: &'a mut Source) -> Result<ZipFile<'a, Source>> {
    if entry.is_symlink() {
        return Err(Error::data("it is a link"));
    }
    if entry.encrypted() {
        return Err(has_password());
    }
    entry.with_reader(source, ZipReadOptions::new()).map_err(|cause| match cause {
        ZipError::Io(cause) => damaged(cause),
        cause => Error::data(format!("it cannot be unpacked: {cause}")).with_hint(UNPACK_HINT),
    })
}
