//! English contractions. An apostrophe ends a word, so `didn't` has the term `didn`. Such a piece
//! is counted as scikit-learn counts it, but is not shown to people.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::characters::is_word_part;
use super::function_words::FunctionWord;
use super::options::{ALL_WORDS_PATTERN, AnalyzerOptions, LETTERS_PATTERN, Unit};

/// With the signs that are typed in its place.
const APOSTROPHES: [char; 7] = ['\'', '’', '‘', '`', '´', 'ʼ', '′'];
/// What follows the apostrophe, after a whole word.
const ENDINGS: [&str; 6] = ["d", "ll", "m", "re", "s", "ve"];
/// What stands before `'t` and is hardly ever a word.
const NEGATED: [&str; 20] = [
    "ain", "aren", "couldn", "daren", "didn", "doesn", "hadn", "hasn", "isn", "mayn", "mightn",
    "mustn", "n", "needn", "oughtn", "shan", "shouldn", "wasn", "weren", "wouldn",
];
/// What stands before `'t` and is a word too.
const HOMOGRAPHS: [&str; 3] = ["don", "haven", "won"];
/// The other words that have letters left out.
const ELIDED: [[&str; 2]; 6] =
    [["c", "mon"], ["e", "er"], ["ma", "am"], ["ne", "er"], ["o", "clock"], ["o", "er"]];

impl AnalyzerOptions {
    /// Whether the words are found by one of our patterns. With scikit-learn's or the user's, a
    /// term is whatever that pattern says.
    #[doc(hidden)]
    pub fn hides_contractions(&self) -> bool {
        self.unit == Unit::Word
            && [LETTERS_PATTERN, ALL_WORDS_PATTERN].contains(&self.token_pattern.as_str())
    }
}

/// The bytes of what is no word in each contraction: all of `didn't`, and the `'ll` of `Ann'll`.
/// The ranges are in order, and do not overlap.
pub fn contractions(text: &str) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    // The last three bytes start the apostrophes outside ASCII.
    let mut places: Vec<_> = memchr::memchr2_iter(b'\'', b'`', bytes).collect();
    places.extend(memchr::memchr3_iter(0xc2, 0xca, 0xe2, bytes));
    places.sort_unstable();
    let is_letter = |c: char| is_word_part(c) && !APOSTROPHES.contains(&c);
    let mut found: Vec<Range<usize>> = Vec::new();
    for at in places {
        let Some(rest) = text[at..].strip_prefix(APOSTROPHES) else { continue };
        let start = text[..at].trim_end_matches(is_letter).len();
        let end = text.len() - rest.trim_start_matches(is_letter).len();
        let left = &text[start..at];
        let right = &text[text.len() - rest.len()..end];
        let is_negation = right.eq_ignore_ascii_case("t") && left.ends_with(['n', 'N']);
        let is_elided = |[first, second]: &[&str; 2]| {
            left.eq_ignore_ascii_case(first) && right.eq_ignore_ascii_case(second)
        };
        // After other words, `'s` is mostly the genitive.
        let may_have_is = || {
            let word = left.to_ascii_lowercase();
            word == "let" || FunctionWord::parse(&word).is_some()
        };
        let is_ending = ENDINGS.iter().any(|ending| right.eq_ignore_ascii_case(ending))
            && (!right.eq_ignore_ascii_case("s") || may_have_is());
        if is_negation || ELIDED.iter().any(is_elided) {
            found.push(start.max(found.last().map_or(0, |last| last.end))..end);
        } else if is_ending && !left.is_empty() {
            found.push(at..end);
        }
    }
    found
}

/// `text` with a space for each of its [`contractions`].
pub fn without_contractions(text: &str) -> Cow<'_, str> {
    let mut kept = String::new();
    let mut copied = 0;
    for contraction in contractions(text) {
        kept.extend([&text[copied..contraction.start], " "]);
        copied = contraction.end;
    }
    if copied == 0 { text.into() } else { (kept + &text[copied..]).into() }
}

/// The words that a contraction can leave, in lower case.
pub fn contraction_pieces() -> impl Iterator<Item = &'static str> {
    let elided = ELIDED.into_iter().flatten();
    ENDINGS.into_iter().chain(["t", "can"]).chain(NEGATED).chain(HOMOGRAPHS).chain(elided)
}

/// Tells the pieces among the terms of a whole corpus, whose texts are no longer at hand.
#[derive(Debug, Default, Clone, Copy)]
pub struct CorpusContractions {
    /// Whether a text was read as English, with options that hide contractions.
    are_hidden: bool,
    /// For each of [`HOMOGRAPHS`], its uses as a word less its uses as a piece.
    balances: [i64; HOMOGRAPHS.len()],
}

impl CorpusContractions {
    /// Notes that pieces are to be hidden. A homograph is taken for one, unless it is counted.
    pub(super) fn hide(&mut self) {
        self.are_hidden = true;
    }

    /// `text` is in lower case.
    pub(super) fn count_homographs(&mut self, text: &str) {
        static FINDERS: LazyLock<[Finder<'static>; HOMOGRAPHS.len()]> =
            LazyLock::new(|| HOMOGRAPHS.map(Finder::new));
        for (finder, balance) in FINDERS.iter().zip(&mut self.balances) {
            for at in finder.find_iter(text.as_bytes()) {
                let after = &text[at + finder.needle().len()..];
                if !text[..at].ends_with(is_word_part) && !after.starts_with(is_word_part) {
                    let is_piece =
                        after.strip_prefix(APOSTROPHES).is_some_and(|rest| rest.starts_with('t'));
                    *balance += if is_piece { -1 } else { 1 };
                }
            }
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.are_hidden |= other.are_hidden;
        for (balance, more) in self.balances.iter_mut().zip(other.balances) {
            *balance += more;
        }
    }

    /// Whether a word of `term` is mostly a piece of a contraction in this corpus.
    pub fn has_piece(&self, term: &str) -> bool {
        let is_piece = |word: &str| {
            let is_word = |listed: &&str| word.eq_ignore_ascii_case(listed);
            match HOMOGRAPHS.iter().position(is_word) {
                Some(at) => self.balances[at] <= 0,
                None => ENDINGS.iter().chain(&NEGATED).chain(&["t"]).any(is_word),
            }
        };
        self.are_hidden && term.split(' ').any(is_piece)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_what_is_no_word_goes() {
        for (text, words) in [
            ("Don won't say who won, and I DON’T care", "Don say who won, and I care"),
            (
                "Ann'll go; we´ve Bo's haven, it's so, haven`t we",
                "Ann go; we Bo's haven, it so, we",
            ),
            ("shouldn't've at six o'clock", "at six"),
            ("O'Brien, 's' and l'eau, rock'n'roll", "O'Brien, 's' and l'eau, rock'n'roll"),
        ] {
            let kept = without_contractions(text);
            assert_eq!(kept.split_whitespace().collect::<Vec<_>>().join(" "), words);
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn the_ranges_never_overlap(text in "(n|t|s|o|e|er|é| |['’ʼ´]){0,30}") {
            let found = contractions(&text);
            prop_assert!(found.iter().flat_map(|range| [range.start, range.end]).is_sorted());
        }
    }
}
