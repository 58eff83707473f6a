//! Sends one request, with pacing and retries.

use std::time::{Duration, Instant};

use scp_base::inform;
use url::Url;

use super::{Client, Host, without_credentials};
use crate::failure::{Failure, FailureKind};
use crate::health::FailureStreak;
use crate::reply::{Reply, Resource};
use crate::retry::RetryPolicy;

/// A host that has never answered is not tried again after this long.
const FIRST_CONTACT: Duration = Duration::from_secs(5);
const NOTICEABLE_PAUSE: Duration = Duration::from_secs(3);

impl Client {
    fn retry_policy(&self) -> RetryPolicy {
        RetryPolicy {
            retries: self.options.retries,
            first_back_off: Duration::from_millis(200),
            longest_back_off: Duration::from_secs(5),
            has_jitter: true,
            longest_retry_after: Duration::from_secs(600),
        }
    }

    /// One request, retried after each transient failure.
    pub(super) async fn send_with_retries(
        &self,
        host: &Host,
        url: &Url,
        resource: Resource<'_>,
    ) -> Result<Reply, Failure> {
        let policy = self.retry_policy();
        let began = Instant::now();
        let mut retry = 0;
        loop {
            let failure = match self.attempt(host, url, resource).await {
                Ok(Reply::Redirect(target, Some(wait))) => {
                    if wait > policy.longest_retry_after {
                        let cause = format!("it redirects after a pause of {} s", wait.as_secs());
                        return Err(Failure::new(FailureKind::Permanent, cause));
                    }
                    tokio::time::sleep(wait).await;
                    return Ok(Reply::Redirect(target, None));
                }
                Err(failure) if failure.kind != FailureKind::Permanent => failure,
                result => return result,
            };
            let is_silent =
                matches!(failure.kind, FailureKind::Unreachable | FailureKind::TimedOut);
            let never_answered =
                !host.has_answered() && is_silent && began.elapsed() >= FIRST_CONTACT;
            // A pause that the server asks for is kept by the pacer, for every worker.
            let Some(wait) = policy.back_off(retry) else { return Err(failure) };
            let is_last = matches!(resource, Resource::ForPage(request) if !request.may_retry(retry, &failure));
            if is_last || never_answered || host.down.get().is_some() {
                return Err(failure);
            }
            tracing::debug!("{}: {}; trying again", without_credentials(url), failure.cause);
            tokio::time::sleep(wait).await;
            retry += 1;
        }
    }

    /// Waits for the host's pacing, sends once, and updates what is known about the host.
    async fn attempt(
        &self,
        host: &Host,
        url: &Url,
        resource: Resource<'_>,
    ) -> Result<Reply, Failure> {
        let _slot = self.slots.acquire().await;
        if let Some(error) = host.down.get() {
            return Err(Failure::new(FailureKind::Transient, error.to_string()));
        }
        let started = host.pacer.wait().await;
        let result = self.send(url, resource, host.has_answered()).await;
        let Some(failure) =
            result.as_ref().err().filter(|failure| failure.kind != FailureKind::Permanent)
        else {
            host.pacer.speed_up();
            *host.streak.lock().unwrap() = FailureStreak::default();
            return result;
        };
        match failure.kind {
            FailureKind::Overloaded(wait) => {
                if let Err(cause) = self.retry_policy().check_pause(&failure.cause, wait) {
                    self.mark_down(host, url, &Failure::new(failure.kind, cause));
                    return result;
                }
                if let Some(wait) = wait.filter(|wait| *wait >= NOTICEABLE_PAUSE) {
                    inform!(self.context, "the server asks for a pause of {} s", wait.as_secs());
                }
                host.pacer.slow_down(started, wait);
            }
            FailureKind::TimedOut => host.pacer.slow_down(started, None),
            _ => {}
        }
        if host.streak.lock().unwrap().add(url, failure.kind, self.options.workers, Instant::now())
        {
            self.mark_down(host, url, failure);
        }
        result
    }

    async fn send(
        &self,
        url: &Url,
        resource: Resource<'_>,
        has_answered: bool,
    ) -> Result<Reply, Failure> {
        let mut request = match resource {
            Resource::ForPage(request) => request.begin(&self.http.client, url),
            _ => self.http.client.get(url.clone()),
        };
        if !has_answered {
            request = request.timeout(self.options.first_timeout);
        }
        if is_same_host(&self.home, url) {
            request = request.headers(self.options.headers.clone());
        }
        let response = request.send().await.map_err(|error| Failure::from_transport(&error))?;
        tracing::debug!("{}: {}", without_credentials(url), response.status());
        Reply::read(response, url, resource, self.hooks.is_truncated, &self.context).await
    }
}

/// Another port is another host, except for the change from plain HTTP to HTTPS.
fn is_same_host(home: &Url, url: &Url) -> bool {
    let is_upgrade = url.scheme() == "https" && url.port().is_none() && home.port().is_none();
    url.origin() == home.origin() || is_upgrade && url.host() == home.host()
}
