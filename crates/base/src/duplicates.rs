//! Finds duplicates: exact ones by a hash of their content, near ones by shingles of two words.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroU64;
use std::sync::LazyLock;

use regex::Regex;

/// A hash of a document's content; `None` if it has no content, and so is no duplicate of anything.
pub type ContentHash = Option<NonZeroU64>;

/// The positions of `hashes`, grouped by content, in the order of each group's first member.
pub fn group_by_content(hashes: impl IntoIterator<Item = ContentHash>) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    let mut places = HashMap::new();
    for (position, hash) in hashes.into_iter().enumerate() {
        let place = hash.map_or(groups.len(), |hash| *places.entry(hash).or_insert(groups.len()));
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(position);
    }
    groups
}

/// The Dice coefficient, from 0 to 1.
pub fn resemblance(a: &str, b: &str) -> f64 {
    let a = shingles(a);
    let b = shingles(b);
    2.0 * a.intersection(&b).count() as f64 / (a.len() + b.len()).max(1) as f64
}

/// The share of the shorter text that is in the longer one.
pub fn containment(a: &str, b: &str) -> f64 {
    let a = shingles(a);
    let b = shingles(b);
    a.intersection(&b).count() as f64 / a.len().min(b.len()).max(1) as f64
}

fn shingles(text: &str) -> HashSet<(&str, &str)> {
    // In scripts without spaces, each character counts as a word.
    static WORD: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"[\w&&[^\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]]+|\w").unwrap()
    });
    let mut shingles = HashSet::new();
    for line in text.lines() {
        let mut previous = "";
        for word in WORD.find_iter(line) {
            shingles.insert((previous, word.as_str()));
            previous = word.as_str();
        }
    }
    shingles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_hashes_share_a_group_and_empty_documents_do_not() {
        let groups = group_by_content([7, 0, 3, 7, 0].map(NonZeroU64::new));
        assert_eq!(groups, [vec![0, 3], vec![1], vec![2], vec![4]]);
    }

    #[test]
    fn an_added_line_lowers_resemblance_but_not_containment() {
        let short = "Bees swarm in May.";
        let long = "Menu Home\nBees swarm in May.";
        assert_eq!((resemblance(short, long), containment(short, long)), (0.8, 1.0));
        assert_eq!(resemblance(short, "Wasps nest in June."), 0.0);
        assert_eq!(resemblance("図書館", "図書室"), 2.0 / 3.0);
    }
}
