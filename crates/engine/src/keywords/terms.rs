//! A document's highest TF-IDF weights.

use scp_base::context::Context;
use scp_base::corpus::DocumentStream;
use scp_base::error::Result;

use crate::analysis::{Analyzer, without_contractions};
use crate::tfidf::{
    CorpusCounts, FeatureSpec, Features, Featurizer, Keyword, Rows, Speller, top_k,
};

/// What becomes of the pieces of contractions, such as `didn` and `ll`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pieces {
    /// They are terms like any other.
    Shown,
    /// They are counted and not shown, so the other terms have the weights that `tfidf` gives them.
    Hidden,
    /// They are not counted, so `won't` adds nothing to the weight of `won`.
    Removed,
}

/// Ranks terms by weights that are fitted on the whole corpus.
pub struct TermRanker<'a> {
    featurizer: Featurizer,
    features: Features<'a>,
    speller: Speller,
    pieces: Pieces,
}

impl<'a> TermRanker<'a> {
    /// `spec` must have one view for each field, whole.
    pub fn count(
        spec: &FeatureSpec,
        pieces: Pieces,
        corpus: DocumentStream,
        context: &Context,
    ) -> Result<CorpusCounts> {
        if pieces != Pieces::Removed {
            return spec.count(corpus, context);
        }
        let analyzers = spec.views.iter().map(|view| Analyzer::new(&view.options.analyzer));
        CorpusCounts::count_views(
            corpus,
            &analyzers.collect::<Result<Vec<_>>>()?,
            context,
            |texts| texts.iter().map(|text| without_contractions(text).into_owned()).collect(),
        )
    }

    /// `counts` are those of [`TermRanker::count`], for the same `pieces`.
    pub fn fit(spec: &FeatureSpec, pieces: Pieces, counts: &'a CorpusCounts) -> Result<Self> {
        let (featurizer, features) = Featurizer::fit(spec, counts, &counts.all_rows())?;
        let speller = Speller::new(spec)?;
        Ok(Self { featurizer, features: features.terms_only(), speller, pieces })
    }

    /// Whether [`TermRanker::words`] needs the texts of the document.
    pub fn needs_texts(&self, row: usize, top: usize) -> bool {
        let may_be_piece =
            |(_, keyword): (usize, Keyword)| self.speller.may_be_piece(&keyword.term);
        self.speller.changes_terms()
            || self.pieces == Pieces::Hidden && self.terms(row, top).into_iter().any(may_be_piece)
    }

    /// The `top` terms, each after its field, and spelt as in `texts`, which are those of the
    /// document. Ties go by column: by field, then by term.
    pub fn words(&self, row: usize, top: usize, texts: &[String]) -> Result<Vec<(usize, Keyword)>> {
        let mut keywords = match self.pieces {
            Pieces::Hidden if !texts.is_empty() => self.whole_terms(row, top, texts),
            _ => self.terms(row, top),
        };
        if !self.speller.changes_terms() {
            return Ok(keywords);
        }
        for (field, text) in texts.iter().enumerate() {
            let text = match self.pieces {
                Pieces::Removed => without_contractions(text),
                Pieces::Shown | Pieces::Hidden => text.into(),
            };
            let own = keywords.iter_mut().filter(|(own, _)| *own == field);
            self.speller.spell(&text, own.map(|(_, keyword)| &mut keyword.term))?;
        }
        Ok(keywords)
    }

    fn terms(&self, row: usize, top: usize) -> Vec<(usize, Keyword)> {
        let keyword = |(column, score)| {
            let (field, term) = self.featurizer.term(column)?;
            Some((field, Keyword { term: term.into(), score }))
        };
        top_k(self.features.row(row).iter(), top).into_iter().filter_map(keyword).collect()
    }

    /// The same without those that `texts` have only as pieces of contractions.
    fn whole_terms(&self, row: usize, top: usize, texts: &[String]) -> Vec<(usize, Keyword)> {
        let is_piece: Vec<_> = texts.iter().map(|text| self.speller.piece_test(text)).collect();
        let mut wanted = top;
        loop {
            let mut terms = self.terms(row, wanted);
            let has_all = terms.len() < wanted;
            terms.retain(|(field, keyword)| !is_piece[*field](&keyword.term));
            if has_all || terms.len() >= top {
                terms.truncate(top);
                return terms;
            }
            wanted = wanted.saturating_mul(2);
        }
    }
}
