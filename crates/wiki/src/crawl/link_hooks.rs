//! What a crawl of any site needs of the wiki: the wiki's names and markup, in case the crawl
//! starts there, and the raw folder, whose state both kinds of crawl share.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_net::links::{LinkedPage, Site, Visited};
use scp_net::own_files::Written;
use scp_net::{SiteHooks, Summary};
use scp_read::html;
use scraper::Selector;
use url::Url;

use super::hooks;
use super::scope::{Scope, site_name};
use super::state::{PageState, State};
use super::store::Store;
use crate::page::PlainPage;

pub struct LinkHooks(Arc<Store>);

impl Site for LinkHooks {
    const HOOKS: SiteHooks = hooks::ANY_SITE;

    fn with_folder(
        folder: &Path,
        start: &Url,
        context: &Context,
        crawl: impl FnOnce(Self, &mut Summary) -> Result<()>,
    ) -> Result<Summary> {
        Store::run(folder, &Scope::links(start), context, |store, summary| {
            crawl(Self(Arc::clone(store)), summary)
        })
    }

    fn saved_pages(folder: &Path, context: &Context) -> Result<Vec<LinkedPage>> {
        let entries = State::load(folder, context)?.entries.into_values();
        let pages = entries.filter_map(|entry| match entry {
            PageState::Linked(page) => Some(*page),
            _ => None,
        });
        Ok(pages.collect())
    }

    fn is_recorded(&self) -> bool {
        self.0.with_state(|state| state.linked_site.is_some())
    }

    fn record(&self, name: String, keeps_pages: bool) -> Result<()> {
        self.0.rewrite_state(|state| {
            if !keeps_pages {
                state.entries.retain(|key, _| !key.starts_with('/'));
            }
            state.linked_site = Some(name);
        })
    }

    fn name(&self, url: &Url) -> String {
        site_name(url)
    }

    fn read_html(
        &self,
        html: &str,
        url: &Url,
        encoding: &'static Encoding,
        selector: Option<&Selector>,
    ) -> Result<html::PlainPage> {
        PlainPage::parse_decoded(html, url, encoding, selector)
    }

    fn visited(&self) -> Vec<(String, Visited)> {
        let mut visited = Vec::new();
        for (key, entry) in self.0.with_state(|state| state.entries.clone()) {
            match entry {
                PageState::Unwritten => visited.push((key, Visited::NotFound)),
                PageState::Linked(page) => visited.push((key, Visited::Page(page))),
                PageState::Article(_) | PageState::Index(_) => {}
            }
        }
        visited
    }

    fn read_file(&self, stem: &str) -> Option<String> {
        self.0.read(stem)
    }

    fn has_file(&self, stem: &str) -> bool {
        self.0.has_file(stem)
    }

    fn save_not_found(&self, key: &str) -> Result<()> {
        self.0.save(key, PageState::Unwritten)
    }

    fn save_page(&self, key: &str, page: LinkedPage, text: Option<&str>) -> Result<Written> {
        let stem = page.file.clone();
        let state = PageState::Linked(page.into());
        match stem.zip(text) {
            Some((stem, text)) => self.0.save_text(key, state, &stem, text),
            None => self.0.save(key, state).map(|()| Written::Yes),
        }
    }
}
