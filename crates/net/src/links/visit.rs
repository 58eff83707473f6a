//! Finds out what is at one address, from the site or from an earlier crawl.

use std::collections::HashSet;
use std::sync::Arc;

use scp_base::error::{Error, Result};
use scp_read::html::{PlainPage, Scripting};
use url::{Position, Url};

use super::catalog::Catalog;
use super::directives::Directives;
use super::link_header::HeaderLinks;
use super::read::Content;
use super::urls::{key_of, raw_key_of};
use super::{LinkedPage, Omitted, Run, Site, Visited};
use crate::client::MAX_REDIRECTS;
use crate::media::may_be_text;
use crate::sitemap::Sitemap;
use crate::{Answer, Body, Outcome, off_thread, without_credentials};

const MAX_TITLE_CHARS: usize = 300;

pub struct Visit {
    /// The key that was asked for.
    pub key: String,
    /// The key at which the redirects ended.
    pub landing: String,
    pub page: LinkedPage,
    pub found: Found,
}

pub enum Found {
    /// `page` is the record of an earlier crawl.
    Earlier,
    Now {
        text: String,
        /// The landing as the server spelt it.
        raw_key: String,
    },
    /// The start is a sitemap. It is not recorded, so every crawl reads it again.
    Sitemap(Sitemap),
    /// There is nothing to record.
    Nothing(Outcome),
}

