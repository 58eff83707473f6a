//! Spacing between the requests to one host, shared by every worker.

use std::sync::Mutex;
use std::time::{Duration, Instant};

const FIRST_PENALTY: Duration = Duration::from_millis(100);
const LONGEST_PENALTY: Duration = Duration::from_secs(4);
/// What is left of the penalty after each good answer.
const RECOVERY: f64 = 0.6;

pub struct Pacer {
    /// Workers line up here, so that they start in the order they came.
    queue: tokio::sync::Mutex<()>,
    pace: Mutex<Pace>,
}

#[derive(Default)]
struct Pace {
    /// The user's `delay` or the site's Crawl-delay.
    delay: Duration,
    /// Grows with overload and shrinks with success.
    penalty: Duration,
    last_start: Option<Instant>,
    last_slowed: Option<Instant>,
    paused_until: Option<Instant>,
}

impl Pacer {
    pub fn new(delay: Duration) -> Self {
        Self {
            queue: tokio::sync::Mutex::new(()),
            pace: Mutex::new(Pace { delay, ..Pace::default() }),
        }
    }

    /// Waits for this request's turn, and returns when it started.
    pub async fn wait(&self) -> Instant {
        let _turn = self.queue.lock().await;
        // An answer that comes during the sleep may push the start further back.
        while let Some(start) =
            self.with(|pace| pace.next_start()).filter(|start| *start > Instant::now())
        {
            tokio::time::sleep_until(start.into()).await;
        }
        self.with(|pace| *pace.last_start.insert(Instant::now()))
    }

    pub fn keep_at_least(&self, delay: Duration) {
        self.with(|pace| pace.delay = pace.delay.max(delay));
    }

    pub fn speed_up(&self) {
        self.with(|pace| {
            pace.penalty = Some(pace.penalty.mul_f64(RECOVERY))
                .filter(|left| left.as_millis() > 5)
                .unwrap_or_default();
        });
    }

    /// The request that began at `started` met overload.
    pub fn slow_down(&self, started: Instant, retry_after: Option<Duration>) {
        self.with(|pace| {
            let now = Instant::now();
            // Requests that were already under way report the same overload, not a worse one.
            if pace.last_slowed.is_none_or(|slowed| started >= slowed) {
                pace.penalty = (pace.penalty * 2).clamp(FIRST_PENALTY, LONGEST_PENALTY);
                pace.last_slowed = Some(now);
            }
            pace.paused_until =
                pace.paused_until.max(Some(now + retry_after.unwrap_or(pace.penalty)));
        });
    }

    fn with<T>(&self, change: impl FnOnce(&mut Pace) -> T) -> T {
        change(&mut self.pace.lock().unwrap())
    }
}

impl Pace {
    fn next_start(&self) -> Option<Instant> {
        self.last_start.map(|last| last + self.delay + self.penalty).max(self.paused_until)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_burst_of_overload_counts_once_and_success_undoes_it() {
        let pacer = Pacer::new(Duration::ZERO);
        let penalty = || pacer.with(|pace| pace.penalty);
        let started = Instant::now() - Duration::from_millis(1);
        for _ in 0..8 {
            pacer.slow_down(started, None);
        }
        assert_eq!(penalty(), FIRST_PENALTY);
        pacer.slow_down(Instant::now(), None);
        assert_eq!(penalty(), FIRST_PENALTY * 2);
        for _ in 0..10 {
            pacer.speed_up();
        }
        assert_eq!(penalty(), Duration::ZERO);
    }
}
