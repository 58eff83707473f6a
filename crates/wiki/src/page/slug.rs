//! A wiki page's name, such as `scp-682` or `scp-173-j`.

use std::cmp::Ordering;
use std::fmt;

use scp_base::error::{Error, Result};
use serde::{Deserialize, Serialize};

use crate::branch::Branch;

const MAX_LENGTH: usize = 200;

/// A page name that is safe in a URL and, through [`Slug::file_stem`], as a file name.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Slug(String);

impl Slug {
    /// How many numbers one series has.
    pub const SERIES_LENGTH: u32 = 1000;

    pub fn numbered(number: u32) -> Self {
        Self(format!("scp-{number:03}"))
    }

    /// A name as the wiki spells it, in any letter case.
    pub fn new(name: &str) -> Result<Self> {
        let name = name.trim().trim_matches('/').to_ascii_lowercase();
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-_:".contains(c);
        if name.is_empty() || name.len() > MAX_LENGTH || !name.chars().all(is_allowed) {
            return Err(Error::usage(format!(
                "{name:?} is not a page name: it has letters, digits, hyphens and colons, as in scp-173-j"
            )));
        }
        Ok(Self(name))
    }

    /// A name as people type it: `682`, `SCP 682`, `scp-2` for `scp-002`, `scp-40-jp` for
    /// `scp-040-jp`. After a slash it is taken as it stands, so `/173` is the tale of that name.
    pub fn forgiving(typed: &str) -> Result<Self> {
        let slug = Self::number_or_name(typed)?;
        if typed.trim_start().starts_with('/') {
            return Ok(slug);
        }
        let padded = Branch::all().iter().find_map(|row| row.own_name(row.own_number(&slug.0)?));
        Ok(padded.filter(|name| name.len() > slug.0.len()).map_or(slug, Self))
    }

    fn number_or_name(typed: &str) -> Result<Self> {
        let typed = typed.trim().to_ascii_lowercase();
        let bare = typed
            .strip_prefix("scp")
            .map_or(&*typed, |rest| rest.trim_start_matches(['-', '_', ' ']));
        match bare.parse() {
            Ok(number) => Ok(Self::numbered(number)),
            Err(_) => Self::new(&typed),
        }
    }

    /// The inverse of [`Slug::file_stem`], except that a bare number is that article.
    pub fn from_file_stem(stem: &str) -> Result<Self> {
        Self::number_or_name(&stem.replace('~', ":"))
    }

    /// Windows allows no colon in a file name.
    pub fn file_stem(&self) -> String {
        self.0.replace(':', "~")
    }

    /// The number of a main-list article; `scp-173-j` has none.
    pub fn number(&self) -> Option<u32> {
        self.0.strip_prefix("scp-")?.parse().ok()
    }

    /// The series of a main-list article, counted from 0.
    pub fn series(&self) -> Option<u32> {
        Some(self.number()? / Self::SERIES_LENGTH)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Article order for any two ids: by number, so that `scp-999` precedes `scp-1000`, then by
    /// name. Lists such as `scp-cn-N` follow the main one, and all other pages come last.
    pub fn order(a: &str, b: &str) -> Ordering {
        let key = |id| list_and_number(id).ok_or(());
        key(a).cmp(&key(b)).then_with(|| a.cmp(b))
    }
}

fn list_and_number(id: &str) -> Option<(&str, u64)> {
    let (_, rest) =
        id.split_at_checked(4).filter(|(start, _)| start.eq_ignore_ascii_case("scp-"))?;
    let (list, rest) = match rest.split_once('-') {
        Some((code, rest)) if code.len() <= 3 && code.bytes().all(|c| c.is_ascii_alphabetic()) => {
            (code, rest)
        }
        _ => ("", rest),
    };
    Some((list, rest[..rest.bytes().take_while(u8::is_ascii_digit).count()].parse().ok()?))
}

impl TryFrom<String> for Slug {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        Self::new(&name)
    }
}

impl Ord for Slug {
    fn cmp(&self, other: &Self) -> Ordering {
        Self::order(&self.0, &other.0)
    }
}

impl PartialOrd for Slug {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Slug {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_names_are_forgiven() {
        for (typed, slug) in [
            ("682", "scp-682"),
            ("SCP-2", "scp-002"),
            ("scp 0049", "scp-049"),
            ("SCP-2-J", "scp-2-j"),
            ("scp-40-jp", "scp-040-jp"),
            ("SCP-CN-2", "scp-cn-002"),
            ("scp-0098-jp", "scp-0098-jp"),
            ("/173", "173"),
            ("1111", "scp-1111"),
            ("Some-Tale", "some-tale"),
        ] {
            assert_eq!(Slug::forgiving(typed).unwrap().as_str(), slug);
        }
    }

    #[test]
    fn no_name_can_leave_the_folder() {
        for name in ["../x", "a/b", "a\\b", "..", "", "a?b", "a\0"] {
            assert!(Slug::new(name).is_err(), "{name:?}");
        }
    }

    #[test]
    fn articles_sort_by_number() {
        let mut ids = ["a-tale", "scp-1000", "scp-173-j", "scp-999", "scp-173"];
        ids.sort_by(|a, b| Slug::order(a, b));
        assert_eq!(ids, ["scp-173", "scp-173-j", "scp-999", "scp-1000", "a-tale"]);
        assert!(Slug::order("scp-cn-999", "scp-cn-1000").is_lt());
        assert!(Slug::order("scp-999-jp", "scp-1000-jp").is_lt());
    }
}
