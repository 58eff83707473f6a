//! A host's robots.txt (RFC 9309), with Crawl-delay and Sitemap.

use std::time::Duration;

use encoding_rs::{Encoding, UTF_8};
use url::Url;

use super::path_pattern::{PathPattern, Target};

const LONGEST_DELAY_SECONDS: f64 = 86_400.0;

/// The default allows everything, as a missing file does.
#[derive(Default)]
pub struct Robots {
    group: Group,
    sitemaps: Vec<String>,
}

/// All that the file says to one agent.
#[derive(Default)]
struct Group {
    rules: Vec<Rule>,
    delay: Option<Duration>,
}

struct Rule {
    pattern: PathPattern,
    allows: bool,
}

/// Which crawlers a group of User-agent lines applies to.
#[derive(Default, Clone, Copy)]
struct Agents {
    us: bool,
    everyone: bool,
}

impl Robots {
    /// Never fails: a line that cannot be understood is skipped, and the others still apply.
    pub fn parse(bytes: &[u8], user_agent: &str) -> Self {
        let decoded;
        let bytes = match Encoding::for_bom(bytes) {
            Some((encoding, length)) if encoding == UTF_8 => &bytes[length..],
            Some((encoding, _)) => {
                decoded = encoding.decode(bytes).0;
                decoded.as_bytes()
            }
            None => bytes,
        };
        let our_token = product_token(user_agent.as_bytes());
        let mut ours = None::<Group>;
        let mut general = Group::default();
        let mut sitemaps = Vec::new();
        // Only a rule ends a group's list of agents, but a delay is meant for those just above it.
        let mut agents = Agents::default();
        let mut delay_agents = Agents::default();
        let mut is_after_rule = false;
        let mut is_after_delay = false;
        for (key, value) in bytes.split(|byte| b"\r\n".contains(byte)).filter_map(record) {
            match key.as_str() {
                "useragent" => {
                    if is_after_rule {
                        agents = Agents::default();
                    }
                    if is_after_rule || is_after_delay {
                        delay_agents = Agents::default();
                    }
                    is_after_rule = false;
                    is_after_delay = false;
                    let token = product_token(value);
                    let is_us = !token.is_empty() && token.eq_ignore_ascii_case(our_token);
                    let is_everyone = value.split(u8::is_ascii_whitespace).next() == Some(b"*");
                    for list in [&mut agents, &mut delay_agents] {
                        list.us |= is_us;
                        list.everyone |= is_everyone;
                    }
                    if is_us {
                        ours.get_or_insert_default();
                    }
                }
                "allow" | "disallow" | "dissallow" | "dissalow" | "disalow" | "diasllow"
                | "disallaw" => {
                    is_after_rule = true;
                    if let Some(group) = agents.group(&mut ours, &mut general)
                        && !value.is_empty()
                    {
                        let pattern = PathPattern::new(value);
                        group.rules.push(Rule { pattern, allows: key == "allow" });
                    }
                }
                "crawldelay" => {
                    is_after_delay = true;
                    if let Some(group) = delay_agents.group(&mut ours, &mut general) {
                        group.delay = group.delay.max(parse_delay(value));
                    }
                }
                "sitemap" => sitemaps.push(String::from_utf8_lossy(value).into_owned()),
                _ => {}
            }
        }
        Self { group: ours.unwrap_or(general), sitemaps }
    }

    pub fn allows(&self, url: &Url) -> bool {
        let target = Target::new(url);
        let matching = self.group.rules.iter().filter(|rule| rule.pattern.matches(&target));
        let decisive = matching.max_by_key(|rule| (rule.pattern.length(), rule.allows));
        url.path() == "/robots.txt" || decisive.is_none_or(|rule| rule.allows)
    }

    pub fn delay(&self) -> Option<Duration> {
        self.group.delay
    }

    pub fn sitemaps(&self) -> &[String] {
        &self.sitemaps
    }
}

impl Agents {
    fn group<'a>(
        self,
        ours: &'a mut Option<Group>,
        general: &'a mut Group,
    ) -> Option<&'a mut Group> {
        if self.us { ours.as_mut() } else { self.everyone.then_some(general) }
    }
}

