//! Puts a document whose id the query is above all others, and an exact spelling of it first.

use scp_base::error::Result;

use super::{Candidates, Rescorer, Search};
use crate::search::parser::NamedRow;

pub struct NamedIdBoost;

impl Rescorer for NamedIdBoost {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()> {
        if search.parsed.named_rows.is_empty() {
            return Ok(());
        }
        let step = candidates.scores.iter().copied().fold(0.0, f64::max) + 1.0;
        for &NamedRow { row, is_exact } in &search.parsed.named_rows {
            // A named document becomes a candidate here, so the filter has not seen it yet.
            if search.allows(row) {
                candidates.scores[row] += if is_exact { 2.0 * step } else { step };
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::rescore::testing::{rescored_from, words};

    #[test]
    fn a_named_document_passes_the_top_one_unless_it_is_excluded() {
        let scores =
            |query| rescored_from(vec![5.0, 0.0], &NamedIdBoost, &["tank", "door"], &words(query));
        assert_eq!(scores("doc-1"), [5.0, 12.0]);
        assert_eq!(scores("DOC-01"), [5.0, 6.0]);
        assert_eq!(scores("doc-1 NOT door"), [5.0, 0.0]);
    }
}
