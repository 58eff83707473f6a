//! Fetches a file from the hub, and tries again after a failure that may pass.

use std::time::Duration;

use reqwest::Response;
use reqwest::header::{AUTHORIZATION, HeaderValue, LOCATION};
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::inform;
use scp_net::{HttpClient, RetryPolicy, USER_AGENT, retry_after, root_cause};
use url::Url;

pub const ADVICE: &str =
    "try again, or get the model another way and name its folder with `encoder`";
const LARGEST_FILE: usize = 256 << 20;
const READ_TIMEOUT: Duration = Duration::from_secs(60);
const MAX_REDIRECTS: usize = 10;
const RETRY_POLICY: RetryPolicy = RetryPolicy {
    retries: 4,
    first_back_off: Duration::from_millis(250),
    longest_back_off: Duration::MAX,
    has_jitter: false,
    longest_retry_after: Duration::from_secs(300),
};

pub struct Downloader {
    client: reqwest::Client,
    authorization: Option<HeaderValue>,
}

enum Failure {
    Permanent(String),
    /// Perhaps with the wait that the server asks for.
    Transient(String, Option<Duration>),
}

impl Downloader {
    pub fn new(token: Option<&str>) -> Result<Self> {
        let HttpClient { client, .. } = HttpClient::new(USER_AGENT, READ_TIMEOUT, |builder| {
            builder.read_timeout(READ_TIMEOUT)
        })?;
        let mut authorization = token
            .map(|token| HeaderValue::try_from(format!("Bearer {token}")))
            .transpose()
            .map_err(|_| Error::usage("HF_TOKEN holds a character that no token has"))?;
        if let Some(value) = &mut authorization {
            value.set_sensitive(true);
        }
        Ok(Self { client, authorization })
    }

    pub async fn fetch(&self, url: &Url, context: &Context) -> Result<Vec<u8>> {
        let mut retry = 0;
        let cause = loop {
            let (cause, pause) = match self.attempt(url, context).await {
                Ok(bytes) => return Ok(bytes),
                Err(Failure::Permanent(cause)) => break cause,
                Err(Failure::Transient(cause, pause)) => (cause, pause),
            };
            if let Err(cause) = RETRY_POLICY.check_pause(&cause, pause) {
                break cause;
            }
            let Some(back_off) = RETRY_POLICY.back_off(retry) else { break cause };
            let wait = pause.unwrap_or(back_off);
            inform!(context, "{cause}; trying again in {:.1} s", wait.as_secs_f32());
            tokio::time::sleep(wait).await;
            retry += 1;
        };
        // The origin and the path leave out a password.
        let origin = url.origin().ascii_serialization();
        let path = url.path();
        Err(Error::network(format!("cannot download {origin}{path}: {cause}")).with_hint(ADVICE))
    }

    async fn attempt(&self, url: &Url, context: &Context) -> Result<Vec<u8>, Failure> {
        let mut response = self.follow_redirects(url).await?;
        let cause = format!("the server answered {}", response.status());
        match response.status().as_u16() {
            200 => {}
            408 | 429 | 500 | 502..=504 => {
                return Err(Failure::Transient(cause, retry_after(response.headers())));
            }
            401 | 403 => return Err(Failure::Permanent(format!("{cause}; check HF_TOKEN"))),
            _ => return Err(Failure::Permanent(cause)),
        }
        context.begin("downloading bytes", response.content_length());
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await? {
            if bytes.len() + chunk.len() > LARGEST_FILE {
                return Err(Failure::Permanent("it is far larger than it should be".into()));
            }
            bytes.extend_from_slice(&chunk);
            context.advance(chunk.len() as u64);
        }
        Ok(bytes)
    }

    /// The hub hands large files to other hosts, which must not get the token.
    async fn follow_redirects(&self, first: &Url) -> Result<Response, Failure> {
        let mut url = first.clone();
        for _ in 0..=MAX_REDIRECTS {
            let mut request = self.client.get(url.clone());
            if let Some(authorization) = &self.authorization
                && url.origin() == first.origin()
            {
                request = request.header(AUTHORIZATION, authorization);
            }
            let response = request.send().await?;
            let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
            match location.and_then(|location| url.join(location).ok()) {
                Some(target) if response.status().is_redirection() => url = target,
                _ => return Ok(response),
            }
        }
        Err(Failure::Permanent(format!("more than {MAX_REDIRECTS} redirects")))
    }
}

impl From<reqwest::Error> for Failure {
    fn from(error: reqwest::Error) -> Self {
        let is_permanent = error.is_connect() || error.is_builder() || error.is_timeout();
        let cause = root_cause(&error.without_url());
        if is_permanent { Self::Permanent(cause) } else { Self::Transient(cause, None) }
    }
}
