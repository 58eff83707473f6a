//! Reads one HTTP response: a page, a redirect or a failure.

use std::sync::LazyLock;
use std::time::Duration;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use regex::bytes::Regex;
use reqwest::header::{CONTENT_TYPE, HeaderMap, LOCATION, TRANSFER_ENCODING};
use reqwest::{Response, StatusCode, Version};
use scp_base::context::Context;
use scp_base::files::decode_html;
use scp_base::warn;
use scp_read::html::{MAX_PAGE_BYTES, page_too_large};
use url::Url;

use super::client::{PageRequest, without_credentials};
use super::content_coding::codings;
use super::failure::{Failure, FailureKind, retry_after};
use super::media::{Media, is_media, may_be_sitemap};

pub const MAX_DOCUMENT_BYTES: usize = 64 << 20;
/// A page declares its encoding within this many bytes.
const HEAD_BYTES: usize = 4096;

/// What a request is for.
#[derive(Clone, Copy)]
pub enum Resource<'a> {
    Page,
    /// A page or a document. The body of anything else is not read.
    Linked,
    /// A page that a link leads to, or a sitemap.
    LinkedOrSitemap,
    /// A page that is being rendered asks for it, and gets redirects and refusals as they are.
    ForPage(&'a PageRequest),
    /// Read whatever its type, and as far as the size limit allows.
    Robots,
}

pub struct Body {
    /// Where the redirects ended.
    pub url: Url,
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub content_type: Option<String>,
    pub bytes: Vec<u8>,
}

impl Body {
    pub fn text(&self) -> String {
        decode_html(&self.bytes, self.content_type.as_deref())
    }

    /// The encoding that gave `text`, which is the result of [`Body::text`].
    pub fn encoding(&self, text: &str) -> &'static Encoding {
        static CHARSET: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r#"(?i-u)charset\s*=\s*["']?([\w:.-]+)"#).unwrap());
        let header = self.content_type.as_deref().unwrap_or_default().as_bytes();
        let head = &self.bytes[..self.bytes.len().min(HEAD_BYTES)];
        let labels = CHARSET.captures_iter(header).chain(CHARSET.captures_iter(head));
        let declared = labels.filter_map(|found| Encoding::for_label_no_replacement(&found[1]));
        let guessed = std::iter::once_with(|| {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
            detector.feed(&self.bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        });
        let mut candidates = declared.take(4).chain([UTF_8]).chain(guessed);
        let used = candidates.find_map(|candidate| {
            let (decoded, used, _) = candidate.decode(&self.bytes);
            (decoded == text).then_some(used)
        });
        used.unwrap_or(UTF_8)
    }
}

pub enum Answer {
    Found(Body),
    /// 404 or 410.
    Missing,
    /// robots.txt forbids it.
    Disallowed,
    /// The body is not text.
    Skipped,
    /// It redirects to this address, which the caller does not want.
    Elsewhere(Url),
}

pub enum Reply {
    Done(Answer),
    /// With the time that the server asks to wait before following it.
    Redirect(Url, Option<Duration>),
}

impl Reply {
    /// Reads the response to a request for `url`, body and all.
    pub async fn read(
        mut response: Response,
        url: &Url,
        resource: Resource<'_>,
        is_truncated: fn(&[u8]) -> bool,
        context: &Context,
    ) -> Result<Self, Failure> {
        let header = |name| {
            Some(String::from_utf8_lossy(response.headers().get(name)?.as_bytes()).into_owned())
        };
        let status = response.status();
        let content_type = header(CONTENT_TYPE);
        let location = header(LOCATION);
        // An unknown status counts as the first of its class. The other known 2xx carry no page.
        let has_page = matches!(status.as_u16(), 200 | 203 | 209..=225 | 227..=299);
        let is_wanted = match resource {
            Resource::Page | Resource::Linked | Resource::LinkedOrSitemap => has_page,
            Resource::Robots => status.is_success(),
            Resource::ForPage(_) => {
                Failure::from_status(status, response.headers()).kind == FailureKind::Permanent
            }
        };
        if is_wanted {
            let headers = response.headers().clone();
            let Some(limit) = size_limit(resource, url, &headers, content_type.as_deref()) else {
                return Ok(Reply::Done(Answer::Skipped));
            };
            let answer = match read_content(&mut response, resource, limit, is_truncated, context)
                .await?
            {
                Some(bytes) => {
                    Answer::Found(Body { url: url.clone(), status, headers, content_type, bytes })
                }
                None if limit == MAX_DOCUMENT_BYTES => {
                    let url = without_credentials(url);
                    warn!(context, "{url} is larger than the limit of 64 MiB; it is skipped");
                    Answer::Skipped
                }
                None => {
                    return Err(Failure::new(FailureKind::Permanent, page_too_large().to_string()));
                }
            };
            return Ok(Reply::Done(answer));
        }
        let reply = match (status.as_u16(), location) {
            (300..=303 | 307..=399, Some(location)) => {
                let target = url.join(&location).ok();
                let target = target.filter(|target| matches!(target.scheme(), "http" | "https"));
                let Some(target) = target else {
                    let cause = format!("it redirects to {location:?}, which is not a web address");
                    return Err(Failure {
                        cause,
                        ..Failure::from_status(status, response.headers())
                    });
                };
                Reply::Redirect(target, retry_after(response.headers()))
            }
            (404 | 410, _) => Reply::Done(Answer::Missing),
            _ => return Err(Failure::from_status(status, response.headers())),
        };
        // Reading a body that we do not need keeps the connection open for the next request.
        let _ = read_body(&mut response, MAX_PAGE_BYTES).await;
        Ok(reply)
    }
}

