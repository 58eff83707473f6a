//! What the caller tells the client.

use std::time::Duration;

use reqwest::header::HeaderMap;
use scp_base::message::Message;

use crate::cookies::Cookie;

/// The limits and headers of the requests.
#[derive(Debug, Clone)]
pub struct ClientOptions {
    pub workers: usize,
    pub delay: Duration,
    /// For one request, from connecting to the end of the body.
    pub timeout: Duration,
    /// The same, until a host has given its robots.txt.
    pub first_timeout: Duration,
    pub retries: u32,
    pub user_agent: String,
    /// Sent to the home host alone.
    pub headers: HeaderMap,
    /// The user's. Only those of the home host are used.
    pub cookies: Vec<Cookie>,
}

/// What the caller knows about the site.
#[derive(Clone, Copy)]
pub struct SiteHooks {
    /// Whether a body is incomplete. Only asked where HTTP does not show where the body ends.
    pub is_truncated: fn(&[u8]) -> bool,
    /// Another way to get the pages, suggested when the site cannot be crawled.
    pub alternative: Option<&'static str>,
}

impl SiteHooks {
    /// `advice`, followed by the alternative if there is one.
    pub fn hint(&self, advice: &'static str) -> Message {
        match self.alternative {
            Some(alternative) => Message::from(advice).then("; or ").then(alternative),
            None => advice.into(),
        }
    }
}
