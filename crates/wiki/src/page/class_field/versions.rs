//! Articles that show several versions of their file. The last one has the present class.

use std::sync::LazyLock;

use regex::Regex;

use crate::branch::{Term, leading_name};
use crate::page::class::standard_class;
use crate::page::{Label, find_headings};

/// A longer line is prose, and no notice about the version that follows.
const MAX_NOTICE_BYTES: usize = 200;
/// How many lines below an item line its class may stand.
const HEADER_LINES: usize = 6;

/// Follows an article's lines and class fields, in order.
#[derive(Default)]
pub struct Versions {
    /// The number on the first item line.
    item: Option<String>,
    /// How many lines are left of the header of a version of that item.
    header_lines: usize,
    /// Whether the last notice said that an old version follows.
    is_in_old_version: bool,
    latest: Option<String>,
}

impl Versions {
    pub fn read_line(&mut self, line: &str) {
        static OLD: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?i-u)\b(?:original|previous|prior|earlier|archived|old|outdated) (?:[a-z0-9-]+ )?(?:version|revision|iteration|document|file|entry|draft)").unwrap()
        });
        static NEW: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(
                "(?i-u)latest|most recent|newe|updated|current (?:version|revision|iteration|file)",
            )
            .unwrap()
        });
        if line.trim().is_empty() {
            return;
        }
        if let Some(number) = item_number(line) {
            let is_same = *self.item.get_or_insert_with(|| number.to_owned()) == number;
            self.header_lines = if is_same && !self.is_in_old_version { HEADER_LINES } else { 0 };
            return;
        }
        self.header_lines = self.header_lines.saturating_sub(1);
        if self.header_lines > 0 && find_headings(line).next().is_some() {
            self.header_lines = 0;
        }
        if self.item.is_some() && line.len() <= MAX_NOTICE_BYTES {
            self.is_in_old_version =
                (self.is_in_old_version || OLD.is_match(line)) && !NEW.is_match(line);
        }
        if let Some((number, class)) = reclassification(line)
            && self.item.as_deref() == Some(number)
        {
            self.latest = Some(class.to_uppercase());
        }
    }

    /// A class field below the article's first header.
    pub fn add(&mut self, class: Option<String>) {
        let class = class.filter(|class| standard_class(class).is_some());
        if self.header_lines > 0 && class.is_some() {
            self.latest = class;
            self.header_lines = 0;
        }
    }

    /// The present class. If it is still the first, that keeps its qualifiers.
    pub fn settle(self, first: Option<String>) -> Option<String> {
        let standard = first.as_deref().and_then(standard_class);
        self.latest.filter(|latest| standard_class(latest) != standard).or(first)
    }
}

/// `173` in `Item #: SCP-173`.
fn item_number(line: &str) -> Option<&str> {
    static ITEM: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?i-u)^ ?item ?#:?").unwrap());
    let in_a_branch =
        || leading_name(line).filter(|name| name.term == Term::Item).map(|name| name.end);
    let end = ITEM.find(line).map(|name| name.end()).or_else(in_a_branch)?;
    Some(line[end..].split_whitespace().next()?.trim_start_matches("SCP-"))
}

/// The number and class in a closing note such as `SCP-173 has been reclassified as Keter.`
fn reclassification(line: &str) -> Option<(&str, &str)> {
    let (number, rest) = line.trim().strip_prefix("SCP-")?.split_once(' ')?;
    let (_, class) = rest.strip_prefix("has been reclassified ")?.split_once(' ')?;
    Some((number, Label::exactly(class.trim_end_matches('.'))?.as_str()))
}
