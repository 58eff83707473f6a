//! Turns an answer into text and links: a page, a rendered page or a document.

use std::sync::Arc;

use scp_base::error::Result;
use scp_base::message::{Message, Notice};
use scp_base::warn;
use scp_read::formats::{FileText, read_document};
use scp_read::html::{Base, PlainPage, Refresh, Scripting};
use scraper::Selector;
use url::Url;

use super::urls::key_of;
use super::{LinkCrawler, Omitted, Run, Site};
use crate::media::{Media, may_be_text};
use crate::render::Rendered;
use crate::{Body, off_thread, without_credentials};

/// A page with less text, and a refresh that comes sooner, only says "you are being redirected".
const STUB_BYTES: usize = 500;
const STUB_SECONDS: u32 = 30;

pub enum Content {
    Page(Box<PlainPage>),
    Omitted(Omitted),
    /// A refresh or a script leads on to this address.
    Redirect(Url),
}

impl<S: Site> LinkCrawler<S> {
    /// Runs no scripts. A document that cannot be read is only a warning.
    pub(super) fn read_body(
        &self,
        body: &Body,
        selector: Option<&Selector>,
    ) -> Result<Result<PlainPage, Omitted>> {
        let url = without_credentials(&body.url);
        let media = match Media::detect(&url, &body.headers) {
            _ if body.bytes.starts_with(b"%PDF-") => Media::Document("document.pdf".into()),
            media => media,
        };
        Ok(match media {
            Media::Other => Err(Omitted::NotText),
            Media::Html | Media::Text => match body.text() {
                text if is_binary(&text) => Err(Omitted::NotText),
                html if media == Media::Html => {
                    let page =
                        self.site.read_html(&html, &body.url, body.encoding(&html), selector);
                    Ok(page.map_err(|error| error.at(url))?)
                }
                _ if selector.is_some() => Err(Omitted::NoText),
                text => Ok(PlainPage { text, ..PlainPage::default() }),
            },
            Media::Document(_) if selector.is_some() => Err(Omitted::NoText),
            Media::Document(name) => {
                match read_document(body.bytes.clone(), &name, &self.context.without_progress()) {
                    Ok(FileText { text, metadata, notes, .. }) => {
                        for note in notes {
                            warn!(self.context, Notice::from(note).at(&url));
                        }
                        Ok(PlainPage { text, title: metadata.title, ..PlainPage::default() })
                    }
                    Err(error) => {
                        // A document whose reading was cancelled must not be recorded as unreadable.
                        self.context.check()?;
                        let skipped = Message::from(format!("{url} is skipped: "));
                        warn!(self.context, skipped.then(error.notice().fact.clone()));
                        Err(Omitted::Unreadable)
                    }
                }
            }
        })
    }
}

impl<S: Site> Run<'_, S> {
    pub(super) async fn read(&self, body: &Arc<Body>) -> Result<Content> {
        let crawler = Arc::clone(self.crawler);
        let shared = Arc::clone(body);
        let mut page = match off_thread(move || {
            crawler.read_body(&shared, crawler.selector.as_ref())
        })
        .await?
        {
            Ok(page) => page,
            Err(omitted) => return Ok(Content::Omitted(omitted)),
        };
        let header = body.headers.get("refresh").and_then(|value| value.to_str().ok());
        let refresh =
            page.refresh.take().or_else(|| Refresh::parse(header?, &Base::for_headers(&body.url)));
        if let Some(Refresh { seconds, target }) = refresh
            && may_be_text(target.path())
            && !(self.crawler.is_on_site(&target) && key_of(&target) == key_of(&body.url))
        {
            if seconds == 0 || seconds <= STUB_SECONDS && page.text.len() < STUB_BYTES {
                return Ok(Content::Redirect(target));
            }
            page.links.push(target);
        }
        let renderer = match self.renderer {
            Some(renderer) if page.scripting != Scripting::None => renderer,
            _ => return Ok(Content::Page(page.into())),
        };
        let (html, failure) = match renderer.render(body).await? {
            Rendered::Page { html, failure } => (html, failure),
            Rendered::Redirect(target) => return Ok(Content::Redirect(target)),
        };
        let crawler = Arc::clone(self.crawler);
        let shared = Arc::clone(body);
        let mut page = off_thread(move || {
            let url = without_credentials(&shared.url);
            let encoding = shared.encoding(&shared.text());
            let page = crawler.site.read_html(&html, &url, encoding, crawler.selector.as_ref());
            page.map_err(|error| error.at(url))
        })
        .await?;
        // The scripts have run, so whatever text there is now is the page's.
        if page.scripting == Scripting::Shell {
            page.scripting = Scripting::Some;
        }
        if let Some(failure) = failure
            && page.scripting == Scripting::Empty
        {
            let url = without_credentials(&body.url);
            let empty = Message::from(format!("{url} is empty after rendering: "));
            warn!(self.crawler.context, empty.then(failure.notice().fact.clone()));
        }
        Ok(Content::Page(page.into()))
    }
}

/// Whether a file that was sent with the type of a text, or with none, is binary.
fn is_binary(text: &str) -> bool {
    let is_control = |c: &char| matches!(c, '\0'..='\x06' | '\x10'..='\x19');
    text.chars().take(1024).filter(is_control).count() > 8
}
