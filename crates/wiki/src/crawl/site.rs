//! Runs a crawl that follows links into a raw folder, whose state it shares with the wiki's crawl.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_net::interrupt::run_interruptibly;
use scp_net::links::{LinkCrawler, LinkOptions, LinkedPage, Site, Visited};
use scp_net::own_files::Written;
use scp_net::render::{Renderer, find_browsers};
use scp_net::{Client, ClientOptions, Summary};
use scp_read::html::{self, parse_selector};
use scraper::Selector;
use url::Url;

use super::hooks;
use super::scope::{Scope, site_name};
use super::state::PageState;
use super::store::Store;
use crate::page::PlainPage;

/// How many saved pages are compared with the site, to tell whether they came from it.
const PAGES_TO_COMPARE: usize = 8;

pub fn crawl_site(
    settings: LinkOptions,
    options: ClientOptions,
    folder: &Path,
    context: &Context,
) -> Result<Summary> {
    let client = Client::new(&settings.start, options, hooks::ANY_SITE, context)?;
    let selector = settings.selector.as_deref().map(parse_selector).transpose()?;
    let browsers = settings.render.then(find_browsers).transpose()?;
    Store::run(folder, &Scope::links(&settings.start), context, |store, summary| {
        let site = RawFolder(Arc::clone(store));
        let crawler = Arc::new(LinkCrawler { settings, selector, site, context: context.clone() });
        run_interruptibly(context, async {
            context.begin("crawling", None);
            client.set_known_good_page(crawler.settings.start.clone());
            if store.with_state(|state| state.linked_site.is_none()) {
                record_site(&crawler, &client).await?;
            }
            let renderer = match &browsers {
                Some(programs) => Some(Renderer::start(programs, &client).await?),
                None => None,
            };
            crawler.crawl(&client, renderer.as_ref(), summary).await
        })
    })
}

struct RawFolder(Arc<Store>);

impl Site for RawFolder {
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

/// Version 1 did not record the site that a folder's pages came from.
async fn record_site(crawler: &LinkCrawler<RawFolder>, client: &Client) -> Result<()> {
    let store = &crawler.site.0;
    let site = site_name(&crawler.settings.start);
    if has_a_saved_page(crawler, client).await? {
        return store.rewrite_state(|state| state.linked_site = Some(site));
    }
    if !crawler.settings.refresh {
        let folder = store.folder().display();
        return Err(Error::data(format!(
            "{folder} holds pages that differ from those of {site}, and no record of their site"
        ))
        .with_hint(
            "name another folder; or, if it is the same site, pass `refresh` to replace them",
        ));
    }
    store.rewrite_state(|state| {
        state.entries.retain(|key, _| !key.starts_with('/'));
        state.linked_site = Some(site);
    })
}

/// Whether one of the first saved pages still has its text on this site.
async fn has_a_saved_page(crawler: &LinkCrawler<RawFolder>, client: &Client) -> Result<bool> {
    let store = &crawler.site.0;
    let saved: Vec<_> = store.with_state(|state| {
        let linked = state.entries.iter().filter_map(|(key, entry)| match entry {
            PageState::Linked(entry) => {
                Some((key.clone(), entry.file.clone()?, entry.selector.clone()))
            }
            _ => None,
        });
        linked.filter(|(_, stem, _)| store.has_file(stem)).take(PAGES_TO_COMPARE).collect()
    });
    for (key, stem, selector) in saved {
        let selector = selector.as_deref().map(parse_selector).transpose()?;
        let is_same = crawler.still_serves(client, &key, &stem, selector.as_ref()).await;
        client.check_home()?;
        if is_same {
            return Ok(true);
        }
    }
    Ok(false)
}
