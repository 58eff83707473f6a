//! Detects a site that refuses every request, and not just some pages.

use reqwest::StatusCode;
use scp_base::error::Error;
use url::Url;

use super::SiteHooks;

/// How many refusals in a row lead to a check of the whole site.
const REFUSALS_BEFORE_CHECK: usize = 16;

#[derive(Default)]
pub struct Refusals {
    in_a_row: usize,
    /// A page that the site has served. If it still does, the site is not closed.
    pub known_good_page: Option<Url>,
}

impl Refusals {
    /// Counts a refusal, and says whether it is time to ask for the known good page again.
    pub fn add(&mut self) -> bool {
        self.in_a_row += 1;
        self.in_a_row.is_multiple_of(REFUSALS_BEFORE_CHECK)
    }

    pub fn reset(&mut self) {
        self.in_a_row = 0;
    }
}

pub fn site_is_closed(site: &Url, status: StatusCode, hooks: &SiteHooks) -> Error {
    let hint = match status.as_u16() {
        401 => "the site asks for a login; if you have one, pass it with `cookies` or `header`".into(),
        407 => "the proxy asks for a login; put it in the address in http_proxy or https_proxy".into(),
        _ => {
            hooks.hint("check the address; the site may need a login (pass it with `cookies` or `header`) or block crawlers. Ask its owner")
        }
    };
    let site = site.origin().ascii_serialization();
    Error::network(format!(
        "{site} refuses every request: it answered {status} to {REFUSALS_BEFORE_CHECK} pages in a row"
    ))
    .with_hint(hint)
}