impl<S: Site> Run<'_, S> {
    pub(super) async fn visit(&self, key: &str) -> Result<Visit> {
        if let Some(visit) = self.recall(key) {
            return Ok(visit);
        }
        // The user may have put a session into the start address on purpose.
        let start = &self.crawler.settings.start;
        let is_start = key == key_of(start);
        let mut url = if is_start { start.clone() } else { self.crawler.url_of(key)? };
        let in_bounds = |target: &Url| self.is_in_bounds(target);
        for _ in 0..=MAX_REDIRECTS {
            let answer = if is_start {
                self.client.get_linked_or_sitemap(&url, in_bounds).await?
            } else {
                self.client.get_linked(&url, in_bounds).await?
            };
            let mut body = match answer {
                Answer::Found(body) => body,
                Answer::Missing => return Ok(self.omit(key, Omitted::NotFound)),
                Answer::Skipped => return Ok(self.omit(key, Omitted::NotText)),
                Answer::Elsewhere(target) => return Ok(self.omit(key, elsewhere(&target))),
                Answer::Disallowed => return Ok(Visit::nothing(key, Outcome::Disallowed)),
            };
            body.url.set_fragment(None);
            let body = Arc::new(body);
            let shared = Arc::clone(&body);
            if is_start && let Some(sitemap) = off_thread(move || Sitemap::read(&shared)).await? {
                return Ok(Visit {
                    key: key.to_owned(),
                    landing: key_of(&body.url),
                    page: LinkedPage::default(),
                    found: Found::Sitemap(sitemap),
                });
            }
            match self.read(&body).await? {
                Content::Page(page) => return Ok(self.describe(key, &body, *page)),
                Content::Omitted(omitted) => return Ok(self.omit(key, omitted)),
                Content::Redirect(target) if self.is_in_bounds(&target) => url = target,
                Content::Redirect(target) => return Ok(self.omit(key, elsewhere(&target))),
            }
        }
        Err(Error::network("more than the limit of 10 redirects").at(without_credentials(&url)))
    }

    /// A record with the settings of this crawl, and nothing else.
    pub(super) fn new_record(&self) -> LinkedPage {
        LinkedPage {
            selector: self.crawler.settings.selector.clone(),
            rendered: self.renderer.is_some(),
            logged_in: self.is_logged_in(),
            ..LinkedPage::default()
        }
    }

    pub(super) fn is_logged_in(&self) -> bool {
        !self.client.options().cookies.is_empty()
    }

    fn omit(&self, key: &str, omitted: Omitted) -> Visit {
        let page = LinkedPage { omitted: Some(omitted), ..self.new_record() };
        let found = Found::Now { text: String::new(), raw_key: key.to_owned() };
        Visit { key: key.to_owned(), landing: key.to_owned(), page, found }
    }

    fn describe(&self, key: &str, body: &Body, mut read: PlainPage) -> Visit {
        let header = HeaderLinks::read(&body.headers, &body.url);
        read.links.extend(header.pagination);
        read.canonical = read.canonical.or(header.canonical);
        let landing = key_of(&body.url);
        let directives =
            Directives::read(&body.headers, &read.meta, &self.client.options().user_agent);
        let mut page = self.new_record();
        if !directives.nofollow {
            page.links = self.keys(&read.links);
            page.frames = self.keys(&read.frames);
        }
        if directives.noindex {
            page.omitted = Some(Omitted::NoIndex);
        } else if matches!(read.scripting, Scripting::Empty | Scripting::Shell) {
            page.omitted = Some(Omitted::NeedsScripts);
        } else if read.text.trim().is_empty() {
            page.omitted = Some(Omitted::NoText);
        } else {
            page.url = Some(public_address(&body.url, &landing));
            page.title = read.title.as_deref().and_then(tidy_title);
            page.date.clone_from(&read.date);
            page.canonical =
                self.keys(read.canonical.as_slice()).pop().filter(|key| *key != landing);
        }
        let found = Found::Now { text: read.text, raw_key: raw_key_of(&body.url).to_owned() };
        Visit { key: key.to_owned(), landing, page, found }
    }

    /// The keys of the links that are on the site and may be text, each once.
    fn keys(&self, links: &[Url]) -> Vec<String> {
        let mut seen = HashSet::new();
        let keys = links.iter().filter(|link| self.crawler.is_on_site(link)).map(key_of);
        keys.filter(|key| may_be_text(key) && seen.insert(key.clone())).collect()
    }

    /// What an earlier crawl found, if this one would find the same.
    fn recall(&self, key: &str) -> Option<Visit> {
        if self.crawler.settings.refresh {
            return None;
        }
        let catalog = self.catalog.borrow();
        let Visited::Page(first) = catalog.visited(key)? else {
            return Some(Visit::nothing(key, Outcome::NotFoundEarlier));
        };
        let (landing, page) = match &first.omitted {
            Some(Omitted::Redirect(target)) => (target.as_str(), catalog.page(target)?),
            _ => (key, &**first),
        };
        // A start that led nowhere ended the crawl, and its cause may have been removed since.
        let is_dead_end =
            page.text_file().is_none() && page.links.is_empty() && page.frames.is_empty();
        let is_start = key == key_of(&self.crawler.settings.start);
        // The cookies may have been stale then, and each page a login form or a redirect to one.
        let may_be_refusal = self.is_logged_in() && (is_start || first.omitted.is_some());
        let is_valid = !may_be_refusal
            && self.has_our_settings(first)
            && self.has_our_settings(page)
            && self.is_in_folder(landing)
            && self.still_holds(page, &catalog)
            && !(is_dead_end && is_start);
        is_valid.then(|| Visit {
            key: key.to_owned(),
            landing: landing.to_owned(),
            page: page.clone(),
            found: Found::Earlier,
        })
    }

    /// A browser or a login may show more, but their absence does not.
    fn has_our_settings(&self, page: &LinkedPage) -> bool {
        let ours = self.new_record();
        page.selector == ours.selector
            && page.rendered >= ours.rendered
            && page.logged_in >= ours.logged_in
    }

    fn still_holds(&self, page: &LinkedPage, catalog: &Catalog) -> bool {
        let site = &self.crawler.site;
        match &page.omitted {
            // Early releases did not record why a page had no file, and read neither frames nor documents.
            None => page.file.as_ref().is_some_and(|stem| site.has_file(stem)),
            Some(Omitted::Duplicate { file, checksum }) => {
                site.has_file(file) && catalog.checksum_of(file) == Some(checksum)
            }
            Some(Omitted::Elsewhere(target)) => {
                !Url::parse(target).is_ok_and(|url| self.is_in_bounds(&url))
            }
            Some(Omitted::NeedsScripts) => self.renderer.is_none(),
            Some(Omitted::Redirect(_)) => false,
            Some(_) => true,
        }
    }
}

impl Visit {
    fn nothing(key: &str, outcome: Outcome) -> Self {
        let key = key.to_owned();
        let page = LinkedPage::default();
        Self { landing: key.clone(), key, page, found: Found::Nothing(outcome) }
    }
}

/// The address of `key` on the host of `url`, as it may be stored and shown.
pub fn public_address(url: &Url, key: &str) -> String {
    format!("{}{key}", &without_credentials(url)[..Position::BeforePath])
}

fn elsewhere(target: &Url) -> Omitted {
    Omitted::Elsewhere(public_address(target, &key_of(target)))
}

fn tidy_title(title: &str) -> Option<String> {
    let words = title.split(|c: char| c.is_whitespace() || c.is_control());
    let title = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    (!title.is_empty()).then(|| title.chars().take(MAX_TITLE_CHARS).collect())
}
