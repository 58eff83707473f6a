//! Runs a page's scripts in an installed Chromium.
//!
//! The browser has no network. Each request of a page is paused over the DevTools protocol, and
//! answered by our [`Client`].

mod browser;
mod devtools;
mod locate;
mod requests;
mod tab;

use std::path::Path;
use std::time::Duration;

use serde_json::json;
use tokio::sync::Semaphore;
use url::Url;

use super::{Body, Client, without_credentials};
use crate::error::{Error, Result};
use browser::Browser;
pub use locate::find_browser;
use requests::ScriptCache;

/// Each is a process of its own.
const MAX_TABS: usize = 4;
const START_LIMIT: Duration = Duration::from_secs(60);

pub struct Renderer<'a> {
    browser: Browser,
    client: &'a Client,
    tabs: Semaphore,
    scripts: ScriptCache,
}

pub enum Rendered {
    Page {
        html: String,
        /// The first of the page's requests that could not be answered.
        failure: Option<Error>,
    },
    /// A script went on to this address.
    Redirect(Url),
}

impl<'a> Renderer<'a> {
    pub async fn start(program: &Path, client: &'a Client) -> Result<Self> {
        let browser = Browser::start(program, &client.options().user_agent)?;
        let greeting = browser.devtools.call(None, "Browser.getVersion", json!({}));
        if !matches!(tokio::time::timeout(START_LIMIT, greeting).await, Ok(Ok(_))) {
            return Err(browser.failed_to_start(program));
        }
        let tabs = Semaphore::new(client.options().workers.min(MAX_TABS));
        Ok(Self { browser, client, tabs, scripts: ScriptCache::default() })
    }

    /// Fails once the browser has ended.
    pub fn check(&self) -> Result<()> {
        self.browser.devtools.check()
    }

    /// `page` has been fetched already, and is not requested again.
    pub async fn render(&self, page: &Body) -> Result<Rendered> {
        let _tab = self.tabs.acquire().await;
        let rendered = tab::render(self, page).await;
        rendered.map_err(|error| error.at(without_credentials(&page.url)))
    }
}
