//! A document's date, which may be as coarse as a year or as fine as a fraction of a second.

use std::cmp::Ordering;
use std::fmt;
use std::path::Path;
use std::time::SystemTime;

use jiff::tz::Offset;
use jiff::{Span, Timestamp};
use serde::{Deserialize, Serialize};

/// The first moment of any period has these digits where the period has none.
const START: &str = "0000-01-01T00:00:00";

/// A date in ISO 8601, from `2024` to `2024-03-05T13:05:07.25+01:00`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Date(pub(super) Box<str>);

impl Date {
    /// The moment that is `seconds` after the start of 1970, in UTC.
    pub fn from_seconds(seconds: i64) -> Option<Self> {
        Self::from_timestamp(Timestamp::from_second(seconds).ok()?)
    }

    pub(super) fn from_timestamp(moment: Timestamp) -> Option<Self> {
        Some(Self(moment.to_string().into())).filter(|date| !date.0.starts_with('-'))
    }

    /// When the file was last changed.
    pub fn modified(path: &Path) -> Option<Self> {
        let time = path.metadata().and_then(|file| file.modified()).ok()?;
        Self::from_seconds(Timestamp::try_from(time).ok()?.as_second())
    }

    /// The day that lies an `age` such as `7d`, `2w`, `6m` or `1y` before `now`, in UTC.
    pub fn ago(age: &str, now: SystemTime) -> Option<Self> {
        let (count, unit) = age.split_at_checked(age.len().checked_sub(1)?)?;
        let count: u32 = count.parse().ok()?;
        let span = match unit {
            "d" => Span::new().try_days(count),
            "w" => Span::new().try_weeks(count),
            "m" => Span::new().try_months(count),
            "y" => Span::new().try_years(count),
            _ => return None,
        };
        let today = Offset::UTC.to_datetime(Timestamp::try_from(now).ok()?).date();
        let day = today.checked_sub(span.ok()?).ok().filter(|day| day.year() >= 0)?;
        Some(Self(day.to_string().into()))
    }

    /// Takes text that starts as a date in our form does, with at least a month.
    pub fn from_iso(text: &str) -> Option<Self> {
        let fits = |(byte, model): (u8, u8)| {
            if model.is_ascii_digit() { byte.is_ascii_digit() } else { byte == model }
        };
        let is_whole = matches!(text.len(), 7 | 10 | 19..=40) && text.is_ascii();
        (is_whole && text.bytes().zip(START.bytes()).all(fits)).then(|| Self(text.into()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn year(&self) -> Option<u16> {
        self.0.get(..4)?.parse().ok()
    }

    /// The year and the month, as in `2024-03`.
    pub fn month(&self) -> Option<&str> {
        self.0.get(..7)
    }

    /// Whether this date is before, within or after `period`.
    ///
    /// Dates are compared as they are written, unless both have a time zone. A year or a month
    /// counts as its first moment.
    pub fn cmp_to_period(&self, period: &Self) -> Ordering {
        if period.0.len() > START.len()
            && let (Ok(own), Ok(other)) = (self.0.parse::<Timestamp>(), period.0.parse())
        {
            return own.cmp(&other);
        }
        let length = period.0.len().min(START.len());
        let own = self.0.bytes().chain(START.bytes().skip(self.0.len()));
        own.take(length).cmp(period.0.bytes().take(length))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_period_holds_all_its_moments() {
        for (date, period, expected) in [
            ("2024-12-31T23:59:59-08:00", "2024", Ordering::Equal),
            ("2024-03-05", "2024-03", Ordering::Equal),
            ("2024-03-05", "2024-03-04", Ordering::Greater),
            ("2024", "2024-03", Ordering::Less),
            ("2024", "2024-01-01", Ordering::Equal),
            ("2024-03-05T13:00:00+02:00", "2024-03-05T12:00:00Z", Ordering::Less),
            ("2024-03-05T13:00:00+02:00", "2024-03-05T12:00:00", Ordering::Greater),
        ] {
            assert_eq!(Date(date.into()).cmp_to_period(&Date(period.into())), expected, "{date}");
        }
    }

    #[test]
    fn an_age_counts_back_from_today() {
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(1_709_640_000);
        let ago = |age| Date::ago(age, now).map(|date| date.to_string()).unwrap_or_default();
        assert_eq!(
            ["0d", "7d", "1m", "1y"].map(ago),
            ["2024-03-05", "2024-02-27", "2024-02-05", "2023-03-05"]
        );
        assert_eq!(["", "d", "7", "7日", "9999y"].map(ago), [""; 5]);
    }
}
