//! Sends the requests of a page that is being rendered, under the same rules as any other.

use std::net::IpAddr;
use std::sync::atomic::{AtomicBool, Ordering};

use reqwest::header::HeaderMap;
use reqwest::{Method, RequestBuilder};
use scp_base::error::{Error, Result};
use url::{Host, Url};

use super::{Client, without_credentials};
use crate::failure::{Failure, FailureKind};
use crate::reply::{Answer, Body, Reply, Resource};

/// A request of a page gets few retries, because the page is waiting.
const MAX_RETRIES: u32 = 2;

pub struct PageRequest {
    pub method: Method,
    pub url: Url,
    headers: HeaderMap,
    body: Vec<u8>,
    is_sent: AtomicBool,
}

impl PageRequest {
    pub fn new(method: Method, url: Url, headers: HeaderMap, body: Vec<u8>) -> Self {
        Self { method, url, headers, body, is_sent: AtomicBool::new(false) }
    }

    /// False while it waits for its host's robots.txt and pacing.
    pub fn is_sent(&self) -> bool {
        self.is_sent.load(Ordering::Relaxed)
    }

    pub(super) fn begin(&self, client: &reqwest::Client, url: &Url) -> RequestBuilder {
        self.is_sent.store(true, Ordering::Relaxed);
        let request =
            client.request(self.method.clone(), url.clone()).headers(self.headers.clone());
        if self.method == Method::POST { request.body(self.body.clone()) } else { request }
    }

    pub(super) fn may_retry(&self, retries: u32, failure: &Failure) -> bool {
        self.method.is_safe() && retries < MAX_RETRIES && failure.kind != FailureKind::TimedOut
    }
}

impl Client {
    /// Follows no redirect: the browser does, and its next request comes here again.
    pub async fn relay(&self, request: &PageRequest) -> Result<Body> {
        let refuse =
            |cause: &str| Error::network(cause.to_owned()).at(without_credentials(&request.url));
        let mut url = request.url.clone();
        if !is_open_to(&self.home, &url) {
            return Err(refuse("a page may not ask for a local address"));
        }
        if url.origin() == self.home.origin() && !self.home.username().is_empty() {
            let _ =
                (url.set_username(self.home.username()), url.set_password(self.home.password()));
        }
        let host = self.host(&url);
        if !self.robots(&host, &url).await?.allows(&url) {
            return Err(refuse("robots.txt disallows it"));
        }
        match self.send_with_retries(&host, &url, Resource::ForPage(request)).await {
            Ok(Reply::Done(Answer::Found(body))) => Ok(body),
            Ok(_) => Err(refuse("it is not text")),
            Err(failure) => Err(refuse(&failure.cause)),
        }
    }
}

/// How near an address is to the user.
#[derive(PartialEq, PartialOrd)]
enum Nearness {
    Public,
    Private,
    Loopback,
    /// Cloud machines keep their credentials at such an address.
    LinkLocal,
}

/// A browser keeps a page from addresses that are nearer than its own, but here it sees no network.
fn is_open_to(home: &Url, url: &Url) -> bool {
    nearness(url) <= nearness(home)
}

fn nearness(url: &Url) -> Nearness {
    let address = match url.host() {
        Some(Host::Ipv4(address)) => IpAddr::V4(address),
        Some(Host::Ipv6(address)) => address.to_canonical(),
        Some(Host::Domain(name)) => {
            return match name.trim_end_matches('.').rsplit('.').next() {
                Some("localhost") => Nearness::Loopback,
                Some("local" | "internal") => Nearness::Private,
                _ if !name.contains('.') => Nearness::Private,
                _ => Nearness::Public,
            };
        }
        None => return Nearness::LinkLocal,
    };
    match address {
        _ if address.is_loopback() || address.is_unspecified() => Nearness::Loopback,
        IpAddr::V4(address) if address.is_link_local() => Nearness::LinkLocal,
        IpAddr::V6(address) if address.is_unicast_link_local() => Nearness::LinkLocal,
        IpAddr::V4(address) if address.is_private() => Nearness::Private,
        IpAddr::V6(address) if address.is_unique_local() => Nearness::Private,
        _ => Nearness::Public,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_reaches_no_address_that_is_nearer_than_its_own() {
        let is_open =
            |home: &str, url: &str| is_open_to(&home.parse().unwrap(), &url.parse().unwrap());
        for near in ["http://localhost:81", "http://[::ffff:127.0.0.1]", "http://10.0.0.1"] {
            assert!(!is_open("http://a.example", near) && is_open("http://127.0.0.1", near));
        }
        assert!(is_open("http://a.example", "https://cdn.example"));
        assert!(!is_open("http://127.0.0.1", "http://169.254.1.1"));
    }
}
