//! Extracts a document's text under guard, and only once.

use std::path::Path;
use std::time::Duration;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use super::{Article, InputFormat, Ocr, Request, worker};
use crate::cache::TextKey;
use crate::error::{Error, ErrorKind, Result};
use crate::files::{MAX_TEXT_BYTES, too_much_text};

/// Each page has a limit of its own, and a scan can have thousands.
const OCR_PATIENCE: Duration = Duration::from_secs(6 * 3600);

/// An article, or the message and the hint of its failure.
type Outcome = std::result::Result<Article, (String, Option<String>)>;

pub fn extract(
    format: &InputFormat,
    path: &Path,
    bytes: Vec<u8>,
    request: &Request<'_>,
    read: impl FnOnce(Vec<u8>, Option<Ocr>) -> Result<Article> + Send + 'static,
) -> Result<Article> {
    let ocr = request.settings.ocr;
    let cached = request.cache.map(|cache| (cache, key(format, path, &bytes, ocr)));
    if let Some(payload) = cached.and_then(|(cache, key)| cache.get(key))
        && let Ok(outcome) = postcard::from_bytes::<Outcome>(&payload)
    {
        return outcome.map_err(|(message, hint)| {
            hint.into_iter().fold(Error::data(message), Error::with_hint)
        });
    }
    let may_scan = ocr.is_some() && matches!(format.name, "pdf" | "image");
    let patience = if may_scan { OCR_PATIENCE } else { worker::patience_for(bytes.len() as u64) };
    let result = worker::run(patience, move || match read(bytes, ocr)? {
        article if article.text.len() > MAX_TEXT_BYTES => Err(too_much_text()),
        article => Ok(article),
    });
    // Other failures are not the file's own, and may be gone next time.
    let is_lasting = |error: &Error| error.kind() == ErrorKind::Data && !may_scan;
    if let Some((cache, key)) = cached
        && result.as_ref().err().is_none_or(is_lasting)
        && let Ok(payload) =
            postcard::to_stdvec(&result.as_ref().map_err(|error| (error.to_string(), error.hint())))
    {
        cache.put(key, &payload);
    }
    result
}

/// It has our version, since another may read the same file better.
fn key(format: &InputFormat, path: &Path, bytes: &[u8], ocr: Option<Ocr>) -> TextKey {
    let settings = format!("{} {format:?} {ocr:?}", env!("CARGO_PKG_VERSION"));
    TextKey {
        name: xxh3_64(path.as_os_str().as_encoded_bytes()),
        content: xxh3_128_with_seed(bytes, xxh3_64(settings.as_bytes())),
    }
}
