//! Rules out, without stemming them, the words of a hit that cannot match the query.

/// Stemming leaves all of a word's start alone but the stem's last letter, as in `happy` and `happi`.
pub struct Sieve<'a> {
    starts: Vec<&'a [u8]>,
    /// For each first byte, a bit for each second byte, both modulo 32, which also folds the case.
    pairs: [u32; 32],
}

impl<'a> Sieve<'a> {
    pub fn of(stems: impl IntoIterator<Item = &'a str>) -> Self {
        let mut sieve = Self { starts: Vec::new(), pairs: [0; 32] };
        for stem in stems.into_iter().map(str::as_bytes) {
            // A short stem can change sooner: `dying` becomes `die`.
            let start = &stem[..if stem.len() <= 3 { stem.len().min(1) } else { stem.len() - 1 }];
            match *start {
                [] => sieve.pairs = [u32::MAX; 32],
                [first] => sieve.pairs[usize::from(first % 32)] = u32::MAX,
                [first, second, ..] => sieve.pairs[usize::from(first % 32)] |= 1 << (second % 32),
            }
            sieve.starts.push(start);
        }
        sieve
    }

    /// Words with accents always pass, since stripping them changes any byte.
    #[inline]
    pub fn passes(&self, word: &str) -> bool {
        let bytes = word.as_bytes();
        let byte = |at: usize| bytes.get(at).map_or(0, |byte| byte % 32);
        let has_start = |start: &&[u8]| {
            bytes.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
        };
        self.pairs[usize::from(byte(0))] >> byte(1) & 1 == 1 && self.starts.iter().any(has_start)
            || !word.is_ascii()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rust_stemmers::{Algorithm, Stemmer};

    use super::*;

    #[test]
    fn other_words_are_ruled_out() {
        assert!(!["regal", "door", "r"].iter().any(|word| Sieve::of(["regener"]).passes(word)));
    }

    proptest! {
        #![proptest_config(crate::seeded(2048))]

        #[test]
        fn a_word_passes_the_sieve_of_its_own_stem(word in "[a-zA-Z]{1,6}(|y|ies|ying|ing|ed|bility|ational|fully|ization|enci)") {
            let stem = Stemmer::create(Algorithm::English).stem(&word.to_lowercase()).into_owned();
            prop_assert!(Sieve::of([&*stem]).passes(&word), "{}", stem);
        }
    }
}
