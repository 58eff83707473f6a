//! Recognising the files of earlier releases. A state of version 1 kept no checksums.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use scp_base::error::Result;
use scp_base::files::first_bytes;
use scp_net::own_files::OwnFiles;
use url::Url;

use super::state::{PageState, State};
use crate::page::{self, Parsed, PartLink, Slug};

/// Copying a folder can make its files this much newer than its state.
const COPYING_TIME: Duration = Duration::from_secs(60);

/// Records the checksums of the text files that `state` lists and that show no sign of a change.
pub fn adopt_text_files(state: &State, folder: &Path, files: &OwnFiles) -> Result<()> {
    for (key, entry) in &state.entries {
        let Some(name) = entry.file_name(key) else { continue };
        let path = folder.join(&name);
        let has_its_label = match entry {
            PageState::Article(article) => {
                let line = format!("{}\n", article.label);
                first_bytes(&path, line.len()) == line.as_bytes()
            }
            _ => true,
        };
        if has_its_label && state.version_1_date.is_some_and(|date| is_unchanged_since(&path, date))
        {
            files.adopt(&name)?;
        }
    }
    Ok(())
}

/// A crawl writes its state last, so a file that was changed after `state_date` was not changed by it.
pub fn is_unchanged_since(path: &Path, state_date: SystemTime) -> bool {
    let Ok(file) = fs::metadata(path) else { return false };
    let Ok(modified) = file.modified() else { return true };
    let Ok(later_by) = modified.duration_since(state_date) else { return true };
    let was_edited_in_place = file.created().is_ok_and(|created| created <= state_date);
    later_by.is_zero() || !was_edited_in_place && later_by < COPYING_TIME
}

/// Whether `html` is the page from which `entry` and the raw file's `text` were made.
pub fn is_source_of(html: &str, slug: &Slug, base: &Url, entry: &PageState, text: &str) -> bool {
    match entry {
        PageState::Index(titles) => {
            page::series_titles(html, base).is_ok_and(|found| found == *titles)
        }
        PageState::Article(_) => {
            let Ok(Parsed::Article(mut draft)) = page::parse(html, slug, base) else {
                return false;
            };
            // None of an age gate's own text reaches the raw file.
            if draft.next_parts().iter().any(|link| matches!(link, PartLink::AgeGate(_))) {
                return true;
            }
            lines_not_in(&draft.finish().paragraphs.join("\n"), text).is_empty()
        }
        _ => false,
    }
}

/// The lines of `text` that `other` lacks. Releases up to 0.2 wrote a space for a `<br>`, so a line
/// may also be a part of one in `other`, or span several.
pub fn lines_not_in<'a>(text: &'a str, other: &str) -> Vec<&'a str> {
    let lines: HashSet<_> = other.lines().collect();
    let joined = format!(" {} ", other.replace('\n', " "));
    let lacks = |line: &&str| !lines.contains(line) && !joined.contains(&format!(" {line} "));
    text.lines().filter(lacks).collect()
}
