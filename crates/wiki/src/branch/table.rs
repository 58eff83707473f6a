//! Loads the built-in branches and the user's, once.

use std::path::Path;
use std::sync::OnceLock;

use scp_base::error::{Error, Result};
use url::Url;

use super::{Branch, NUMBER};

pub const VARIABLE: &str = "SCP_BRANCHES";

static ROWS: OnceLock<Vec<Branch>> = OnceLock::new();

pub fn rows() -> &'static [Branch] {
    // A job calls `load` first, and tells the user of a table that cannot be read.
    ROWS.get_or_init(|| with_built_in(users_rows().unwrap_or_default()))
}

pub fn load() -> Result<()> {
    let rows = users_rows()?;
    ROWS.get_or_init(|| with_built_in(rows));
    Ok(())
}

/// A user's row replaces the built-in one with its code.
fn with_built_in(mut rows: Vec<Branch>) -> Vec<Branch> {
    let mut built_in = parse(include_str!("branches.json")).expect("a valid constant");
    built_in.retain(|row| rows.iter().all(|own| !own.code.eq_ignore_ascii_case(&row.code)));
    rows.append(&mut built_in);
    rows
}

fn users_rows() -> Result<Vec<Branch>> {
    let Some(path) = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()) else {
        return Ok(Vec::new());
    };
    let text = std::fs::read_to_string(&path).map_err(|cause| cause.to_string());
    text.and_then(|text| parse(&text)).map_err(|cause| {
        Error::data(format!("{} ({VARIABLE}): {cause}", Path::new(&path).display()))
            .with_hint("it must be a JSON list of branches, as docs/branches.md shows")
    })
}

fn parse(text: &str) -> Result<Vec<Branch>, String> {
    let rows: Vec<Branch> = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|cause| cause.to_string())?;
    for (number, row) in (1..).zip(&rows) {
        if let Some(fault) = fault(row) {
            return Err(format!("branch {number} {fault}"));
        }
    }
    Ok(rows)
}

fn fault(row: &Branch) -> Option<&'static str> {
    let is_name = |name: &str| {
        (1..100).contains(&name.len())
            && name.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '-'))
    };
    let is_pattern = |slug: &str| slug.contains(NUMBER) && is_name(&slug.replacen(NUMBER, "0", 1));
    if row.code.is_empty() {
        Some("has no \"code\"")
    } else if !Url::parse(&row.url).is_ok_and(|url| matches!(url.scheme(), "http" | "https")) {
        Some("needs a \"url\" that starts with http:// or https://")
    } else if !row.own_slug.as_deref().is_none_or(is_pattern) {
        Some("needs an \"own_slug\" in lower case with N for the number, such as scp-N-jp")
    } else if !row.own_index.as_deref().is_none_or(is_name) {
        Some("needs an \"own_index\" that is a page name, such as scp-series-jp")
    } else {
        None
    }
}
