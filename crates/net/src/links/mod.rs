//! Follows links within one site, and saves each page's text once.
//!
//! Pages are fetched and read at the same time (`visit`, `read`), but saved in the order of their
//! links (`walk`, `save`). So neither names nor duplicates depend on which answer comes first.

mod catalog;
mod crawl;
mod directives;
mod link_header;
mod names;
mod provenance;
mod read;
mod record;
mod report;
mod save;
mod sitemaps;
mod urls;
mod visit;
mod walk;

use std::cell::{OnceCell, RefCell};
use std::path::Path;
use std::sync::Arc;

use catalog::Catalog;
pub use crawl::crawl_site;
use encoding_rs::Encoding;
pub use provenance::sources_in;
pub use record::{LinkedPage, Omitted, Visited};
use scp_base::context::Context;
use scp_base::duplicates::containment;
use scp_base::error::{Error, Result};
use scp_read::html::PlainPage;
use scraper::Selector;
use url::{Position, Url};

use super::own_files::Written;
use super::render::Renderer;
use super::{Answer, Client, SiteHooks, Summary};

pub struct LinkOptions {
    pub start: Url,
    /// How many links away from `start`.
    pub depth: usize,
    /// How many files to end with, at most.
    pub max_pages: usize,
    pub selector: Option<String>,
    /// Whether to stay within the folder of `start`.
    pub no_parent: bool,
    /// Whether to add the pages that the site's sitemaps list.
    pub sitemap: bool,
    pub render: bool,
    pub refresh: bool,
}

/// What the caller supplies: how a site is named and read, and where its pages are kept.
/// A page's `key` is its path and query.
pub trait Site: Sized + Send + Sync + 'static {
    const HOOKS: SiteHooks;

    /// Runs `crawl` with `folder` locked. Fails if the folder holds another site than that of `start`.
    fn with_folder(
        folder: &Path,
        start: &Url,
        context: &Context,
        crawl: impl FnOnce(Self, &mut Summary) -> Result<()>,
    ) -> Result<Summary>;
    /// The pages that crawls have recorded in `folder`, which is only read.
    fn saved_pages(folder: &Path, context: &Context) -> Result<Vec<LinkedPage>>;
    /// Whether the folder has a record of the site that its pages are from.
    fn is_recorded(&self) -> bool;
    /// Records the site's name, and forgets the folder's pages unless `keeps_pages` is set.
    fn record(&self, name: String, keeps_pages: bool) -> Result<()>;
    /// Two addresses are on the same site if this is the same for both.
    fn name(&self, url: &Url) -> String;
    /// `html` was decoded from `encoding`.
    fn read_html(
        &self,
        html: &str,
        url: &Url,
        encoding: &'static Encoding,
        selector: Option<&Selector>,
    ) -> Result<PlainPage>;
    /// What earlier crawls found, sorted by key.
    fn visited(&self) -> Vec<(String, Visited)>;
    fn has_file(&self, stem: &str) -> bool;
    fn read_file(&self, stem: &str) -> Option<String>;
    fn save_not_found(&self, key: &str) -> Result<()>;
    /// Records the page, and writes `text`, if there is any, to its file.
    fn save_page(&self, key: &str, page: LinkedPage, text: Option<&str>) -> Result<Written>;
}

struct LinkCrawler<S> {
    settings: LinkOptions,
    /// The parsed form of the selector in `settings`.
    selector: Option<Selector>,
    site: S,
    context: Context,
}

/// One crawl, on the thread that serves the sockets.
struct Run<'a, S> {
    crawler: &'a Arc<LinkCrawler<S>>,
    client: &'a Client,
    renderer: Option<&'a Renderer<'a>>,
    catalog: RefCell<Catalog>,
    /// The folder that `no_parent` keeps to. It is known once the start has been read.
    folder: OnceCell<String>,
}

impl<S: Site> LinkCrawler<S> {
    async fn crawl(
        self: Arc<Self>,
        client: &Client,
        renderer: Option<&Renderer<'_>>,
        summary: &mut Summary,
    ) -> Result<()> {
        let catalog = RefCell::new(Catalog::load(&self.site));
        let run = Run { crawler: &self, client, renderer, catalog, folder: OnceCell::new() };
        walk::walk(&run, summary).await
    }

    /// Whether the site has the text of the file `stem` at `key`. The release that wrote the file
    /// may have kept more of the page, or less.
    async fn still_serves(
        &self,
        client: &Client,
        key: &str,
        stem: &str,
        selector: Option<&Selector>,
    ) -> bool {
        let Some((url, saved)) = self.url_of(key).ok().zip(self.site.read_file(stem)) else {
            return false;
        };
        let Ok(Answer::Found(body)) =
            client.get_linked(&url, |target| self.is_on_site(target)).await
        else {
            return false;
        };
        let page = self.read_body(&body, selector);
        page.is_ok_and(|page| page.is_ok_and(|page| containment(&page.text, &saved) >= 0.9))
    }

    fn url_of(&self, key: &str) -> Result<Url> {
        let url = Url::parse(&format!("{}{key}", &self.settings.start[..Position::BeforePath]));
        url.map_err(|cause| Error::data(format!("{key}: {cause}")))
    }

    fn is_on_site(&self, url: &Url) -> bool {
        matches!(url.scheme(), "http" | "https")
            && self.site.name(&self.settings.start) == self.site.name(url)
    }
}

impl<S: Site> Run<'_, S> {
    fn is_in_folder(&self, key: &str) -> bool {
        let path = urls::split_key(key).0;
        self.folder.get().is_none_or(|folder| format!("{path}/").starts_with(folder))
    }

    fn is_in_bounds(&self, url: &Url) -> bool {
        self.crawler.is_on_site(url) && self.is_in_folder(&urls::key_of(url))
    }
}
