//! Fetching the frames, offset pages and age gates of an article.

use futures_util::{StreamExt, stream};
use scp_base::error::{Error, Result};
use scp_net::off_thread;

use super::kept_html::HtmlPage;
use super::notes::{Notes, Remark};
use super::source::{Fetched, Source};
use super::state::{MissingPart, MissingReason};
use crate::page::{Added, MAX_PARTS, PartLink, PartialPage, Slug};

const PARTS_AT_ONCE: usize = 8;

/// The result of fetching an article's parts.
#[derive(Default)]
pub struct Parts {
    /// The HTML of those that were added, if it is to be kept.
    pub pages: Vec<HtmlPage>,
    pub missing: Vec<MissingPart>,
    /// Whether the request for an offset page failed.
    pub has_failed_page: bool,
}

impl Parts {
    /// For a record of the dump, which never holds its parts.
    pub fn absent(slug: &Slug, links: &[PartLink], notes: &Notes) -> Self {
        let mut parts = Self::default();
        for link in links {
            parts.add_missing(
                slug,
                link,
                MissingReason::NotFound,
                "the dump does not hold it",
                notes,
            );
        }
        parts
    }

    fn add_missing(
        &mut self,
        slug: &Slug,
        link: &PartLink,
        reason: MissingReason,
        cause: &str,
        notes: &Notes,
    ) {
        let kind = match link {
            PartLink::AgeGate(_) => "text behind the age gate at",
            PartLink::Frame(_) => "frame",
            PartLink::Offset(_) => "offset page",
        };
        let path = link.path().to_owned();
        notes.add(Remark::MissingPart, format!("{slug}: its {kind} /{path} is missing: {cause}"));
        self.missing.push(MissingPart { path, reason });
    }
}

/// Adds the parts that can be fetched. Only a failed age gate is an error: it hides the whole article.
pub async fn add_parts(
    source: &Source,
    slug: &Slug,
    mut draft: Box<PartialPage>,
    keeps_html: bool,
    notes: &Notes,
) -> Result<(Box<PartialPage>, Parts)> {
    let mut parts = Parts::default();
    while let links = draft.next_parts()
        && !links.is_empty()
    {
        let mut answers = stream::iter(links)
            .map(|link| async { (source.get(link.path()).await, link) })
            .buffered(PARTS_AT_ONCE);
        while let Some((fetched, link)) = answers.next().await {
            let path = link.path().to_owned();
            let (reason, cause) = match fetched {
                Ok(Fetched::Html(html)) => {
                    let part = link.clone();
                    let (added, text);
                    (draft, added, text) = off_thread(move || {
                        let text = html.decode();
                        let added = draft.add_part(&part, &text);
                        (draft, added, text)
                    })
                    .await;
                    match added {
                        Ok(Added::Text) => {
                            parts.pages.extend(keeps_html.then_some(HtmlPage { path, html: text }));
                            continue;
                        }
                        Ok(Added::Nothing) => {
                            (MissingReason::ErrorPage, "the answer is an error page".into())
                        }
                        Err(error) => (MissingReason::Failed, error.to_string()),
                    }
                }
                Ok(Fetched::Missing) => (MissingReason::NotFound, "it was not found".into()),
                Ok(Fetched::Disallowed) => {
                    (MissingReason::Disallowed, "it is disallowed by robots.txt".into())
                }
                Err(error) => (MissingReason::Failed, error.to_string()),
            };
            let has_failed = reason == MissingReason::Failed;
            match link {
                PartLink::AgeGate(_) if has_failed => return Err(Error::network(cause).at(slug)),
                PartLink::Offset(_) => parts.has_failed_page |= has_failed,
                _ => {}
            }
            parts.add_missing(slug, &link, reason, &cause, notes);
        }
    }
    if draft.has_too_many_parts() {
        let line =
            format!("{slug}: only the first {MAX_PARTS} of its frames and offset pages are read");
        notes.add(Remark::MissingPart, line);
    }
    Ok((draft, parts))
}
