//! Finds the documents whose id a query is, however it is typed.

use std::collections::{HashMap, HashSet};

use super::index::StoredDocument;

/// No id is longer than this.
const MAX_BYTES: usize = 200;

pub struct Ids {
    rows: HashMap<String, Vec<usize>>,
    /// What stands before the number in ids such as `ab-049`.
    series: HashSet<String>,
}

impl Ids {
    pub fn of(documents: &[StoredDocument]) -> Self {
        let (mut rows, mut all_series) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
        for (row, document) in documents.iter().enumerate() {
            // A row's number is no name, and a query that is a number hardly means it.
            if document.id.parse().is_ok_and(|number: usize| number == row + 1) {
                continue;
            }
            rows.entry(key(&document.id)).or_default().push(row);
            // Things that are numbered go by their number alone.
            if let Some((series, number)) = document.id.split_once('-')
                && series.bytes().all(|byte| byte.is_ascii_alphabetic())
                && number.len() >= 3
                && number.bytes().all(|byte| byte.is_ascii_digit())
            {
                rows.entry(key(number)).or_default().push(row);
                all_series.insert(key(series));
            }
        }
        rows.remove("");
        all_series.remove("");
        Self { rows, series: all_series }
    }

    /// Whether it is worth looking: a sentence is no id.
    pub fn may_be_one(query: &str) -> bool {
        query.len() <= MAX_BYTES
            && (query.split_whitespace().nth(3).is_none()
                || query.trim_end_matches('.').contains(['/', '.']))
    }

    pub fn rows(&self, query: &str) -> &[usize] {
        self.rows.get(&key(query)).map_or(&[], Vec::as_slice)
    }

    /// Whether it is numbered as the documents are.
    pub fn has_the_form(&self, query: &str) -> bool {
        let key = key(query);
        let series = key.trim_end_matches(|c: char| c.is_ascii_digit());
        series.len() < key.len() && self.series.contains(series)
    }
}

/// Without letter case, separators and leading zeros: `AB 049` is `ab-49`, but `ab-4-9` is not.
fn key(id: &str) -> String {
    let (mut key, mut last) = (String::new(), ' ');
    let mut characters = id.chars().flat_map(char::to_lowercase).peekable();
    while let Some(c) = characters.next() {
        let starts_number = c.is_ascii_digit() && !last.is_ascii_digit();
        if starts_number && c == '0' && characters.peek().is_some_and(char::is_ascii_digit) {
            continue;
        }
        if starts_number && key.ends_with(|c: char| c.is_ascii_digit()) {
            key.push('-');
        }
        if !(c.is_whitespace() || "-_.:/\"".contains(c)) {
            key.push(c);
        }
        last = c;
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_id_have_one_key() {
        assert_eq!(
            ["AB 049", "ab-49", "ab0049", "ab-4-09", "ab-100", "0"].map(key),
            ["ab49", "ab49", "ab49", "ab4-9", "ab100", "0"]
        );
    }
}
