//! Continues a folder whose articles were recorded before their branch's present host was known.

use std::fs;
use std::path::Path;

use super::state::{PageState, State};
use crate::branch::Branch;
use crate::page::wiki_url;

/// How many files are read to tell the language of a folder.
const SAMPLE_FILES: usize = 32;

/// Gives the articles of `branch` in `state` its present address.
///
/// Release 0.2 recorded a former host, or the English wiki's for pages that named the present one.
pub fn update_addresses(state: &mut State, folder: &Path, branch: &Branch) {
    if !branch.has_moved() {
        return;
    }
    let english = wiki_url();
    let is_its_folder = is_in_its_language(state, folder, branch);
    for (slug, entry) in &mut state.entries {
        let PageState::Article(article) = entry else { continue };
        let is_its_host = Branch::at(&article.url).is_some_and(|found| found.code == branch.code);
        if is_its_host || is_its_folder && article.url.starts_with(english.as_str()) {
            article.url = format!("{}{slug}", branch.url());
        }
    }
}

/// Whether most of the articles that have a class have the heading of `branch`.
fn is_in_its_language(state: &State, folder: &Path, branch: &Branch) -> bool {
    let classed = state.entries.iter().filter(|(_, entry)| {
        matches!(entry, PageState::Article(article) if article.article_class.is_some())
    });
    let texts = classed
        .filter_map(|(slug, entry)| fs::read_to_string(folder.join(entry.file_name(slug)?)).ok());
    let sample: Vec<_> = texts.take(SAMPLE_FILES).collect();
    2 * sample.iter().filter(|text| branch.has_its_heading(text)).count() > sample.len()
}
