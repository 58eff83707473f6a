//! The cookies of a crawl: those that the user brings, and those that servers set.

mod netscape;

use std::collections::HashMap;
use std::fmt;
use std::sync::Mutex;
use std::time::{SystemTime, UNIX_EPOCH};

pub use netscape::{parse_cookies, read_cookies};
use reqwest::cookie::{CookieStore, Jar};
use reqwest::header::HeaderValue;
use scp_base::context::Context;
use scp_base::{message, warn};
use url::Url;

/// One of the user's cookies.
#[derive(Clone)]
pub struct Cookie {
    /// In lower case, without a leading dot.
    domain: String,
    includes_subdomains: bool,
    path: String,
    is_secure: bool,
    /// In seconds since 1970. `None` for a session cookie.
    expires: Option<u64>,
    name: String,
    value: String,
}

/// A cookie is a password, so no log may show it.
impl fmt::Debug for Cookie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cookie").field("domain", &self.domain).finish_non_exhaustive()
    }
}

impl Cookie {
    fn matches_host(&self, host: &str) -> bool {
        let is_subdomain = host.strip_suffix(&self.domain).is_some_and(|rest| rest.ends_with('.'));
        host == self.domain
            || self.includes_subdomains && is_subdomain && host.parse::<std::net::IpAddr>().is_err()
    }

    fn is_expired(&self) -> bool {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        self.expires.is_some_and(|expires| expires <= now)
    }

    /// RFC 6265, 5.4.
    fn matches(&self, url: &Url) -> bool {
        let is_in_path = url.path().strip_prefix(&self.path).is_some_and(|rest| {
            rest.is_empty() || rest.starts_with('/') || self.path.ends_with('/')
        });
        is_in_path
            && self.matches_host(url.host_str().unwrap_or_default())
            && (!self.is_secure || url.scheme() == "https")
            && !self.is_expired()
    }
}

/// Unlike in a browser, another port is another host, as it is for the user's headers.
pub struct CookieJar {
    given: Vec<Cookie>,
    home_port: Option<u16>,
    received: Mutex<HashMap<Option<u16>, Jar>>,
}

impl CookieJar {
    /// A browser exports the cookies of every site. A page must not be able to use the others.
    pub fn new(home: &Url, all: &[Cookie], context: &Context) -> Self {
        let host = home.host_str().unwrap_or_default();
        let bare = host.strip_prefix("www.").unwrap_or(host);
        let is_own = |cookie: &&Cookie| {
            cookie.matches_host(bare) || cookie.matches_host(&format!("www.{bare}"))
        };
        let mut given: Vec<_> = all.iter().filter(is_own).cloned().collect();
        given.sort_by_key(|cookie| std::cmp::Reverse(cookie.path.len()));
        if given.is_empty() && !all.is_empty() {
            warn!(context, message!("the `cookies` file has no cookie for {}", host));
        } else if !given.is_empty() && given.iter().all(Cookie::is_expired) {
            warn!(context, "the cookies for {host} have expired; log in and export them again");
        }
        Self { given, home_port: home.port(), received: Mutex::default() }
    }
}

impl CookieStore for CookieJar {
    fn set_cookies(&self, headers: &mut dyn Iterator<Item = &HeaderValue>, url: &Url) {
        self.received.lock().unwrap().entry(url.port()).or_default().set_cookies(headers, url);
    }

    fn cookies(&self, url: &Url) -> Option<HeaderValue> {
        let received =
            self.received.lock().unwrap().get(&url.port()).and_then(|jar| jar.cookies(url));
        let received = received.map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned());
        let received: Vec<_> = received.iter().flat_map(|all| all.split("; ")).collect();
        let mut pairs = Vec::new();
        for Cookie { name, value, .. } in self.given.iter().filter(|cookie| cookie.matches(url)) {
            // A site that renews a session sets a cookie of the same name.
            let is_renewed = received.iter().any(|pair| pair.split('=').next() == Some(name));
            if url.port() == self.home_port && !is_renewed {
                pairs.push(if name.is_empty() { value.clone() } else { format!("{name}={value}") });
            }
        }
        pairs.extend(received.into_iter().map(String::from));
        let mut header = HeaderValue::from_bytes(pairs.join("; ").as_bytes()).ok()?;
        header.set_sensitive(true);
        (!header.is_empty()).then_some(header)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "\
        .a.example\tTRUE\t/\tFALSE\t0\twide\t1\n\
        a.example\tFALSE\t/\tFALSE\t0\thost\t2\n\
        a.example\tFALSE\t/docs\tFALSE\t99999999999\tpath\t3\n\
        a.example\tFALSE\t/\tTRUE\t0\tsecure\t4\n\
        a.example\tFALSE\t/\tFALSE\t1\texpired\t5\n\
        b.example\tTRUE\t/\tFALSE\t0\tforeign\t6\n";

    fn sent(jar: &CookieJar, url: &str) -> String {
        let header = jar.cookies(&url.parse().unwrap());
        header.map(|value| value.to_str().unwrap().to_owned()).unwrap_or_default()
    }

    #[test]
    fn a_cookie_goes_only_where_it_belongs() {
        let home = "http://a.example/".parse().unwrap();
        let context = Context::default();
        let jar =
            CookieJar::new(&home, &parse_cookies(FILE.as_bytes(), &context).unwrap(), &context);
        for (url, cookies) in [
            ("http://a.example/docs/x", "path=3; wide=1; host=2"),
            ("http://a.example/docsify", "wide=1; host=2"),
            ("https://a.example/", "wide=1; host=2; secure=4"),
            ("http://api.a.example/", "wide=1"),
            ("http://a.example:81/", ""),
            ("http://nota.example/", ""),
            ("http://b.example/", ""),
        ] {
            assert_eq!(sent(&jar, url), cookies, "{url}");
        }
        jar.set_cookies(&mut [HeaderValue::from_static("host=new")].iter(), &home);
        assert_eq!(sent(&jar, "http://a.example/"), "wide=1; host=new");
        assert_eq!(sent(&jar, "http://a.example:81/"), "");
    }
}