/// How much of the body may be read. `None` if its headers show that it is of no use.
fn size_limit(
    resource: Resource<'_>,
    url: &Url,
    headers: &HeaderMap,
    content_type: Option<&str>,
) -> Option<usize> {
    match resource {
        Resource::Page | Resource::ForPage(_) if content_type.is_some_and(is_media) => None,
        Resource::LinkedOrSitemap if may_be_sitemap(url, content_type) => Some(MAX_DOCUMENT_BYTES),
        Resource::Linked | Resource::LinkedOrSitemap => match Media::detect(url, headers) {
            Media::Html | Media::Text => Some(MAX_PAGE_BYTES),
            Media::Document(_) => Some(MAX_DOCUMENT_BYTES),
            Media::Other => None,
        },
        _ => Some(MAX_PAGE_BYTES),
    }
}

/// The body, decompressed and known to be whole. `None` if it is larger than `limit`.
async fn read_content(
    response: &mut Response,
    resource: Resource<'_>,
    limit: usize,
    is_truncated: fn(&[u8]) -> bool,
    context: &Context,
) -> Result<Option<Vec<u8>>, Failure> {
    let is_robots = matches!(resource, Resource::Robots);
    let codings =
        codings(response.headers()).map_err(|cause| Failure::new(FailureKind::Permanent, cause))?;
    let length = response.content_length();
    if !is_robots && length.is_some_and(|length| length > limit as u64) {
        return Ok(None);
    }
    // A length, chunks, HTTP/2 frames and a compressed stream each show where the body ends.
    let has_end_mark = length.is_some()
        || response.headers().contains_key(TRANSFER_ENCODING)
        || response.version() >= Version::HTTP_2
        || !codings.is_empty();
    let mut bytes = read_body(response, limit).await?;
    let mut is_too_large = bytes.len() > limit;
    for coding in codings.into_iter().rev() {
        let mut plain = Vec::new();
        if let Err(cause) = coding.decode(&bytes, limit + 1, &mut plain)
            && !is_too_large
            && length != Some(0)
        {
            let cause = format!("the compressed answer is cut off or corrupt: {cause}");
            return Err(Failure::new(FailureKind::Transient, cause));
        }
        bytes = plain;
        is_too_large |= bytes.len() > limit;
    }
    match resource {
        _ if is_too_large && !is_robots => return Ok(None),
        Resource::Page | Resource::Linked | Resource::LinkedOrSitemap
            if !has_end_mark && is_truncated(&bytes) =>
        {
            return Err(Failure::new(FailureKind::Transient, "the page is incomplete"));
        }
        Resource::Robots if is_too_large => {
            warn!(context, "robots.txt is larger than 16 MiB; the rules after that are not read");
            // Half a rule would match more than the whole one does.
            bytes.truncate(memchr::memrchr2(b'\n', b'\r', &bytes).unwrap_or(0));
        }
        _ => {}
    }
    Ok(Some(bytes))
}

/// Stops once it is past the size limit.
async fn read_body(response: &mut Response, limit: usize) -> Result<Vec<u8>, Failure> {
    let announced = response.content_length().unwrap_or(0).min(limit as u64);
    let mut bytes = Vec::with_capacity(announced as usize);
    while bytes.len() <= limit
        && let Some(chunk) =
            response.chunk().await.map_err(|error| Failure::from_transport(&error))?
    {
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}
