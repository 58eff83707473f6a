//! Finds the documents whose id a query is, however it is typed. A row's number is no name, so a
//! query that is a number does not find a document by it.

use std::collections::{HashMap, HashSet};

use scp_base::error::Result;

use super::index::{Index, StoredDocument};
use super::matcher::Matcher;

/// No id is longer than this.
const MAX_BYTES: usize = 200;
/// Row numbers are still told as such when only one row in this many is left.
const MAX_THINNING: u64 = 10;
/// The same for numbers that start near zero, as those of a random sample do.
const MAX_SAMPLE_THINNING: u64 = 100;
/// Larger numbers are keys, since few tables have as many rows.
const MAX_ROW_NUMBER: u64 = 10_000_000;

/// What the numbers in a corpus's ids are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Numbering {
    /// They count the rows, of which some may have been dropped or moved.
    Rows,
    /// They may be those of a few rows of a large table.
    Unclear,
    /// They name things, as years and the numbers of tickets do.
    Names,
}

impl Numbering {
    fn guess(numbers: &[u64]) -> Self {
        let count = numbers.len() as u64;
        let least = numbers.iter().copied().min().unwrap_or(0);
        let most = numbers.iter().copied().max().unwrap_or(0);
        if most < MAX_THINNING * count {
            return Self::Rows;
        }
        // The first row of a random sample is about as far from zero as its rows are from each other.
        let mean_gap = (most - least) / count.saturating_sub(1).max(1);
        if most > MAX_ROW_NUMBER || least > MAX_THINNING * mean_gap {
            Self::Names
        } else if least <= 1 || most < MAX_SAMPLE_THINNING * count {
            Self::Rows
        } else {
            Self::Unclear
        }
    }
}

#[derive(Default)]
pub struct Ids {
    rows: HashMap<String, Vec<usize>>,
    /// The keys that may be row numbers. They answer only a query that no text has.
    doubtful: HashMap<String, Vec<usize>>,
    /// What stands before the number in ids such as `ab-049`.
    series: HashSet<String>,
}

impl Ids {
    /// `is_usual_word` says whether most of the documents have a word.
    pub fn new(documents: &[StoredDocument], is_usual_word: impl Fn(&str) -> bool) -> Self {
        let numbers: Vec<_> =
            documents.iter().filter_map(|document| number(&document.id)).collect();
        let are_numbered = 2 * numbers.len() > documents.len();
        let numbering = if are_numbered { Numbering::guess(&numbers) } else { Numbering::Names };
        let mut ids = Self::default();
        let mut by_series = HashMap::<_, Vec<_>>::new();
        for (row, StoredDocument { id, .. }) in documents.iter().enumerate() {
            let is_padded = id.len() > 1 && id.starts_with('0');
            // A document without an id gets its place, from 1 in a table and from 0 in Python.
            let is_place = |number: u64| number == row as u64 || number == row as u64 + 1;
            let keys = match (number(id), numbering) {
                (Some(number), _) if is_place(number) && !is_padded => continue,
                (Some(_), Numbering::Rows) if !is_padded => continue,
                (Some(_), Numbering::Rows | Numbering::Unclear) => &mut ids.doubtful,
                _ => &mut ids.rows,
            };
            keys.entry(key(id)).or_default().push(row);
            if let Some((series, digits)) = id.split_once('-')
                && series.bytes().all(|byte| byte.is_ascii_alphabetic())
                && let Some(number) = number(digits)
            {
                by_series.entry(series).or_default().push((row, digits, number));
            }
        }
        // Things that are numbered go by their number alone. `row-173` only counts, unless the
        // texts use such names too.
        for (series, members) in by_series {
            let numbers: Vec<_> = members.iter().map(|&(_, _, number)| number).collect();
            let is_name = Numbering::guess(&numbers) != Numbering::Rows || is_usual_word(series);
            let keys = if is_name { &mut ids.rows } else { &mut ids.doubtful };
            for (row, digits, _) in members.into_iter().filter(|(_, digits, _)| digits.len() >= 3) {
                keys.entry(key(digits)).or_default().push(row);
                if !ids.series.contains(series) {
                    ids.series.insert(key(series));
                }
            }
        }
        ids.rows.remove("");
        ids.series.remove("");
        ids
    }

    /// Whether it is worth looking: a sentence is no id.
    pub fn may_be_one(query: &str) -> bool {
        query.len() <= MAX_BYTES
            && (query.split_whitespace().nth(3).is_none()
                || query.trim_end_matches('.').contains(['/', '.']))
    }

    /// Whether a document has it as an id that may be a row number.
    pub fn is_doubtful(&self, query: &str) -> bool {
        self.doubtful.contains_key(&key(query))
    }

    /// Whether it is numbered as the documents are.
    pub fn has_the_form(&self, query: &str) -> bool {
        let key = key(query);
        let series = key.trim_end_matches(|c: char| c.is_ascii_digit());
        series.len() < key.len() && self.series.contains(series)
    }
}

/// The documents that `query` names by their id.
pub fn rows_with_id<'a>(index: &'a Index, query: &str) -> Result<&'a [usize]> {
    let key = key(query);
    if let Some(rows) = index.ids().rows.get(&key) {
        return Ok(rows);
    }
    Ok(match index.ids().doubtful.get(&key) {
        Some(rows) if !Matcher::new(index).phrase(query)?.contains(&true) => rows,
        _ => &[],
    })
}

fn number(id: &str) -> Option<u64> {
    if id.starts_with('+') { None } else { id.parse().ok() }
}

/// Without letter case, separators and leading zeros: `AB 049` is `ab-49`, but `ab-4-9` is not.
fn key(id: &str) -> String {
    let mut key = String::new();
    let mut last = ' ';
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
    fn row_numbers_are_told_from_numbers_that_name_things() {
        let stepped = |from: u64, step: usize| (from..).step_by(step).take(500).collect::<Vec<_>>();
        for (numbers, expected) in [
            (vec![2, 0, 1], Numbering::Rows),
            (vec![1, 5, 1984], Numbering::Rows),
            (stepped(2000, 1), Numbering::Rows),
            (stepped(70, 50), Numbering::Rows),
            (vec![312, 1984, 4077], Numbering::Unclear),
            (vec![1983, 1984, 1985], Numbering::Names),
            (stepped(100_000, 3), Numbering::Names),
            (vec![4983, 198_309_074, u64::MAX], Numbering::Names),
        ] {
            assert_eq!(Numbering::guess(&numbers), expected, "{numbers:?}");
        }
    }

    #[test]
    fn spellings_of_one_id_have_one_key() {
        assert_eq!(
            ["AB 049", "ab-49", "ab0049", "ab-4-09", "ab-100", "0"].map(key),
            ["ab49", "ab49", "ab49", "ab4-9", "ab100", "0"]
        );
    }
}
