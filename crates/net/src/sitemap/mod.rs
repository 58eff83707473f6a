//! The pages that a site's sitemaps list, and when each was last edited.

mod file;

use std::collections::{HashMap, VecDeque};

pub use file::Sitemap;
use jiff::Timestamp;
use scp_base::warn;
use url::Url;

use super::client::Client;

/// How many sitemaps one crawl reads at most.
pub const MAX_SITEMAPS: usize = 1000;
/// From the start of a date in UTC to its end in the last time zone, in seconds.
const LONGEST_DAY: i64 = (24 + 12) * 60 * 60;

/// A sitemap's `lastmod`. One without a time of day, or without seconds, stands for a span of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct LastModified {
    /// The latest time at which the edit may have been made, in seconds since 1970.
    pub latest: i64,
    is_exact: bool,
}

impl LastModified {
    fn parse(text: &str) -> Option<Self> {
        let time_of_day = text.split_once(['T', 't', ' ']).map(|(_, time)| time);
        let without_zone = time_of_day.and_then(|time| time.split(['+', '-']).next());
        let span = match without_zone.map(|time| time.matches(':').count()) {
            None | Some(0) => LONGEST_DAY,
            Some(1) => 60,
            Some(_) => 1,
        };
        Some(Self { latest: parse_time(text)? + span - 1, is_exact: span == 1 })
    }

    /// The time up to which a page that is fetched now holds every edit. There is none while the
    /// span lasts, since another edit would not change the sitemap.
    pub fn covered_by_fetching_now(self) -> Option<i64> {
        (self.is_exact || self.latest < Timestamp::now().as_second()).then_some(self.latest)
    }
}

/// Each listed path, with its last edit if that is given. A sitemap that cannot be read is left out.
///
/// `own_path` gives the path below `base` of an address, or `None` for one on another site.
pub async fn listed_pages(
    client: &Client,
    base: &Url,
    own_path: impl Fn(&str) -> Option<String>,
) -> HashMap<String, Option<LastModified>> {
    let named = client.sitemaps().await.unwrap_or_default();
    let mut queue: VecDeque<_> = named.iter().filter_map(|url| own_path(url)).collect();
    queue.push_back("sitemap.xml".into());
    let mut seen = Vec::new();
    let mut times = HashMap::new();
    while seen.len() < MAX_SITEMAPS
        && let Some(path) = queue.pop_front()
    {
        let Some(url) = base.join(&format!("./{path}")).ok().filter(|url| !seen.contains(url))
        else {
            continue;
        };
        let sitemap = Sitemap::fetch(client, &url, |_| true).await.unwrap_or_else(|error| {
            warn!(client.context(), error.notice().fact.clone());
            None
        });
        let Sitemap { pages, sitemaps } = sitemap.unwrap_or_default();
        queue.extend(sitemaps.iter().filter_map(|entry| own_path(&entry.address)));
        for entry in pages {
            let Some(path) = own_path(&entry.address) else { continue };
            let time = LastModified::parse(&entry.last_modified);
            let known = times.entry(path).or_insert(time);
            *known = time.max(*known);
        }
        seen.push(url);
    }
    times
}

/// An ISO 8601 date or time; UTC where it names no zone.
pub fn parse_time(text: &str) -> Option<i64> {
    let in_utc = || jiff::tz::Offset::UTC.to_timestamp(text.parse().ok()?).ok();
    text.parse::<Timestamp>().ok().or_else(in_utc).map(Timestamp::as_second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_come_with_or_without_time_and_zone() {
        for text in [
            "1970-01-02",
            "1970-01-02T00:00:00",
            "1970-01-02T01:00+01:00",
            "1970-01-02T00:00:00.5Z",
        ] {
            assert_eq!(parse_time(text), Some(86_400), "{text}");
        }
        assert_eq!(parse_time("yesterday"), None);
    }

    #[test]
    fn a_lastmod_lasts_to_the_end_of_its_day_or_minute() {
        let latest = |text| LastModified::parse(text).unwrap().latest;
        assert_eq!(latest("1970-01-01"), LONGEST_DAY - 1);
        assert_eq!(latest("1970-01-01T01:00+01:00"), 59);
        assert_eq!(latest("1970-01-01T00:00:07-00:00"), 7);
    }
}
