//! The set-up that all our HTTP shares. Proxy variables are honoured.

use std::time::Duration;

use reqwest::{ClientBuilder, redirect};
use scp_base::error::{Error, Result};

use super::failure::root_cause;

/// Names the program, and does not imitate a browser.
pub const USER_AGENT: &str =
    concat!("scp-corpus/", env!("CARGO_PKG_VERSION"), " (text-mining crawler; obeys robots.txt)");

/// It follows no redirects: each caller decides which hosts may get its headers.
pub struct HttpClient {
    pub client: reqwest::Client,
    pub has_root_certificates: bool,
}

impl HttpClient {
    /// Connecting may take as long as the caller's `timeout`: there is no shorter limit for it.
    pub fn new(
        user_agent: &str,
        timeout: Duration,
        configure: impl Fn(ClientBuilder) -> ClientBuilder,
    ) -> Result<Self> {
        // Fails only if a provider is there already.
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but builds in seconds"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let builder = || {
            configure(
                reqwest::Client::builder()
                    .user_agent(user_agent)
                    .redirect(redirect::Policy::none())
                    .connect_timeout(timeout),
            )
        };
        let client = builder().build();
        let has_root_certificates = client.is_ok();
        // Plain HTTP needs no root certificates. With an empty list, every HTTPS host is refused.
        let client = client.or_else(|_| builder().tls_certs_only([]).build()).map_err(|error| {
            Error::network(format!("cannot set up HTTP: {}", root_cause(&error)))
        })?;
        Ok(Self { client, has_root_certificates })
    }
}
