//! Fetches each host's robots.txt, and keeps it for a day.

use std::sync::Arc;
use std::time::{Duration, Instant};

use scp_base::error::Result;
use scp_base::inform;
use url::Url;

use super::{Client, Host, MAX_REDIRECTS};
use crate::failure::{Failure, FailureKind};
use crate::reply::{Answer, Reply, Resource};
use crate::robots::Robots;

/// RFC 9309 lets a robots.txt be used for this long.
const ROBOTS_LIFETIME: Duration = Duration::from_secs(24 * 60 * 60);

impl Client {
    pub(super) async fn robots(&self, host: &Host, url: &Url) -> Result<Arc<Robots>> {
        let mut known = host.robots.lock().await;
        if let Some((fetched, robots)) = &*known
            && fetched.elapsed() < ROBOTS_LIFETIME
        {
            return robots.clone();
        }
        let robots = self.load_robots(url).await.map(Arc::new);
        let robots = robots.map_err(|failure| self.mark_down(host, url, &failure));
        if let Some(delay) = robots.as_ref().ok().and_then(|robots| robots.delay()) {
            inform!(self.context, "robots.txt asks for {} s between requests", delay.as_secs_f32());
            host.pacer.keep_at_least(delay);
        }
        host.set_answered();
        *known = Some((Instant::now(), robots.clone()));
        robots
    }

    /// By the RFC, a file that is refused or absent allows all, and any other failure forbids all.
    async fn load_robots(&self, site: &Url) -> Result<Robots, Failure> {
        let url = site.join("/robots.txt");
        let mut url =
            url.map_err(|error| Failure::new(FailureKind::Permanent, error.to_string()))?;
        for _ in 0..=MAX_REDIRECTS {
            let failure =
                match self.send_with_retries(&self.host(&url), &url, Resource::Robots).await {
                    Ok(Reply::Redirect(target, _)) => {
                        url = target;
                        continue;
                    }
                    Ok(Reply::Done(Answer::Found(body))) => {
                        return Ok(Robots::parse(&body.bytes, &self.options.user_agent));
                    }
                    Ok(Reply::Done(_)) => break,
                    Err(failure) => failure,
                };
            if failure.kind == FailureKind::Permanent
                && failure.status.is_some_and(|code| code.as_u16() < 500)
            {
                break;
            }
            if failure.kind == FailureKind::Unreachable || failure.certificate.is_some() {
                return Err(failure);
            }
            return Err(Failure {
                cause: format!("robots.txt cannot be read: {}", failure.cause),
                ..failure
            });
        }
        Ok(Robots::default())
    }
}
