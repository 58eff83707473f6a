//! Corrects the words of a query that the corpus lacks, from the words that it has.

use std::cmp::Reverse;
use std::ops::Range;

use scp_base::error::Result;

use super::index::Index;
use super::indexer::has_positions;
use super::matcher::Matcher;
use super::query_terms::QueryAnalyzer;
use super::word_list::{WordList, letter_set, starting_with};
use crate::analysis::{FunctionWord, Language, Readings, Segmentation, is_unspaced, is_word_part};

/// A word needs this many letters to be corrected. Shorter ones are too close to each other for a guess.
const ONE_EDIT_FROM: usize = 4;
const TWO_EDITS_FROM: usize = 8;
const MAX_LETTERS: usize = 32;
/// Each half of two words that were typed as one has at least this many bytes.
const MIN_HALF: usize = 3;
/// A text with more unknown words than this is in another language, not mistyped.
const MAX_UNKNOWN_WORDS: usize = 16;

/// Corrects typos from the words of an index.
pub struct TypoCorrector<'a> {
    index: &'a Index,
}

impl<'a> TypoCorrector<'a> {
    pub fn new(index: &'a Index) -> Self {
        Self { index }
    }

    /// `query` with the typos in its `pieces` corrected, if it has any.
    pub fn corrected(
        &self,
        query: &str,
        pieces: impl Iterator<Item = Range<usize>>,
    ) -> Result<Option<String>> {
        if !has_positions(&self.index.analyzer) {
            return Ok(None);
        }
        let mut corrected = String::new();
        let mut copied = 0;
        let mut tried = 0;
        for piece in pieces {
            for word in self.unknown_words(&query[piece.clone()])? {
                let word = piece.start + word.start..piece.start + word.end;
                tried += 1;
                if tried <= MAX_UNKNOWN_WORDS
                    && let Some(better) = self.correction(&query[word.clone()])?
                {
                    corrected.extend([&query[copied..word.start], &better]);
                    copied = word.end;
                }
            }
        }
        Ok((copied > 0).then(|| corrected + &query[copied..]))
    }

    /// Those words of `piece` that have no term, in the first language of the index.
    fn unknown_words(&self, piece: &str) -> Result<Vec<Range<usize>>> {
        let language = self.index.contents.languages[0];
        let scratch = &mut *self.index.scratch();
        let stream =
            self.index.analyzer.token_stream_in(language, Segmentation::Words, piece, scratch)?;
        let is_unknown = |term| self.index.contents.terms.find(term).is_none();
        let unknown =
            stream.tokens.iter().filter(|token| stream.term(token).is_some_and(is_unknown));
        let mut words: Vec<_> = unknown.map(|token| token.offsets.range()).collect();
        // `Wi-Fi` is known if `wifi` is, and `userName` if its parts are.
        if !words.is_empty()
            && QueryAnalyzer::new(self.index)
                .variants(piece, stream.tokens, language)
                .iter()
                .any(|variant| variant.term.is_some())
        {
            words.clear();
        }
        Ok(words)
    }

    fn correction(&self, typed: &str) -> Result<Option<String>> {
        let word = typed.to_lowercase();
        let letters: Vec<_> = word.chars().collect();
        let is_letter =
            |&c: &char| is_word_part(c) && !c.is_numeric() && c != '_' && !is_unspaced(c);
        // An acronym is spelt as it is meant.
        let is_acronym = letters.len() <= 5 && !typed.contains(char::is_lowercase) && typed != word;
        if !(ONE_EDIT_FROM..=MAX_LETTERS).contains(&letters.len())
            || !letters.iter().all(is_letter)
            || is_acronym
        {
            return Ok(None);
        }
        let list = self.index.word_list()?;
        let nearest = self.nearest(list, &word, &letters);
        let better = match nearest {
            Some((1, found)) if !self.is_english_word(&word) => Some(found.to_owned()),
            _ => match self.as_two_words(list, &word)? {
                None if nearest.is_some() && self.is_english_word(&word) => None,
                None => nearest.map(|(_, found)| found.to_owned()),
                halves => halves,
            },
        };
        if better.is_none() {
            return Ok(None);
        }
        // The word may be known in another language, without its accents, or within a compound.
        for &language in &self.index.contents.languages {
            if QueryAnalyzer::new(self.index).terms_of_text(typed, language, false)?.can_match() {
                return Ok(None);
            }
        }
        Ok(better)
    }

    /// `horse` is no typo, even in a corpus that has only `house`.
    fn is_english_word(&self, word: &str) -> bool {
        let is_english = self
            .index
            .contents
            .languages
            .iter()
            .any(|language| language.is_none_or(|language| language == Language::ENGLISH));
        is_english && (FunctionWord::parse(word).is_some() || Readings::look_up(word).is_known())
    }

