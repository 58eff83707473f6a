//! Finds a document by an id as people type it.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::Profile;
use crate::context::Context;
use crate::warn;

/// The position of `typed` among `ids`. An exact match goes before any other.
pub fn find_row<'a>(
    ids: impl Iterator<Item = &'a str> + Clone,
    typed: &str,
    profile: &Profile,
    context: &Context,
) -> Option<usize> {
    let mut spellings = profile.id_spellings(typed);
    spellings.push(typed.trim_end_matches(".txt").to_owned());
    let spellings: Vec<_> = spellings.iter().map(|spelling| comparable(spelling)).collect();
    let canonical = profile.canonical_id(typed);
    let is_spelling = |id: &str| {
        let id = comparable(id);
        spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(&id))
    };
    let is_equivalent = |id: &str| canonical.is_some() && profile.canonical_id(id) == canonical;
    let is_file_name = |id: &str| id.rsplit_once('/').is_some_and(|(_, name)| is_spelling(name));
    let tests: [&dyn Fn(&str) -> bool; 4] =
        [&|id| id == typed, &is_spelling, &is_equivalent, &is_file_name];
    for is_meant in tests {
        let mut found = ids.clone().enumerate().filter(|(_, id)| is_meant(id));
        if let Some((row, id)) = found.next() {
            if found.next().is_some() {
                warn!(context, "more than one document matches {typed:?}; the first is used, {id}");
            }
            return Some(row);
        }
    }
    None
}

/// macOS stores `é` in a file's name as two characters, and a keyboard gives one.
fn comparable(id: &str) -> Cow<'_, str> {
    if id.is_ascii() { id.into() } else { id.to_lowercase().nfc().collect::<String>().into() }
}
