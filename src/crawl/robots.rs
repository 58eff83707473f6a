//! A host's robots.txt (RFC 9309), with Crawl-delay and Sitemap.

use std::sync::LazyLock;
use std::time::Duration;

use regex::Regex;
use texting_robots::Robot;
use url::Url;

use crate::error::{Error, Result};

/// The RFC lets a crawler stop reading here.
const MAX_BYTES: usize = 512 << 10;
const LONGEST_DELAY_SECONDS: f32 = 86_400.0;

/// The default allows everything, as a missing file does.
#[derive(Default)]
pub struct Robots(Option<Robot>);

impl Robots {
    pub fn parse(text: &str, user_agent: &str) -> Result<Self> {
        // The crate compares whole agent lines, where the RFC compares the product token alone.
        static VERSIONED: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?im)^(\s*user-agent\s*:[ \t]*[\w*-]+)[/ \t].*$").unwrap()
        });
        // It reads an empty Disallow as "Allow: /", which would outweigh "Disallow: /",
        // and an empty Allow as a rule. Both mean nothing, but still end the list of agents.
        static EMPTY_RULE: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?im)^[ \t]*(?:dis)?allow[ \t]*:[ \t]*(?:#.*)?$").unwrap()
        });
        let text = text[..text.floor_char_boundary(MAX_BYTES)].replace('\r', "\n");
        let text = VERSIONED.replace_all(&text, "$1");
        let text = EMPTY_RULE.replace_all(&text, "Allow: /robots.txt");
        let token = user_agent.split(['/', ' ']).next().unwrap_or_default();
        let robot = Robot::new(token, text.as_bytes());
        Ok(Self(Some(
            robot.map_err(|cause| Error::data(format!("its rules cannot be read: {cause}")))?,
        )))
    }

    pub fn allows(&self, url: &Url) -> bool {
        self.0.as_ref().is_none_or(|robot| robot.allowed(url.as_str()))
    }

    pub fn delay(&self) -> Option<Duration> {
        Duration::try_from_secs_f32(self.0.as_ref()?.delay?.min(LONGEST_DELAY_SECONDS)).ok()
    }

    pub fn sitemaps(&self) -> &[String] {
        self.0.as_ref().map_or(&[], |robot| &robot.sitemaps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(rules: &str, path: &str) -> bool {
        let url = Url::parse("http://localhost").unwrap().join(path).unwrap();
        Robots::parse(rules, "scp-corpus/1.0 (a crawler)").unwrap().allows(&url)
    }

    #[test]
    fn the_longest_match_wins_and_allow_wins_a_tie() {
        let rules = "User-agent: *\nDisallow: /scp-0\nAllow: /scp-002$\nDisallow: /*/offset\nDisallow: /a\nAllow: /a";
        assert!(allows(rules, "/scp-002") && allows(rules, "/scp-100") && allows(rules, "/a"));
        assert!(!allows(rules, "/scp-0020") && !allows(rules, "/scp-100/offset/1"));
    }

    #[test]
    fn our_own_group_replaces_the_general_one() {
        let rules =
            "User-agent: *\rDisallow: /\r\rUSER-AGENT: SCP-Corpus/0.1 # us\rDisallow: /private";
        assert!(allows(rules, "/scp-002") && !allows(rules, "/private"));
    }

    #[test]
    fn an_empty_rule_changes_nothing() {
        assert!(!allows("User-agent: *\nDisallow:\nDisallow: /", "/scp-002"));
        assert!(allows("User-agent: *\nDisallow:\nUser-agent: other\nDisallow: /", "/scp-002"));
        assert!(allows("<html><body>Not found</body></html>", "/scp-002"));
    }

    #[test]
    fn crawl_delay_may_be_a_fraction_or_absurd() {
        let delay = |value| {
            Robots::parse(&format!("User-agent: *\nCrawl-delay: {value}"), "x").unwrap().delay()
        };
        assert_eq!(delay("0.5"), Some(Duration::from_millis(500)));
        assert_eq!(delay("inf"), Some(Duration::from_secs(86_400)));
        assert_eq!(delay("soon"), None);
    }
}
