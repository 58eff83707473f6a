//! Keeps other web sites from using the server through the user's browser.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::error::ApiError;

/// The page may load only its own files, and no script may turn a string into markup.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; \
    frame-ancestors 'none'; require-trusted-types-for 'script'";

const HEADERS: [(&str, &str); 5] = [
    ("content-security-policy", CONTENT_SECURITY_POLICY),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    // The next server on this port may have another corpus.
    ("cache-control", "no-store"),
];

/// The values of `Host` that mean this server.
pub struct OwnHosts {
    /// The host's name, as the user gave it.
    pub name: String,
    pub address: IpAddr,
}

impl OwnHosts {
    /// DNS rebinding needs a name that the attacker controls, so an IP address is never a risk.
    /// The port is not compared, since a tunnel may change it.
    fn has(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host();
        if host.contains('@') {
            return false;
        }
        match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(ip) => ip.is_loopback() || ip == self.address || self.address.is_unspecified(),
            Err(_) => {
                name.eq_ignore_ascii_case("localhost") || name.eq_ignore_ascii_case(&self.name)
            }
        }
    }

    fn admit(&self, request: &Request) -> Result<(), ApiError> {
        let header =
            |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
        let host = header(HOST.as_str()).unwrap_or_default();
        let target = request.uri().authority().map_or(host, Authority::as_str);
        if !self.has(host) || !self.has(target) {
            let message = "the Host header does not name this server; use its IP address";
            return Err(ApiError::new(StatusCode::FORBIDDEN, message));
        }
        let is_foreign = header("sec-fetch-site")
            .is_some_and(|site| site != "same-origin" && site != "none")
            || header(ORIGIN.as_str()).is_some_and(|origin| {
                origin
                    .split_once("://")
                    .is_none_or(|(_, authority)| !authority.eq_ignore_ascii_case(host))
            });
        // Another site may link to the page, and nothing else.
        if is_foreign && !(request.method().is_safe() && request.uri().path() == "/") {
            return Err(ApiError::new(
                StatusCode::FORBIDDEN,
                "requests from other sites are refused",
            ));
        }
        Ok(())
    }
}

pub async fn guard(State(hosts): State<Arc<OwnHosts>>, request: Request, next: Next) -> Response {
    let mut response = match hosts.admit(&request) {
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hosts(name: &str, address: &str) -> OwnHosts {
        OwnHosts { name: name.into(), address: address.parse().unwrap() }
    }

    #[test]
    fn only_names_of_this_server_are_accepted() {
        let loopback = hosts("127.0.0.1", "127.0.0.1");
        for host in ["localhost", "LOCALHOST:1", "127.0.0.1:8682", "[::1]:80"] {
            assert!(loopback.has(host), "{host}");
        }
        for host in
            ["", "a.test", "localhost.a.test", "127.0.0.1.a.test", "a@localhost", "192.0.2.1"]
        {
            assert!(!loopback.has(host), "{host}");
        }
        let everywhere = hosts("0.0.0.0", "0.0.0.0");
        assert!(everywhere.has("192.0.2.1:8682") && !everywhere.has("a.test:8682"));
        let named = hosts("desk.test", "192.0.2.1");
        assert!(named.has("desk.test:8682") && named.has("192.0.2.1") && !named.has("192.0.2.2"));
    }
}
