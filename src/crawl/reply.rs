//! What one HTTP response amounts to.

use reqwest::header::{CONTENT_TYPE, LOCATION, TRANSFER_ENCODING};
use url::Url;

use super::retry::{Fault, FaultKind};
use crate::files::decode_html;
use crate::page::{MAX_PAGE_BYTES, page_too_large};

pub struct Body {
    /// Where the redirects ended.
    pub url: Url,
    pub content_type: Option<String>,
    pub bytes: Vec<u8>,
}

impl Body {
    pub fn text(&self) -> String {
        decode_html(&self.bytes, self.content_type.as_deref())
    }
}

pub enum Answer {
    Found(Body),
    /// 404 or 410.
    Missing,
    /// robots.txt forbids it.
    Disallowed,
    /// It is a picture or the like, or a redirect led out of bounds.
    Unwanted,
}

pub enum Reply {
    Done(Answer),
    Redirect(Url),
}

impl Reply {
    /// Reads the response to a request for `url`, body and all.
    pub async fn read(mut response: reqwest::Response, url: &Url) -> Result<Self, Fault> {
        let header = |name| {
            Some(String::from_utf8_lossy(response.headers().get(name)?.as_bytes()).into_owned())
        };
        let (status, content_type, location) =
            (response.status(), header(CONTENT_TYPE), header(LOCATION));
        let is_framed = response.content_length().is_some() || header(TRANSFER_ENCODING).is_some();
        let reply = match (status.as_u16(), location) {
            (200 | 203, _) if content_type.as_deref().is_some_and(is_media) => {
                return Ok(Reply::Done(Answer::Unwanted));
            }
            (200 | 203, _) => {
                let bytes = read_body(&mut response).await?;
                if !is_framed && is_cut_off_wiki_page(&bytes) {
                    return Err(Fault::new(
                        FaultKind::Passing,
                        "the page broke off before its end",
                    ));
                }
                return Ok(Reply::Done(Answer::Found(Body {
                    url: url.clone(),
                    content_type,
                    bytes,
                })));
            }
            (301 | 302 | 303 | 307 | 308, Some(location)) => {
                let target = url
                    .join(&location)
                    .ok()
                    .filter(|target| matches!(target.scheme(), "http" | "https"));
                let refusal = || {
                    Fault::new(
                        FaultKind::Final,
                        format!("it redirects to {location:?}, which is no web address"),
                    )
                };
                Reply::Redirect(target.ok_or_else(refusal)?)
            }
            (404 | 410, _) => Reply::Done(Answer::Missing),
            _ => return Err(Fault::of_status(status, response.headers())),
        };
        // Reading a body that we do not need keeps the connection open for the next request.
        let _ = read_body(&mut response).await;
        Ok(reply)
    }
}

async fn read_body(response: &mut reqwest::Response) -> Result<Vec<u8>, Fault> {
    let too_large = || Fault::new(FaultKind::Final, page_too_large().to_string());
    let announced = response.content_length().unwrap_or(0);
    if announced > MAX_PAGE_BYTES as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(announced as usize);
    while let Some(chunk) = response.chunk().await.map_err(|error| Fault::of_transport(&error))? {
        if bytes.len() + chunk.len() > MAX_PAGE_BYTES {
            return Err(too_large());
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

fn is_media(content_type: &str) -> bool {
    let prefixes = ["image/", "audio/", "video/", "font/", "application/pdf", "application/zip"];
    prefixes.iter().any(|prefix| content_type.starts_with(prefix))
}

/// Where only the closing of the connection ends a body, HTTP cannot tell that it was cut.
fn is_cut_off_wiki_page(bytes: &[u8]) -> bool {
    let has = |needle: &str| memchr::memmem::find(bytes, needle.as_bytes()).is_some();
    has("<html") && (has("page-content") || has("WIKIREQUEST")) && !has("</html>")
}
