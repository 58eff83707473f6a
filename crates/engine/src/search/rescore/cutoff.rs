//! Ends the list of a search by similarity, since nearly every document is a little like any other.

use scp_base::error::Result;

use super::{Candidates, Rescorer, Search};
use crate::search::Subject;
use crate::search::top_rows::top_rows;

/// This many documents stay candidates, unless the query asks for more.
const KEPT: usize = 100;

pub struct SimilarityCutoff;

impl Rescorer for SimilarityCutoff {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()> {
        if candidates.similarities.is_none() && matches!(search.query.subject, Subject::Text(_)) {
            return Ok(());
        }
        let kept = top_rows(&candidates.scores, search.query.top.max(KEPT));
        let floor = kept.last().map_or(0.0, |&(_, score)| score);
        candidates.scores.iter_mut().filter(|score| **score < floor).for_each(|score| *score = 0.0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::rescore::testing::{rescored_from, words};

    #[test]
    fn more_like_this_is_cut_off_and_a_search_by_words_is_not() {
        let count = |subject: Subject| {
            let scores = (1..=120).map(f64::from).collect();
            let scores = rescored_from(scores, &SimilarityCutoff, &["tank"; 120], &subject);
            scores.into_iter().filter(|&score| score > 0.0).count()
        };
        assert_eq!(count(Subject::Like(0)), KEPT);
        assert_eq!(count(words("tank")), 120);
    }
}
