//! Lists of words in users' files.

use std::collections::HashSet;
use std::path::Path;

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{Decoding, read_text};
use scp_base::message;
use serde_json::Value;

/// Words between white space, commas or semicolons, or a JSON array. `#` and `|` start comments.
pub fn read_stop_words(path: &Path, context: &Context) -> Result<Vec<String>> {
    let text = read_text(path, Decoding::default(), context)?;
    Ok(serde_json::from_str(&text).unwrap_or_else(|_| {
        let words = text.lines().flat_map(|line| {
            let words = line.split(|c: char| c.is_whitespace() || ",;".contains(c));
            words.take_while(|word| !word.starts_with(['#', '|']))
        });
        words
            .map(|word| word.trim_matches(['"', '\u{feff}', '\x1a']))
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect()
    }))
}

/// The columns in order: a term a line, a JSON array, or a JSON object from term to column.
/// Spaces around a line count only where terms are made of characters.
pub fn read_vocabulary(path: &Path, spaces_count: bool, context: &Context) -> Result<Vec<String>> {
    let text = read_text(path, Decoding::default(), context)?;
    let refuse = |why: String| Error::data(message!("`vocabulary` {}: {}", path.display(), why));
    let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let terms: Vec<String> = match serde_json::from_str(&text) {
        Ok(array @ Value::Array(_)) => {
            serde_json::from_value(array).map_err(|cause| refuse(cause.to_string()))?
        }
        Ok(Value::Object(columns)) => {
            let mut columns: Vec<_> =
                columns.into_iter().map(|(term, column)| (column.as_u64(), term)).collect();
            columns.sort();
            if !columns.iter().zip(0..).all(|((column, _), expected)| *column == Some(expected)) {
                return Err(refuse("its columns must be 0, 1, 2 and so on, without gaps".into()));
            }
            columns.into_iter().map(|(_, term)| term).collect()
        }
        Err(cause) if is_json => return Err(refuse(format!("invalid JSON: {cause}"))),
        _ => {
            let lines = text.lines().map(|line| {
                if spaces_count {
                    line
                } else {
                    line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a')
                }
            });
            lines.filter(|line| !line.is_empty()).map(String::from).collect()
        }
    };
    let mut seen = HashSet::new();
    match terms.iter().find(|term| !seen.insert(*term)) {
        Some(term) => Err(refuse(format!("{term:?} is there twice"))),
        None if terms.is_empty() => Err(refuse("it holds no terms".into())),
        None => Ok(terms),
    }
}
