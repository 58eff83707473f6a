//! A polite HTTP client: every request, redirects included, passes its host's robots.txt and pacing.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use reqwest::header::HeaderMap;
use tokio::sync::{OnceCell, Semaphore};
use url::Url;

use super::health::Streak;
use super::pacing::Pacer;
use super::reply::{Answer, Reply};
use super::retry::{Fault, FaultKind, back_off, root_cause};
use super::robots::Robots;
use crate::error::{Error, Result};

/// Says what we are, and pretends to be no browser.
pub const USER_AGENT: &str =
    concat!("scp-corpus/", env!("CARGO_PKG_VERSION"), " (text-mining crawler; obeys robots.txt)");

const MAX_REDIRECTS: usize = 10;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// How long a host that has never answered is waited for.
const FIRST_CONTACT: Duration = Duration::from_secs(10);
const NOTICEABLE_PAUSE: Duration = Duration::from_secs(3);
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(600);

/// How to behave towards a site.
#[derive(Debug, Clone)]
pub struct Manners {
    pub workers: usize,
    pub delay: Duration,
    pub timeout: Duration,
    pub retries: u32,
    pub user_agent: String,
    /// Sent to the home host alone.
    pub headers: HeaderMap,
}

struct Host {
    pacer: Pacer,
    robots: OnceCell<Result<Robots>>,
    streak: Mutex<Streak>,
    down: OnceLock<Error>,
}

pub struct Client {
    http: reqwest::Client,
    home: Url,
    manners: Manners,
    slots: Semaphore,
    hosts: Mutex<HashMap<url::Origin, Arc<Host>>>,
}

impl Client {
    pub fn new(home: &Url, manners: Manners) -> Result<Self> {
        let http = Self::builder(&manners.user_agent)
            .redirect(reqwest::redirect::Policy::none())
            .cookie_store(true)
            .timeout(manners.timeout)
            .build()
            .map_err(|error| {
                Error::network(format!("cannot set up HTTP: {}", root_cause(&error)))
            })?;
        Ok(Self {
            http,
            home: home.clone(),
            slots: Semaphore::new(manners.workers),
            manners,
            hosts: Mutex::default(),
        })
    }

    /// What all our HTTP has in common. Proxy variables are honoured.
    pub fn builder(user_agent: &str) -> reqwest::ClientBuilder {
        // Fails only if a provider is there already.
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but builds in seconds"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        reqwest::Client::builder().user_agent(user_agent).connect_timeout(CONNECT_TIMEOUT)
    }

    /// A few more than the workers, so that the sockets stay busy while pages are parsed.
    pub(super) fn pages_at_once(&self) -> usize {
        self.manners.workers + self.manners.workers.div_ceil(4)
    }

    /// Fails once the home host counts as down.
    pub(super) fn check_home(&self) -> Result<()> {
        self.host(&self.home).down.get().cloned().map_or(Ok(()), Err)
    }

    /// The sitemaps that the home host's robots.txt names.
    pub(super) async fn sitemaps(&self) -> Result<Vec<String>> {
        Ok(self.robots(&self.host(&self.home), &self.home).await?.sitemaps().to_vec())
    }

    /// Fetches `url`, following the redirects that `in_bounds` accepts.
    pub(super) async fn get(&self, url: &Url, in_bounds: impl Fn(&Url) -> bool) -> Result<Answer> {
        let mut next = url.clone();
        for _ in 0..=MAX_REDIRECTS {
            let host = self.host(&next);
            if !self.robots(&host, &next).await?.allows(&next) {
                return Ok(Answer::Disallowed);
            }
            match self
                .persist(&host, &next)
                .await
                .map_err(|fault| Error::network(fault.cause).at(shown(url)))?
            {
                Reply::Done(answer) => return Ok(answer),
                Reply::Redirect(target) if in_bounds(&target) => next = target,
                Reply::Redirect(_) => return Ok(Answer::Unwanted),
            }
        }
        Err(Error::network("more than the limit of 10 redirects").at(shown(url)))
    }

    fn host(&self, url: &Url) -> Arc<Host> {
        let mut hosts = self.hosts.lock().unwrap();
        let host = hosts.entry(url.origin()).or_insert_with(|| {
            let pacer = Pacer::new(self.manners.delay);
            Arc::new(Host {
                pacer,
                robots: OnceCell::new(),
                streak: Mutex::default(),
                down: OnceLock::new(),
            })
        });
        Arc::clone(host)
    }

