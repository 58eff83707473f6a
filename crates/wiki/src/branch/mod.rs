//! The wiki's branches in other languages. Each is a row of data.

mod table;
mod vocabulary;

use std::collections::BTreeMap;

use scp_base::error::{Error, Result};
use serde::Deserialize;
use url::Url;
pub use vocabulary::{Term, english_class, leading_name};

/// Where the number stands in `own_slug`.
const NUMBER: char = 'N';

/// One row of the table. docs/branches.md describes the fields.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Branch {
    pub code: String,
    url: String,
    former_hosts: Vec<String>,
    /// What to tell the user before a crawl of the branch's site.
    pub warning: Option<String>,
    site_names: Vec<String>,
    own_slug: Option<String>,
    pub own_index: Option<String>,
    /// How many numbers each page of that index has; 0 if one page has all.
    pub own_index_size: Option<u32>,
    numbers: BTreeMap<String, u32>,
    item: Vec<String>,
    class: Vec<String>,
    secondary_class: Vec<String>,
    other_classes: Vec<String>,
    procedures: Vec<String>,
    description: Vec<String>,
    summary: Vec<String>,
    safe: Vec<String>,
    euclid: Vec<String>,
    keter: Vec<String>,
}

impl Branch {
    /// The user's rows, then the built-in ones.
    pub fn all() -> &'static [Self] {
        table::rows()
    }

    /// Fails if the user's rows cannot be read, which is otherwise only a warning.
    pub fn check_table() -> Result<()> {
        table::load()
    }

    pub fn with_code(code: &str) -> Result<&'static Self> {
        Self::all().iter().find(|branch| branch.code.eq_ignore_ascii_case(code)).ok_or_else(|| {
            let codes: Vec<_> = Self::all().iter().map(|branch| &*branch.code).collect();
            Error::usage(format!("there is no branch {code:?}")).with_hint(format!(
                "the branches are {}; {} names a JSON file of others",
                codes.join(", "),
                table::VARIABLE
            ))
        })
    }

    /// The branch at a present or former host, or that an address belongs to.
    pub fn at(address: &str) -> Option<&'static Self> {
        let is_its_host = |known: &String| host(known).eq_ignore_ascii_case(host(address));
        let present = Self::all().iter().find(|branch| is_its_host(&branch.url));
        present.or_else(|| {
            Self::all().iter().find(|branch| branch.former_hosts.iter().any(is_its_host))
        })
    }

    /// Whether both addresses belong to one branch.
    pub fn is_same(first: &Url, second: &Url) -> bool {
        let code = |url: &Url| Self::at(url.as_str()).map(|branch| &branch.code);
        code(second).is_some_and(|second| code(first) == Some(second))
    }

    pub fn has_moved(&self) -> bool {
        !self.former_hosts.is_empty()
    }

    /// Whether a line of `text` starts with the branch's heading for the description.
    pub fn has_its_heading(&self, text: &str) -> bool {
        text.lines().any(|line| self.description.iter().any(|name| line.starts_with(name.as_str())))
    }

    /// Ends in a slash.
    pub fn url(&self) -> Url {
        Url::parse(&format!("{}/", self.url.trim_end_matches('/'))).expect("checked when loaded")
    }

    /// The name of one of the branch's own articles, if it has any.
    pub fn own_name(&self, number: u32) -> Option<String> {
        Some(self.own_slug.as_ref()?.replace(NUMBER, &format!("{number:03}")))
    }

    /// The inverse of [`Branch::own_name`], with any padding.
    pub fn own_number(&self, name: &str) -> Option<u32> {
        let (before, after) = self.own_slug.as_ref()?.split_once(NUMBER)?;
        name.strip_prefix(before)?.strip_suffix(after)?.parse().ok()
    }
}

fn host(address: &str) -> &str {
    let rest = address.split_once("//").map_or(address, |(_, rest)| rest);
    rest.split('/').next().unwrap_or(rest).trim_start_matches("www.")
}

/// The number of an article whose name does not give it. Translations keep the name.
pub fn listed_number(name: &str) -> Option<u32> {
    Branch::all().iter().find_map(|branch| branch.numbers.get(name).copied())
}

/// A page's title without the ` - SCP Foundation` at its end.
pub fn without_site_name(title: &str) -> &str {
    let mut names = Branch::all().iter().flat_map(|branch| &branch.site_names);
    names.find_map(|name| title.strip_suffix(name.as_str())?.strip_suffix(" - ")).unwrap_or(title)
}
