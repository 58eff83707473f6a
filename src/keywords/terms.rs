//! A document's highest TF-IDF weights.

use crate::error::Result;
use crate::tfidf::{CorpusCounts, Features, Featurizer, Keyword, Options, Rows, best};

/// Ranks terms by weights that are fitted on the whole corpus.
pub struct TermRanker<'a> {
    featurizer: Featurizer,
    features: Features<'a>,
}

impl<'a> TermRanker<'a> {
    pub fn fit(options: &Options, counts: &'a CorpusCounts) -> Result<Self> {
        let (featurizer, features) = Featurizer::fit(options, counts, &counts.all_rows())?;
        Ok(Self { featurizer, features: features.terms_only() })
    }

    /// Ties go by column: by field, then by term.
    pub fn keywords(&self, row: usize, top: usize) -> Vec<Keyword> {
        let best = best(self.features.row(row).iter(), top).into_iter();
        best.filter_map(|(column, score)| {
            Some(Keyword { term: self.featurizer.term_name(column)?, score })
        })
        .collect()
    }
}