/// A line's key, as lower-case letters alone, and its value. The colon may be missing.
fn record(line: &[u8]) -> Option<(String, &[u8])> {
    let line = line.split(|byte| *byte == b'#').next()?.trim_ascii();
    let colon = line.iter().take_while(|byte| **byte != b'/').position(|byte| *byte == b':');
    let end = colon.or_else(|| line.iter().position(u8::is_ascii_whitespace))?;
    let key = String::from_utf8_lossy(&line[..end]).to_ascii_lowercase();
    Some((key.replace(['-', ' ', '\t'], ""), line[end + 1..].trim_ascii()))
}

/// The `name` of `name/1.0 (comment)`.
fn product_token(agent: &[u8]) -> &[u8] {
    let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
    &agent[..agent.iter().take_while(is_part).count()]
}

fn parse_delay(value: &[u8]) -> Option<Duration> {
    let seconds: f64 = str::from_utf8(value).ok()?.parse().ok()?;
    Duration::try_from_secs_f64(seconds.clamp(0.0, LONGEST_DELAY_SECONDS)).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(rules: &str, path: &str) -> bool {
        let url = Url::parse("http://localhost").unwrap().join(path).unwrap();
        Robots::parse(rules.as_bytes(), "tea-crawler/1.0 (a crawler)").allows(&url)
    }

    #[test]
    fn the_longest_match_wins_and_allow_wins_a_tie() {
        let rules = "User-agent: *\nDisallow: /doc-0\nAllow: /doc-002$\nDisallow: /*/offset\nDisallow: /a\nAllow: /a";
        assert!(allows(rules, "/doc-002") && allows(rules, "/doc-100") && allows(rules, "/a"));
        assert!(!allows(rules, "/doc-0020") && !allows(rules, "/doc-100/offset/1"));
    }

    #[test]
    fn our_own_group_replaces_the_general_one() {
        let rules =
            "User-agent: *\rDisallow: /\r\rUSER-AGENT: TEA-Crawler/0.1 # us\rDisallow: /private";
        assert!(allows(rules, "/doc-002") && !allows(rules, "/private"));
    }

    #[test]
    fn an_empty_rule_changes_nothing() {
        assert!(!allows("User-agent: *\nDisallow:\nDisallow: /", "/doc-002"));
        assert!(allows("User-agent: *\nDisallow:\nUser-agent: other\nDisallow: /", "/doc-002"));
        assert!(allows("<html><body>Not found</body></html>", "/doc-002"));
    }

    #[test]
    fn crawl_delay_may_be_a_fraction_or_absurd() {
        let delay = |value| {
            Robots::parse(format!("User-agent: *\nCrawl-delay: {value}").as_bytes(), "x").delay()
        };
        assert_eq!(delay("0.5"), Some(Duration::from_millis(500)));
        assert_eq!(delay("inf"), Some(Duration::from_secs(86_400)));
        assert_eq!(delay("soon"), None);
    }

    #[test]
    fn groups_for_one_agent_are_merged_and_other_records_do_not_split_them() {
        let rules = "Disallow: /early\nUser-agent: tea-crawler\nSitemap: /map\nCrawl-delay: 1\n\n\
            User-agent: other\nCrawl-delay: 9\nDisallow: /a\nUser-agent: tea\nDisallow: /b\n\
            User-agent: tea-crawler\nDisallow: /c";
        assert!(!allows(rules, "/a") && !allows(rules, "/c"));
        assert!(allows(rules, "/b") && allows(rules, "/early"));
        let robots = Robots::parse(rules.as_bytes(), "tea-crawler");
        assert_eq!(robots.delay(), Some(Duration::from_secs(1)));
        assert_eq!(robots.sitemaps(), ["/map"]);
        assert!(allows("User-agent: *\nDisallow: /\nUser-agent: tea-crawler", "/a"));
    }

    #[test]
    fn length_is_measured_after_decoding_and_the_file_itself_is_allowed() {
        let rules = "User-agent: *\nAllow: /%7E%61\nDisallow: /~ab\nDisallow: /r";
        assert!(!allows(rules, "/~abc") && allows(rules, "/~a") && allows(rules, "/robots.txt"));
    }

    #[test]
    fn an_overlong_or_malformed_line_voids_no_other() {
        let long = "x*".repeat(100_000);
        let rules = format!("User-agent: *\nDisallow: /{long}\n\0?\nCrawl-delay: -1\nDisallow /a");
        assert!(!allows(&rules, "/a") && allows(&rules, "/x"));
    }
}
