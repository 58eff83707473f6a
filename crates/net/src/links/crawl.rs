//! Runs a crawl of any site into a folder.

use std::path::Path;
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_read::html::parse_selector;

use super::{LinkCrawler, LinkOptions, Site, Visited};
use crate::interrupt::run_interruptibly;
use crate::render::{Renderer, find_browsers};
use crate::{Client, ClientOptions, Summary};

/// How many saved pages are compared with the site, to tell whether they came from it.
const PAGES_TO_COMPARE: usize = 8;

/// Fills `folder`. An error once pages are being fetched is in [`Summary::stopped`].
pub fn crawl_site<S: Site>(
    settings: LinkOptions,
    options: ClientOptions,
    folder: &Path,
    context: &Context,
) -> Result<Summary> {
    let start = settings.start.clone();
    let client = Client::new(&start, options, S::HOOKS, context)?;
    let selector = settings.selector.as_deref().map(parse_selector).transpose()?;
    let browsers = settings.render.then(find_browsers).transpose()?;
    S::with_folder(folder, &start, context, |site, summary| {
        let crawler = Arc::new(LinkCrawler { settings, selector, site, context: context.clone() });
        run_interruptibly(context, async {
            context.begin("crawling", None);
            client.set_known_good_page(start.clone());
            if !crawler.site.is_recorded() {
                crawler.record_site(&client, folder).await?;
            }
            let renderer = match &browsers {
                Some(programs) => Some(Renderer::start(programs, &client).await?),
                None => None,
            };
            crawler.crawl(&client, renderer.as_ref(), summary).await
        })
    })
}

impl<S: Site> LinkCrawler<S> {
    /// Version 1 of the state did not record the site that a folder's pages came from.
    async fn record_site(&self, client: &Client, folder: &Path) -> Result<()> {
        let name = self.site.name(&self.settings.start);
        let is_same = self.has_a_saved_page(client).await?;
        if !is_same && !self.settings.refresh {
            let folder = folder.display();
            return Err(Error::data(format!(
                "{folder} holds pages that differ from those of {name}, and no record of their site"
            ))
            .with_hint(
                "name another folder; or, if it is the same site, pass `refresh` to replace them",
            ));
        }
        self.site.record(name, is_same)
    }

    /// Whether one of the first saved pages still has its text on this site.
    async fn has_a_saved_page(&self, client: &Client) -> Result<bool> {
        let saved = self.site.visited().into_iter().filter_map(|(key, visited)| match visited {
            Visited::Page(page) => Some((key, page.file?, page.selector)),
            Visited::NotFound => None,
        });
        let saved = saved.filter(|(_, stem, _)| self.site.has_file(stem));
        for (key, stem, selector) in saved.take(PAGES_TO_COMPARE) {
            let selector = selector.as_deref().map(parse_selector).transpose()?;
            let is_same = self.still_serves(client, &key, &stem, selector.as_ref()).await;
            client.check_home()?;
            if is_same {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