    async fn robots<'a>(&self, host: &'a Host, url: &Url) -> Result<&'a Robots> {
        let load = || async {
            let robots = self.load_robots(url).await.map_err(|cause| host.give_up(url, &cause))?;
            if let Some(delay) = robots.delay() {
                tracing::info!("robots.txt asks for {} s between requests", delay.as_secs_f32());
                host.pacer.keep_at_least(delay);
            }
            Ok(robots)
        };
        host.robots.get_or_init(load).await.as_ref().map_err(Error::clone)
    }

    /// By the RFC, a file that is refused or absent allows all, and a server error forbids all.
    async fn load_robots(&self, site: &Url) -> Result<Robots, String> {
        let mut url = site.join("/robots.txt").map_err(|error| error.to_string())?;
        for _ in 0..=MAX_REDIRECTS {
            match self.persist(&self.host(&url), &url).await {
                Ok(Reply::Redirect(target)) => url = target,
                Ok(Reply::Done(Answer::Found(body))) => {
                    let robots = Robots::parse(&body.text(), &self.manners.user_agent);
                    return robots.map_err(|error| format!("robots.txt: {error}"));
                }
                Ok(Reply::Done(_)) | Err(Fault { kind: FaultKind::Final, .. }) => break,
                Err(Fault { kind: FaultKind::Unreachable, cause }) => return Err(cause),
                Err(Fault { cause, .. }) => {
                    return Err(format!("robots.txt cannot be read: {cause}"));
                }
            }
        }
        Ok(Robots::default())
    }

    /// One request, tried again while its fault may pass.
    async fn persist(&self, host: &Host, url: &Url) -> Result<Reply, Fault> {
        let began = Instant::now();
        let mut retry = 0;
        loop {
            let fault = match self.attempt(host, url).await {
                Err(fault) if fault.kind != FaultKind::Final => fault,
                settled => return settled,
            };
            let is_silent = matches!(fault.kind, FaultKind::Unreachable | FaultKind::TimedOut);
            let never_answered =
                !host.robots.initialized() && is_silent && began.elapsed() >= FIRST_CONTACT / 2;
            if retry == self.manners.retries || never_answered || host.down.get().is_some() {
                return Err(fault);
            }
            tracing::debug!("{}: {}; trying again", shown(url), fault.cause);
            tokio::time::sleep(back_off(retry)).await;
            retry += 1;
        }
    }

    /// One request in its turn, and what its result says about the host.
    async fn attempt(&self, host: &Host, url: &Url) -> Result<Reply, Fault> {
        let _slot = self.slots.acquire().await;
        if let Some(error) = host.down.get() {
            return Err(Fault::new(FaultKind::Passing, error.to_string()));
        }
        let started = host.pacer.wait().await;
        let result = self.send(url, host.robots.initialized()).await;
        let Some(fault) = result.as_ref().err().filter(|fault| fault.kind != FaultKind::Final)
        else {
            host.pacer.speed_up();
            *host.streak.lock().unwrap() = Streak::default();
            return result;
        };
        match fault.kind {
            FaultKind::Overloaded(Some(wait)) if wait > LONGEST_RETRY_AFTER => {
                host.give_up(
                    url,
                    &format!("{} and asks for a pause of {} s", fault.cause, wait.as_secs()),
                );
                return result;
            }
            FaultKind::Overloaded(wait) => {
                if let Some(wait) = wait.filter(|wait| *wait >= NOTICEABLE_PAUSE) {
                    tracing::info!("the server asks for a pause of {} s", wait.as_secs());
                }
                host.pacer.slow_down(started, wait);
            }
            FaultKind::TimedOut => host.pacer.slow_down(started, None),
            _ => {}
        }
        if host.streak.lock().unwrap().add(url, fault.kind, self.manners.workers, Instant::now()) {
            host.give_up(url, &fault.cause);
        }
        result
    }

    async fn send(&self, url: &Url, has_answered: bool) -> Result<Reply, Fault> {
        let mut request = self.http.get(url.clone());
        if !has_answered {
            request = request.timeout(self.manners.timeout.min(FIRST_CONTACT));
        }
        if is_same_host(&self.home, url) {
            request = request.headers(self.manners.headers.clone());
        }
        let response = request.send().await.map_err(|error| Fault::of_transport(&error))?;
        tracing::debug!("{}: {}", shown(url), response.status());
        Reply::read(response, url).await
    }
}

impl Host {
    fn give_up(&self, url: &Url, cause: &str) -> Error {
        let error =
            Error::network(format!("cannot reach {}: {cause}", url.origin().ascii_serialization()));
        let hint = "try again later; or read saved pages or the public dump with --from, or run `make demo` for an offline sample";
        self.down.get_or_init(|| error.with_hint(hint)).clone()
    }
}

/// Another port is another host, but for the step up from plain HTTP to HTTPS.
fn is_same_host(home: &Url, url: &Url) -> bool {
    let is_upgrade = url.scheme() == "https" && url.port().is_none() && home.port().is_none();
    url.origin() == home.origin() || is_upgrade && url.host() == home.host()
}

/// `url` without a password, for messages and records.
pub(super) fn shown(url: &Url) -> Url {
    let mut url = url.clone();
    let _ = (url.set_username(""), url.set_password(None));
    url
}
