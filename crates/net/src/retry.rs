//! How often a request is tried again, and after how long.

use std::time::Duration;

#[derive(Debug, Clone, Copy)]
pub struct RetryPolicy {
    /// How many tries may follow the first.
    pub retries: u32,
    /// The wait before the first retry. It doubles with each further one.
    pub first_back_off: Duration,
    pub longest_back_off: Duration,
    /// Whether to shorten each back-off by up to a half, so that workers do not come back together.
    pub has_jitter: bool,
    /// A server that asks for a longer pause is given up on.
    pub longest_retry_after: Duration,
}

impl RetryPolicy {
    /// The wait before retry number `retry`, counted from 0. `None` once the retries are used up.
    pub fn back_off(&self, retry: u32) -> Option<Duration> {
        let full =
            self.first_back_off.saturating_mul(1 << retry.min(16)).min(self.longest_back_off);
        let wait = if self.has_jitter { full.mul_f64(0.5 + fastrand::f64() / 2.0) } else { full };
        (retry < self.retries).then_some(wait)
    }

    /// Fails with the reason for giving up, if the pause that came with `cause` is too long.
    pub fn check_pause(&self, cause: &str, pause: Option<Duration>) -> Result<(), String> {
        match pause {
            Some(pause) if pause > self.longest_retry_after => {
                Err(format!("{cause} and asks for a pause of {} s", pause.as_secs()))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POLICY: RetryPolicy = RetryPolicy {
        retries: 4,
        first_back_off: Duration::from_secs(1),
        longest_back_off: Duration::from_secs(5),
        has_jitter: false,
        longest_retry_after: Duration::from_secs(60),
    };

    #[test]
    fn back_off_doubles_up_to_a_limit_until_the_retries_are_used_up() {
        let waits = (0..).map_while(|retry| POLICY.back_off(retry));
        assert_eq!(waits.map(|wait| wait.as_secs()).collect::<Vec<_>>(), [1, 2, 4, 5]);
    }

    #[test]
    fn jitter_shortens_a_wait_by_at_most_a_half() {
        let policy = RetryPolicy { retries: u32::MAX, has_jitter: true, ..POLICY };
        let wait = policy.back_off(u32::MAX - 1).unwrap();
        assert!((policy.longest_back_off / 2..=policy.longest_back_off).contains(&wait));
    }

    #[test]
    fn only_a_pause_past_the_limit_is_refused() {
        let check =
            |seconds: Option<u64>| POLICY.check_pause("busy", seconds.map(Duration::from_secs));
        assert_eq!(check(None).and(check(Some(60))), Ok(()));
        assert_eq!(check(Some(61)).unwrap_err(), "busy and asks for a pause of 61 s");
    }
}
