//! When each page was last edited, by the site's sitemaps.

use std::collections::{HashMap, VecDeque};
use std::io::Read;

use jiff::Timestamp;
use url::Url;

use super::client::Client;
use super::reply::{Answer, Body};
use crate::page::{MAX_PAGE_BYTES, own_path};

const MAX_SITEMAPS: usize = 200;

/// Seconds since 1970 for each path. A sitemap that cannot be read only means that more is fetched.
pub async fn edit_times(client: &Client, base: &Url) -> HashMap<String, i64> {
    let named = client.sitemaps().await.unwrap_or_default();
    let mut queue: VecDeque<_> = named.iter().filter_map(|url| own_path(url, base)).collect();
    queue.push_back("sitemap.xml".into());
    let (mut seen, mut times) = (Vec::new(), HashMap::new());
    while let Some(path) = queue.pop_front().filter(|_| seen.len() < MAX_SITEMAPS) {
        let Some(url) = base.join(&format!("./{path}")).ok().filter(|url| !seen.contains(url))
        else {
            continue;
        };
        match client.get(&url, |_| true).await {
            Ok(Answer::Found(body)) => read(&unzipped(body).text(), base, &mut queue, &mut times),
            Ok(_) => {}
            Err(error) => tracing::warn!("{error}"),
        }
        seen.push(url);
    }
    times
}

fn unzipped(mut body: Body) -> Body {
    let mut plain = Vec::new();
    let mut decoder = flate2::read::GzDecoder::new(&body.bytes[..]).take(MAX_PAGE_BYTES as u64);
    if decoder.read_to_end(&mut plain).is_ok() {
        body.bytes = plain;
    }
    body
}

fn read(xml: &str, base: &Url, sitemaps: &mut VecDeque<String>, times: &mut HashMap<String, i64>) {
    let Ok(document) = roxmltree::Document::parse(xml.trim_start()) else { return };
    for entry in document.root_element().children() {
        let field = |name| {
            entry.children().find(|child| child.tag_name().name() == name)?.text().map(str::trim)
        };
        let Some(path) = field("loc").and_then(|url| own_path(url, base)) else { continue };
        if entry.tag_name().name() == "sitemap" {
            sitemaps.push_back(path);
        } else if let Some(time) = field("lastmod").and_then(parse_time) {
            times.insert(path, time);
        }
    }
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
}
