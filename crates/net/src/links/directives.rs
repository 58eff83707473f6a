//! `noindex` and `nofollow`, from `X-Robots-Tag` headers and `<meta>` elements.

use reqwest::header::HeaderMap;

/// Any other name before a colon is that of a crawler.
const WITH_VALUES: [&str; 4] =
    ["unavailable_after", "max-snippet", "max-image-preview", "max-video-preview"];

#[derive(Debug, Default, PartialEq)]
pub struct Directives {
    pub noindex: bool,
    pub nofollow: bool,
}

impl Directives {
    /// `meta` has the name and content of each element. Those for other crawlers do not count.
    pub fn read(headers: &HeaderMap, meta: &[(String, String)], user_agent: &str) -> Self {
        let agent = user_agent.split(['/', ' ']).next().unwrap_or_default().to_ascii_lowercase();
        let mut directives = Self::default();
        for value in headers.get_all("x-robots-tag") {
            directives.add(&String::from_utf8_lossy(value.as_bytes()), &agent);
        }
        for (name, content) in meta {
            if name.eq_ignore_ascii_case("robots") || name.eq_ignore_ascii_case(&agent) {
                directives.add(content, &agent);
            }
        }
        directives
    }

    fn add(&mut self, list: &str, agent: &str) {
        let mut is_for_us = true;
        for mut item in list.to_ascii_lowercase().split([',', ';']) {
            if let Some((name, rest)) = item.trim().split_once(':') {
                // A space is in the time of day of a date.
                if WITH_VALUES.contains(&name.trim()) || name.trim().contains(' ') {
                    continue;
                }
                is_for_us = [agent, "*", "robots"].contains(&name.trim());
                item = rest;
            }
            if is_for_us && !item.contains(':') {
                for word in item.split_whitespace() {
                    self.noindex |= matches!(word, "noindex" | "none");
                    self.nofollow |= matches!(word, "nofollow" | "none");
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_directives_for_us_count() {
        for (list, noindex, nofollow) in [
            ("NOINDEX,follow", true, false),
            ("none", true, true),
            ("noindex nofollow", true, true),
            ("max-image-preview: none, nofollow", false, true),
            ("unavailable_after: Fri, 25 Jun 2100 15:00:00 GMT, noindex", true, false),
            ("otherbot: noindex, nofollow", false, false),
            ("otherbot: noindex, ours: nofollow", false, true),
        ] {
            let mut directives = Directives::default();
            directives.add(list, "ours");
            assert_eq!(directives, Directives { noindex, nofollow }, "{list}");
        }
    }
}