    /// The word with the fewest edits, and their number. Of several, a slip of the fingers goes first,
    /// which keeps the same letters, and then the word in the most documents.
    fn nearest(
        &self,
        list: &'a WordList,
        word: &str,
        letters: &[char],
    ) -> Option<(usize, &'a str)> {
        let own_set = letter_set(word);
        let nearest_in = |range: Range<usize>, most: usize| {
            let mut best = None;
            for (at, &set) in range.clone().zip(&list.letter_sets[range]) {
                if has_more_bits(set ^ own_set, 2 * most) {
                    continue;
                }
                let candidate = list.words.get(at as u32);
                let frequency = self.index.contents.terms.frequency(list.terms[at]);
                if let Some(edits) = edit_distance(letters, candidate, most)
                    .filter(|&edits| edits > 0 && frequency > 0)
                {
                    let rank = (edits, set != own_set, Reverse(frequency), candidate);
                    best = Some(best.map_or(rank, |best| rank.min(best)));
                }
            }
            best.map(|(edits, .., candidate)| (edits, candidate))
        };
        // The first letter is seldom wrong, so others are tried only if that fails.
        let same_start = starting_with(&list.words, &word[..letters[0].len_utf8()]);
        let most = if letters.len() >= TWO_EDITS_FROM { 2 } else { 1 };
        nearest_in(same_start, most).or_else(|| {
            if letters.len() <= ONE_EDIT_FROM {
                return None;
            }
            let swapped: String = [letters[1], letters[0]].iter().chain(&letters[2..]).collect();
            let starts = self.other_starts(list, word, &swapped).into_iter();
            let frequency = |at: &usize| self.index.contents.terms.frequency(list.terms[*at]);
            starts
                .filter(|at| frequency(at) > 0)
                .max_by_key(frequency)
                .map(|at| (1, list.words.get(at as u32)))
        })
    }

    /// The words that differ from `word` by one edit at its start.
    fn other_starts(&self, list: &WordList, word: &str, swapped: &str) -> Vec<usize> {
        let rest = &word[word.chars().next().map_or(0, char::len_utf8)..];
        let mut found = Vec::from_iter(
            [swapped, rest].into_iter().filter_map(|start| list.words.find_sorted(start)),
        );
        for (first, range) in
            list.first_letters.iter().filter(|(first, _)| first.is_ascii() == word.is_ascii())
        {
            for ending in [rest, word] {
                found.extend(
                    list.words
                        .find_within(range.clone(), |other| other[first.len_utf8()..].cmp(ending)),
                );
            }
        }
        found.into_iter().map(|at| at as usize).collect()
    }

    /// `swingset` as `swing set`, if the corpus has that phrase.
    fn as_two_words(&self, list: &WordList, word: &str) -> Result<Option<String>> {
        let is_half = |half: &str| {
            list.words.find_sorted(half).is_some() && FunctionWord::parse(half).is_none()
        };
        for cut in MIN_HALF..=word.len().saturating_sub(MIN_HALF) {
            if let Some((first, second)) =
                word.split_at_checked(cut).filter(|(a, b)| is_half(a) && is_half(b))
            {
                let phrase = format!("{first} {second}");
                if Matcher::new(self.index).phrase(&phrase)?.contains(&true) {
                    return Ok(Some(phrase));
                }
            }
        }
        Ok(None)
    }
}

/// Without `count_ones`, which is a dozen instructions where the processor's own cannot be assumed.
#[inline]
fn has_more_bits(mut bits: u32, count: usize) -> bool {
    for _ in 0..count {
        bits &= bits.wrapping_sub(1);
    }
    bits != 0
}

/// How many letters must be added, dropped, changed or swapped with a neighbour, if at most `most`.
fn edit_distance(typed: &[char], word: &str, most: usize) -> Option<usize> {
    if word.chars().count().abs_diff(typed.len()) > most {
        return None;
    }
    // The last three rows of the table: distances from each start of `typed` to a start of `word`.
    let mut rows = [std::array::from_fn::<_, { MAX_LETTERS + 1 }, _>(|length| length as u8); 3];
    let mut before = '\0';
    for (length, letter) in (1..).zip(word.chars()) {
        rows.rotate_left(1);
        let [older, last, row] = &mut rows;
        row[0] = length;
        for (at, &own) in typed.iter().enumerate() {
            row[at + 1] =
                (last[at] + u8::from(own != letter)).min(last[at + 1] + 1).min(row[at] + 1);
            if at > 0 && own == before && typed[at - 1] == letter {
                row[at + 1] = row[at + 1].min(older[at - 1] + 1);
            }
        }
        if row[..=typed.len()].iter().all(|&edits| usize::from(edits) > most) {
            return None;
        }
        before = letter;
    }
    Some(usize::from(rows[2][typed.len()])).filter(|&edits| edits <= most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swap_is_one_edit() {
        let typed: Vec<_> = "keybaord".chars().collect();
        let distances =
            ["keybaord", "keyboard", "keyboards", "keybard", "eybaorx", "keyword", "key"];
        assert_eq!(
            distances.map(|word| edit_distance(&typed, word, 2)),
            [Some(0), Some(1), Some(2), Some(1), Some(2), Some(2), None]
        );
    }
}
