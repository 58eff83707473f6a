//! Favours the documents that have a word such as `-m` or `-40` with its minus.

use scp_base::error::Result;

use super::{Candidates, Rescorer, Search};
use crate::search::signed_words::{MAX_WORDS, has_signed_word};
use crate::search::top_rows::top_rows;

/// What the score of a document is multiplied by for each such word.
const BOOST: f64 = 2.0;

pub struct SignedWordBoost {
    /// How many of the top documents are read.
    pub depth: usize,
}

impl Rescorer for SignedWordBoost {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()> {
        let words = &search.parsed.signed_words;
        if words.is_empty() {
            return Ok(());
        }
        for (row, _) in top_rows(&candidates.scores, self.depth) {
            let text = search.index.text(row)?;
            let found = words.iter().take(MAX_WORDS).filter(|word| has_signed_word(&text, word));
            candidates.scores[row] *= BOOST.powi(found.count() as i32);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::rescore::testing::{rescored, words};

    #[test]
    fn only_a_minus_in_a_document_that_is_read_counts() {
        let texts = ["frost at -40", "frost at 20-40", "frost at -40"];
        let scores = rescored(&SignedWordBoost { depth: 2 }, &texts, &words("frost -40"));
        assert_eq!(scores, [BOOST, 1.0, 1.0]);
    }
}
