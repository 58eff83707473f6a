//! Why a request failed, and whether another try could succeed.

use std::time::{Duration, SystemTime};

use reqwest::StatusCode;
use reqwest::header::{DATE, HeaderMap, RETRY_AFTER};

use super::tls::CertificateFault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FailureKind {
    /// No connection could be made.
    Unreachable,
    TimedOut,
    /// 429, 503 or an error with `Retry-After`, and the time that the server asks for.
    Overloaded(Option<Duration>),
    /// A reset, a cut-off body or another server error.
    Transient,
    /// Asking again would give the same.
    Permanent,
}

/// Why one request failed.
#[derive(Debug, Clone)]
pub struct Failure {
    pub kind: FailureKind,
    pub cause: String,
    /// The status, where that is what was wrong.
    pub status: Option<StatusCode>,
    /// What is wrong with the certificate, where that is why no connection was made.
    pub certificate: Option<CertificateFault>,
}

impl Failure {
    pub fn new(kind: FailureKind, cause: impl Into<String>) -> Self {
        Self { kind, cause: cause.into(), status: None, certificate: None }
    }

    pub fn from_status(status: StatusCode, headers: &HeaderMap) -> Self {
        let wait = retry_after(headers);
        let kind = match status.as_u16() {
            429 | 503 => FailureKind::Overloaded(wait),
            501 | 505 => FailureKind::Permanent,
            408 | 413 | 500.. if wait.is_some() => FailureKind::Overloaded(wait),
            408 | 504 => FailureKind::TimedOut,
            // RFC 9110 has a status above 599 treated as a server error.
            425 | 500.. => FailureKind::Transient,
            _ => FailureKind::Permanent,
        };
        Self { status: Some(status), ..Self::new(kind, format!("the server answered {status}")) }
    }

    /// The status, if the server refused the request and would do so again.
    pub fn refusal(&self) -> Option<StatusCode> {
        self.status.filter(|status| self.kind == FailureKind::Permanent && status.as_u16() >= 400)
    }

    pub fn from_transport(error: &reqwest::Error) -> Self {
        let cause = root_cause(error);
        if let Some(fault) = CertificateFault::detect(error) {
            let failure = Self::new(FailureKind::Permanent, format!("cannot connect: {cause}"));
            Self { certificate: Some(fault), ..failure }
        } else if error.is_connect() {
            Self::new(FailureKind::Unreachable, format!("cannot connect: {cause}"))
        } else if error.is_timeout() {
            Self::new(FailureKind::TimedOut, "the request timed out")
        } else if error.is_builder() {
            Self::new(FailureKind::Permanent, cause)
        } else {
            Self::new(FailureKind::Transient, format!("the response is incomplete: {cause}"))
        }
    }
}

/// reqwest's own message only says that a request failed.
pub fn root_cause(error: &reqwest::Error) -> String {
    let causes =
        std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    causes.last().map(ToString::to_string).unwrap_or_default()
}

/// A date is measured against the server's clock, which may differ from ours.
pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let header = |name| Some(headers.get(name)?.to_str().ok()?.trim());
    let value = header(RETRY_AFTER)?;
    if let Ok(seconds) = value.parse::<f64>() {
        // A number too large to hold still asks for a long wait.
        return Duration::try_from_secs_f64(seconds.clamp(-1.0, f64::from(u32::MAX))).ok();
    }
    let now = header(DATE).and_then(|date| httpdate::parse_http_date(date).ok());
    httpdate::parse_http_date(value).ok()?.duration_since(now.unwrap_or_else(SystemTime::now)).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kind(status: u16, headers: &[(&'static str, &str)]) -> FailureKind {
        let headers =
            headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()));
        Failure::from_status(StatusCode::from_u16(status).unwrap(), &headers.collect()).kind
    }

    #[test]
    fn only_transient_failures_are_retried() {
        assert_eq!(kind(502, &[]), FailureKind::Transient);
        for status in [400, 401, 403, 501] {
            assert_eq!(kind(status, &[]), FailureKind::Permanent);
        }
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let wait = |seconds| FailureKind::Overloaded(Some(Duration::from_secs(seconds)));
        assert_eq!(kind(429, &[("retry-after", "7")]), wait(7));
        let dated = [
            ("retry-after", "Wed, 21 Oct 2015 07:28:30 GMT"),
            ("date", "Wed, 21 Oct 2015 07:28:00 GMT"),
        ];
        assert_eq!(kind(502, &[("retry-after", "7")]), wait(7));
        assert_eq!(kind(429, &[("retry-after", &"9".repeat(30))]), wait(u32::MAX.into()));
        assert_eq!(kind(503, &dated), wait(30));
        assert_eq!(kind(503, &[("retry-after", "-1")]), FailureKind::Overloaded(None));
    }
}
