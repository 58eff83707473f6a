//! A polite HTTP client: every request, redirects included, passes its host's robots.txt and pacing.

mod host;
mod options;
mod relay;
mod request;
mod robots_cache;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use host::Host;
pub use options::{ClientOptions, SiteHooks};
pub use relay::PageRequest;
use reqwest::StatusCode;
use reqwest::header::{ACCEPT_ENCODING, HeaderMap, HeaderValue};
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use tokio::sync::Semaphore;
use url::Url;

use super::content_coding::ACCEPTED_CODINGS;
use super::cookies::CookieJar;
use super::failure::{Failure, FailureKind};
use super::refusals::{Refusals, site_is_closed};
use super::reply::{Answer, Reply, Resource};
use super::setup::HttpClient;

pub const MAX_REDIRECTS: usize = 10;

pub struct Client {
    http: HttpClient,
    home: Url,
    options: ClientOptions,
    hooks: SiteHooks,
    slots: Semaphore,
    hosts: Mutex<HashMap<url::Origin, Arc<Host>>>,
    refusals: Mutex<Refusals>,
    context: Context,
}

impl Client {
    pub fn new(
        home: &Url,
        options: ClientOptions,
        hooks: SiteHooks,
        context: &Context,
    ) -> Result<Self> {
        let cookies = Arc::new(CookieJar::new(home, &options.cookies, context));
        let http = HttpClient::new(&options.user_agent, options.timeout, |builder| {
            let codings = (ACCEPT_ENCODING, HeaderValue::from_static(ACCEPTED_CODINGS));
            builder
                .cookie_provider(Arc::clone(&cookies))
                .default_headers(HeaderMap::from_iter([codings]))
                .timeout(options.timeout)
        })?;
        Ok(Self {
            http,
            home: home.clone(),
            slots: Semaphore::new(options.workers),
            options,
            hooks,
            hosts: Mutex::default(),
            refusals: Mutex::default(),
            context: context.clone(),
        })
    }

    /// A few more than the workers, so that the sockets stay busy while pages are parsed.
    pub fn pages_at_once(&self) -> usize {
        self.options.workers + self.options.workers.div_ceil(4)
    }

    pub fn options(&self) -> &ClientOptions {
        &self.options
    }

    /// The context of the job that this client works for.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Fails once the home host counts as down.
    pub fn check_home(&self) -> Result<()> {
        self.host(&self.home).down.get().cloned().map_or(Ok(()), Err)
    }

    /// The sitemaps that the home host's robots.txt names.
    pub async fn sitemaps(&self) -> Result<Vec<String>> {
        Ok(self.robots(&self.host(&self.home), &self.home).await?.sitemaps().to_vec())
    }

    /// The same, if that file has been read already. It sends no request.
    pub async fn known_sitemaps(&self) -> Vec<String> {
        match &*self.host(&self.home).robots.lock().await {
            Some((_, Ok(robots))) => robots.sitemaps().to_vec(),
            _ => Vec::new(),
        }
    }

    /// Names a page that the site served to an earlier crawl.
    pub fn set_known_good_page(&self, url: Url) {
        self.refusals.lock().unwrap().known_good_page = Some(url);
    }

    /// Fetches `url`, following the redirects that `in_bounds` accepts.
    pub async fn get(&self, url: &Url, in_bounds: impl Fn(&Url) -> bool) -> Result<Answer> {
        self.fetch(url, Resource::Page, in_bounds).await
    }

    /// As [`Client::get`], for a link that may also lead to a document, or to a file of any other kind.
    pub async fn get_linked(&self, url: &Url, in_bounds: impl Fn(&Url) -> bool) -> Result<Answer> {
        self.fetch(url, Resource::Linked, in_bounds).await
    }

    /// As [`Client::get_linked`], for an address that may also be that of a sitemap.
    pub async fn get_linked_or_sitemap(
        &self,
        url: &Url,
        in_bounds: impl Fn(&Url) -> bool,
    ) -> Result<Answer> {
        self.fetch(url, Resource::LinkedOrSitemap, in_bounds).await
    }

    async fn fetch(
        &self,
        url: &Url,
        resource: Resource<'_>,
        in_bounds: impl Fn(&Url) -> bool,
    ) -> Result<Answer> {
        let result = self.follow(url, resource, &in_bounds).await?;
        match &result {
            Ok(Answer::Disallowed) => {}
            Ok(answer) => {
                self.refusals.lock().unwrap().reset();
                if matches!(answer, Answer::Found(_)) {
                    self.set_known_good_page(url.clone());
                }
            }
            Err(failure) => {
                if let Some(status) = failure.refusal() {
                    self.count_refusal(status, &in_bounds).await;
                }
            }
        }
        result.map_err(|failure| Error::network(failure.cause).at(without_credentials(url)))
    }

    /// The outer error is a host whose robots.txt cannot be read; the inner one is this page's.
    async fn follow(
        &self,
        url: &Url,
        resource: Resource<'_>,
        in_bounds: &impl Fn(&Url) -> bool,
    ) -> Result<Result<Answer, Failure>> {
        let mut next = url.clone();
        for _ in 0..=MAX_REDIRECTS {
            let host = self.host(&next);
            if !self.robots(&host, &next).await?.allows(&next) {
                return Ok(Ok(Answer::Disallowed));
            }
            match self.send_with_retries(&host, &next, resource).await {
                Ok(Reply::Redirect(target, _)) if in_bounds(&target) => next = target,
                Ok(Reply::Redirect(target, _)) => return Ok(Ok(Answer::Elsewhere(target))),
                Ok(Reply::Done(answer)) => return Ok(Ok(answer)),
                Err(failure) => return Ok(Err(failure)),
            }
        }
        Ok(Err(Failure::new(FailureKind::Permanent, "more than the limit of 10 redirects")))
    }

    /// After many refusals in a row, ends the crawl unless the site still serves a known page.
    async fn count_refusal(&self, status: StatusCode, in_bounds: &impl Fn(&Url) -> bool) {
        let known_good_page = {
            let mut refusals = self.refusals.lock().unwrap();
            if !refusals.add() {
                return;
            }
            refusals.known_good_page.clone()
        };
        let is_closed = match known_good_page {
            Some(page) => {
                let again = self.follow(&page, Resource::Page, in_bounds).await;
                matches!(again, Ok(Err(failure)) if failure.refusal().is_some())
            }
            None => true,
        };
        if is_closed {
            self.host(&self.home)
                .down
                .get_or_init(|| site_is_closed(&self.home, status, &self.hooks));
        }
    }

    fn host(&self, url: &Url) -> Arc<Host> {
        let mut hosts = self.hosts.lock().unwrap();
        let host =
            hosts.entry(url.origin()).or_insert_with(|| Arc::new(Host::new(self.options.delay)));
        Arc::clone(host)
    }
}

/// `url` without a password, for messages and records.
pub fn without_credentials(url: &Url) -> Url {
    let mut url = url.clone();
    let _ = (url.set_username(""), url.set_password(None));
    url
}
