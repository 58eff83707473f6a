//! Detects a host that is down, so that a crawl stops. A few broken pages do not count.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use url::Url;

use super::failure::FailureKind;

/// How long a host may refuse every connection.
const UNREACHABLE_FOR: Duration = Duration::from_secs(3);
/// How long several pages may fail with no success between.
const FAILING_FOR: Duration = Duration::from_secs(45);
const SEVERAL_PAGES: usize = 2;

/// The failures since the host last answered properly.
#[derive(Default)]
pub struct FailureStreak {
    since: Option<Instant>,
    pages: HashSet<Url>,
    was_reached: bool,
}

impl FailureStreak {
    /// Adds a failure, and says whether the host now counts as down.
    pub fn add(&mut self, url: &Url, kind: FailureKind, workers: usize, now: Instant) -> bool {
        // Waiting as the server asked is not time spent failing.
        let asked =
            if let FailureKind::Overloaded(Some(wait)) = kind { wait } else { Duration::ZERO };
        let since = self.since.get_or_insert(now);
        *since = (*since + asked).min(now + asked);
        let lasted = now.saturating_duration_since(*since);
        self.pages.insert(url.clone());
        self.was_reached |= kind != FailureKind::Unreachable;
        kind == FailureKind::Unreachable
            && lasted >= UNREACHABLE_FOR * if self.was_reached { 2 } else { 1 }
            || self.pages.len() >= SEVERAL_PAGES && lasted >= FAILING_FOR
            || self.pages.len() >= 2 * workers + 32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_down_after(pages: usize, kind: FailureKind, seconds: u64) -> bool {
        let mut streak = FailureStreak::default();
        let start = Instant::now();
        let url = |page| Url::parse(&format!("http://localhost/{page}")).unwrap();
        let early = (0..pages).any(|page| streak.add(&url(page), kind, 8, start));
        early || streak.add(&url(0), kind, 8, start + Duration::from_secs(seconds))
    }

    #[test]
    fn one_broken_page_is_not_a_host_that_is_down() {
        assert!(!is_down_after(1, FailureKind::Transient, 600));
        assert!(!is_down_after(16, FailureKind::Transient, 5));
        assert!(!is_down_after(4, FailureKind::Overloaded(Some(Duration::from_secs(60))), 61));
        assert!(is_down_after(16, FailureKind::TimedOut, 60));
        assert!(is_down_after(1, FailureKind::Unreachable, 4));
        assert!(is_down_after(100, FailureKind::Transient, 0));
    }
}
