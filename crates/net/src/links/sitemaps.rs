//! The sitemaps of a crawl. Each is read only once the pages of those before it are done.

use std::collections::{HashSet, VecDeque};

use scp_base::error::{Error, Result};
use scp_base::message::Notice;
use scp_base::{message, warn};
use url::Url;

use super::urls::key_of;
use super::visit::public_address;
use super::{Run, Site};
use crate::sitemap::{MAX_SITEMAPS, Sitemap};

/// Where a site has its sitemap, unless its robots.txt names another place.
const USUAL_PATH: &str = "/sitemap.xml";
/// A crawl that runs out of links with fewer files than this has probably missed pages.
const FEW_FILES: usize = 5;

#[derive(Default)]
pub struct Sitemaps {
    unread: VecDeque<Url>,
    /// The keys of the sitemaps that were read or wait to be.
    seen: HashSet<String>,
    requests: usize,
    /// Whether any sitemap has been read.
    is_used: bool,
    /// How many addresses were on another site, and the first of them.
    foreign: Option<(usize, String)>,
}

impl Sitemaps {
    /// Queues the sitemaps that robots.txt names, or else the usual one.
    pub async fn discover<S: Site>(&mut self, run: &Run<'_, S>) -> Result<()> {
        for address in run.client.sitemaps().await? {
            self.queue(run, &run.crawler.settings.start, &address);
        }
        if self.seen.is_empty() {
            self.queue(run, &run.crawler.settings.start, USUAL_PATH);
        }
        Ok(())
    }

    /// The next sitemap to read.
    pub fn pop(&mut self) -> Option<Url> {
        if self.requests == MAX_SITEMAPS {
            return None;
        }
        let url = self.unread.pop_front()?;
        self.requests += 1;
        Some(url)
    }

    /// Fetches a sitemap, and returns the keys of its pages.
    pub async fn read<S: Site>(&mut self, run: &Run<'_, S>, url: &Url) -> Result<Vec<String>> {
        let is_on_site = |target: &Url| run.crawler.is_on_site(target);
        let Some(sitemap) = Sitemap::fetch(run.client, url, is_on_site).await? else {
            let address = public_address(url, &key_of(url));
            warn!(
                run.crawler.context,
                "{address} is not read: it is missing, disallowed or not a sitemap"
            );
            return Ok(Vec::new());
        };
        Ok(self.add(run, url, &sitemap))
    }

    /// Queues the sitemaps that the one at `url` lists, and returns the keys of its pages.
    pub fn add<S: Site>(&mut self, run: &Run<'_, S>, url: &Url, sitemap: &Sitemap) -> Vec<String> {
        self.is_used = true;
        let key = key_of(url);
        self.unread.retain(|unread| key_of(unread) != key);
        self.seen.insert(key);
        for entry in &sitemap.sitemaps {
            self.queue(run, url, &entry.address);
        }
        sitemap
            .pages
            .iter()
            .filter_map(|entry| self.key_on_site(run, url, &entry.address))
            .collect()
    }

    fn queue<S: Site>(&mut self, run: &Run<'_, S>, base: &Url, address: &str) {
        if let Some(key) = self.key_on_site(run, base, address)
            && self.seen.insert(key.clone())
        {
            self.unread.extend(run.crawler.url_of(&key).ok());
        }
    }

    fn key_on_site<S: Site>(
        &mut self,
        run: &Run<'_, S>,
        base: &Url,
        address: &str,
    ) -> Option<String> {
        let url = base.join(address).ok()?;
        let key = key_of(&url);
        if run.crawler.is_on_site(&url) {
            return Some(key);
        }
        self.foreign.get_or_insert_with(|| (0, public_address(&url, &key))).0 += 1;
        None
    }

    /// The error of a crawl that started at a sitemap and found no text.
    pub fn no_text(start: &Url) -> Error {
        let start = public_address(start, &key_of(start));
        Error::data(format!("the sitemap {start} leads to no page with text on its own site"))
            .with_hint("check the addresses in it, `selector` and `no_parent`")
    }

    /// What was left out, or which sitemap could give more. `files` is how many the crawl ended with,
    /// if no limit cut it short. This sends no request.
    pub async fn notes<S: Site>(&self, run: &Run<'_, S>, files: Option<usize>) -> Vec<Notice> {
        let settings = &run.crawler.settings;
        let mut notes = Vec::new();
        if let Some((count, first)) = &self.foreign {
            notes.push(
                format!("listed addresses on another site are left out: {count}, such as {first}")
                    .into(),
            );
        }
        if !self.unread.is_empty() {
            let limit = match self.requests {
                MAX_SITEMAPS => message!("the limit of {} sitemaps", MAX_SITEMAPS),
                _ => message!("the limit `max_pages={}`", settings.max_pages),
            };
            let unread = self.unread.len();
            notes.push(limit.then(format!(" left {unread} of the sitemaps unread")).into());
        }
        if self.is_used || settings.sitemap {
            return notes;
        }
        let named = run.client.known_sitemaps().await;
        let mut named = named.iter().filter_map(|address| settings.start.join(address).ok());
        if let Some(url) = named.find(|url| run.crawler.is_on_site(url)) {
            let address = public_address(&url, &key_of(&url));
            let note = Notice::new(format!("the site has a sitemap, {address}"));
            notes.push(note.or_hint("pass `sitemap` to crawl the pages that it lists too"));
        } else if files.is_some_and(|files| (1..FEW_FILES).contains(&files)) {
            let address = public_address(&settings.start, USUAL_PATH);
            let hint = message!("if {} lists more, pass `sitemap` to crawl those too", address);
            notes.push(Notice::new("the links lead to few pages").or_hint(hint));
        }
        notes
    }
}
