//! Drops the candidates that the filter or the operators rule out.

use scp_base::error::Result;

use super::{Candidates, Rescorer, Search};

pub struct ApplyFilter;

impl Rescorer for ApplyFilter {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()> {
        if !search.is_filtered() {
            return Ok(());
        }
        for (row, score) in candidates.scores.iter_mut().enumerate() {
            if *score > 0.0 && !search.allows(row) {
                *score = 0.0;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Subject;
    use crate::search::rescore::testing::{rescored, words};

    #[test]
    fn excluded_documents_and_the_subject_itself_are_dropped() {
        let texts = ["acid tank", "acid door"];
        assert_eq!(rescored(&ApplyFilter, &texts, &words("acid")), [1.0, 1.0]);
        assert_eq!(rescored(&ApplyFilter, &texts, &words("acid NOT door")), [1.0, 0.0]);
        assert_eq!(rescored(&ApplyFilter, &texts, &Subject::Like(0)), [0.0, 1.0]);
    }
}
