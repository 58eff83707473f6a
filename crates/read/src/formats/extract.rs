//! Extracts a document's text under guard, and only once.

use std::path::Path;
use std::time::Duration;

use scp_base::cache::TextKey;
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::files::{MAX_TEXT_BYTES, too_much_text};
use scp_base::message::Notice;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use super::{FileText, InputFormat, Ocr, Request, worker};

/// Each page has a limit of its own, and a scan can have thousands.
const OCR_TIMEOUT: Duration = Duration::from_secs(6 * 3600);

/// A change to [`FileText`] needs a new one.
const ENTRY_VERSION: u32 = 2;

/// A file's text, or why there is none.
type Outcome = std::result::Result<FileText, Notice>;

type Parser = Box<dyn FnOnce(Vec<u8>, Option<Ocr>) -> Result<FileText> + Send>;

pub fn extract(
    format: &InputFormat,
    path: &Path,
    bytes: Vec<u8>,
    request: &Request<'_>,
    read: impl FnOnce(Vec<u8>, Option<Ocr>) -> Result<FileText> + Send + 'static,
) -> Result<FileText> {
    let may_scan = may_scan(format, request);
    let timeout = if may_scan { OCR_TIMEOUT } else { worker::timeout_for(bytes.len() as u64) };
    extract_within(timeout, format, path, bytes, request, Box::new(read))
}

fn may_scan(format: &InputFormat, request: &Request<'_>) -> bool {
    request.settings.ocr.is_some() && matches!(format.name, "pdf" | "image")
}

fn extract_within(
    timeout: Duration,
    format: &InputFormat,
    path: &Path,
    bytes: Vec<u8>,
    request: &Request<'_>,
    read: Parser,
) -> Result<FileText> {
    let ocr = request.settings.ocr;
    let cached = request.cache.map(|cache| (cache, key(format, path, &bytes, ocr)));
    if let Some(payload) = cached.and_then(|(cache, key)| cache.get(key))
        && let Ok(outcome) = postcard::from_bytes::<Outcome>(&payload)
    {
        return outcome.map_err(Error::data);
    }
    let parse = move || match read(bytes, ocr)? {
        file_text if file_text.text.len() > MAX_TEXT_BYTES => Err(too_much_text()),
        file_text => Ok(file_text),
    };
    // A time-out or a crash is no verdict on the file, so it returns here and is not cached.
    let result = worker::run(timeout, move || Ok(parse()))?;
    // Failures of the system and of tesseract may also be gone next time.
    let is_lasting = |error: &Error| error.kind() == ErrorKind::Data && !may_scan(format, request);
    if let Some((cache, key)) = cached
        && result.as_ref().err().is_none_or(is_lasting)
        && let Ok(payload) = postcard::to_stdvec(&result.as_ref().map_err(Error::notice))
    {
        cache.put(key, &payload);
    }
    result
}

/// It has our version, since another may read the same file better, and that of the entry's layout.
fn key(format: &InputFormat, path: &Path, bytes: &[u8], ocr: Option<Ocr>) -> TextKey {
    let settings = format!("{} {ENTRY_VERSION} {format:?} {ocr:?}", env!("CARGO_PKG_VERSION"));
    TextKey {
        name: xxh3_64(path.as_os_str().as_encoded_bytes()),
        content: xxh3_128_with_seed(bytes, xxh3_64(settings.as_bytes())),
    }
}

#[cfg(test)]
mod tests {
    use scp_base::cache::TextCache;

    use super::*;
    use crate::formats::{FileOptions, PDF};

    #[test]
    fn a_fault_of_the_file_is_cached_and_a_time_out_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let cache = TextCache::in_folder(folder.path());
        let request = Request {
            settings: &FileOptions::default(),
            hooks: &(),
            cache: Some(&cache),
            context: &Default::default(),
        };
        let message = |timeout, read: fn(Vec<u8>, Option<Ocr>) -> Result<FileText>| {
            let result =
                extract_within(timeout, &PDF, "a".as_ref(), Vec::new(), &request, Box::new(read));
            result.unwrap_err().to_string()
        };
        let hang = |_, _| loop {
            std::thread::park();
        };
        assert!(message(Duration::ZERO, hang).contains("given up"));
        assert_eq!(message(Duration::MAX, |_, _| Err(Error::data("first"))), "first");
        assert_eq!(message(Duration::MAX, |_, _| Err(Error::data("second"))), "first");
    }
}
