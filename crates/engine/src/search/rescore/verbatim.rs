//! Favours the documents that have a short query word for word, its function words included.

use scp_base::error::Result;

use super::{Candidates, Rescorer, Search};

/// What the score of such a document is multiplied by.
const BOOST: f64 = 2.0;

pub struct VerbatimBoost;

impl Rescorer for VerbatimBoost {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()> {
        let Some(verbatim) = &search.parsed.verbatim else { return Ok(()) };
        for (score, &is_verbatim) in candidates.scores.iter_mut().zip(verbatim) {
            if is_verbatim {
                *score *= BOOST;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::rescore::testing::{rescored, words};

    #[test]
    fn a_function_word_counts_in_its_place() {
        let texts = ["take vitamin a daily", "take a vitamin daily"];
        assert_eq!(rescored(&VerbatimBoost, &texts, &words("vitamin a")), [BOOST, 1.0]);
        assert_eq!(rescored(&VerbatimBoost, &texts, &words("vitamin")), [1.0, 1.0]);
    }
}
