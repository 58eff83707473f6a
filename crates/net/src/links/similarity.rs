//! How much two texts have in common, measured in shingles of two words.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex::Regex;

/// The Dice coefficient, from 0 to 1.
pub fn resemblance(a: &str, b: &str) -> f64 {
    let (a, b) = (shingles(a), shingles(b));
    2.0 * a.intersection(&b).count() as f64 / (a.len() + b.len()).max(1) as f64
}

/// The share of the shorter text that is in the longer one.
pub fn containment(a: &str, b: &str) -> f64 {
    let (a, b) = (shingles(a), shingles(b));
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
    fn an_added_line_lowers_resemblance_but_not_containment() {
        let (short, long) = ("Bees swarm in May.", "Menu Home\nBees swarm in May.");
        assert_eq!((resemblance(short, long), containment(short, long)), (0.8, 1.0));
        assert_eq!(resemblance(short, "Wasps nest in June."), 0.0);
        assert_eq!(resemblance("図書館", "図書室"), 2.0 / 3.0);
    }
}
