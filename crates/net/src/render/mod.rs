//! Runs a page's scripts in an installed Chromium.
//!
//! The browser has no network. Each request of a page is paused over the DevTools protocol, and
//! answered by our [`Client`].

mod browser;
mod devtools;
mod locate;
mod requests;
mod tab;

use std::path::{Path, PathBuf};
use std::time::Duration;

use browser::Browser;
pub use locate::find_browsers;
use requests::ScriptCache;
use scp_base::error::{Error, Result};
use scp_base::inform;
use serde_json::json;
use tokio::sync::Semaphore;
use url::Url;

use super::{Body, Client, without_credentials};

/// Each tab is a process of its own.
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
    /// Uses the first of `programs` that starts. The error has the cause for each.
    pub async fn start(programs: &[PathBuf], client: &'a Client) -> Result<Self> {
        let mut causes = Vec::new();
        for program in programs {
            match start_browser(program, &client.options().user_agent).await {
                Ok(browser) => {
                    for cause in causes {
                        inform!(client.context(), "{cause}; {} is used instead", program.display());
                    }
                    let tabs = Semaphore::new(client.options().workers.min(MAX_TABS));
                    return Ok(Self { browser, client, tabs, scripts: ScriptCache::default() });
                }
                Err(error) => causes.push(error.to_string()),
            }
        }
        Err(Error::data(causes.join("; ")).with_hint(format!(
            "install a Chromium or Chrome that starts, or set {} to its program file",
            locate::VARIABLE
        )))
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

async fn start_browser(program: &Path, user_agent: &str) -> Result<Browser> {
    let browser = Browser::start(program, user_agent)?;
    let greeting = browser.devtools.call(None, "Browser.getVersion", json!({}));
    match tokio::time::timeout(START_LIMIT, greeting).await {
        Ok(Ok(_)) => Ok(browser),
        _ => Err(browser.failed_to_start(program)),
    }
}
