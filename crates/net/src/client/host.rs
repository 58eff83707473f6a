//! What the client knows about one host.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use scp_base::error::{Error, Result};
use url::Url;

use super::Client;
use crate::failure::{Failure, FailureKind};
use crate::health::FailureStreak;
use crate::pacing::Pacer;
use crate::robots::Robots;

pub struct Host {
    pub pacer: Pacer,
    /// The robots.txt, with the time at which it was fetched.
    pub robots: tokio::sync::Mutex<Option<(Instant, Result<Arc<Robots>>)>>,
    has_answered: AtomicBool,
    pub streak: Mutex<FailureStreak>,
    /// Why the host counts as down, once it does.
    pub down: OnceLock<Error>,
}

impl Host {
    pub fn new(delay: Duration) -> Self {
        Self {
            pacer: Pacer::new(delay),
            robots: tokio::sync::Mutex::default(),
            has_answered: AtomicBool::new(false),
            streak: Mutex::default(),
            down: OnceLock::new(),
        }
    }

    pub fn has_answered(&self) -> bool {
        self.has_answered.load(Ordering::Relaxed)
    }

    pub fn set_answered(&self) {
        self.has_answered.store(true, Ordering::Relaxed);
    }
}

impl Client {
    /// Marks the host as down, and returns the reason that was given first.
    pub(super) fn mark_down(&self, host: &Host, url: &Url, failure: &Failure) -> Error {
        let hint = if let Some(fault) = failure.certificate {
            fault.hint(self.http.has_root_certificates).into()
        } else if failure.kind == FailureKind::TimedOut {
            self.hooks.hint("try again later, or raise `timeout`")
        } else {
            self.hooks.hint("try again later")
        };
        let site = url.origin().ascii_serialization();
        let error = Error::network(format!("cannot reach {site}: {}", failure.cause));
        host.down.get_or_init(|| error.with_hint(hint)).clone()
    }
}
