//! What a model sees of a document: one or more views of its text, each with its own TF-IDF.

use scp_base::corpus::{DocumentStream, FieldView, ModelDesign};

use super::targets::Target;
use crate::analysis::{NgramRange, Normalize};
use crate::tfidf::{FeatureSpec, NumericColumn, Options, TermFrequency, View};

/// The last column of every row. At 1, each step of the solver would mostly move the intercept.
pub const CONSTANT: f64 = 0.2;
const ROWS_FOR_PRUNING: usize = 200;

/// The vectorizer's options for a model, and which of them the user chose.
pub struct FeatureOptions {
    pub options: Options,
    /// Whether the n-gram range holds for every view.
    pub is_ngram_range_chosen: bool,
    /// Whether rare terms are kept however large the corpus is.
    pub is_min_df_chosen: bool,
}

impl FeatureOptions {
    pub fn default_for(target: Target) -> Self {
        let mut options = Options { tf: TermFrequency::Sublinear, ..Options::stems() };
        if target == Target::Label {
            options.analyzer.normalize = Normalize::None;
            options.analyzer.ngram_range = NgramRange { min: 1, max: 2 };
        }
        Self { options, is_ngram_range_chosen: false, is_min_df_chosen: false }
    }

    pub(super) fn spec(&self, corpus: &DocumentStream, design: Option<ModelDesign>) -> FeatureSpec {
        let layout = corpus.layout();
        let options = self.options.adapted_to(corpus.excerpts());
        let whole = |field| FieldView { field, opening: None, share: 1.0, is_words_only: false };
        let (views, lengths, mask, fallback) = match design {
            Some(design) => (
                design.views.to_vec(),
                design.lengths.to_vec(),
                Some((design.mask)()),
                design.fallback,
            ),
            None => ((0..layout.fields.len()).map(whole).collect(), Vec::new(), None, None),
        };
        let total: f64 = views.iter().map(|view| view.share).sum();
        let view = |FieldView { field, opening, share, is_words_only }| {
            let mut options = options.clone();
            if is_words_only && !self.is_ngram_range_chosen {
                options.analyzer.ngram_range = NgramRange { min: 1, max: 1 };
            }
            View { field, opening, scale: (share / total).sqrt(), options }
        };
        let length = |(view, share): (usize, f64)| NumericColumn::LogTerms {
            view,
            scale: (share / total).sqrt(),
        };
        FeatureSpec {
            views: views.into_iter().map(view).collect(),
            numeric: lengths
                .into_iter()
                .map(length)
                .chain([NumericColumn::Constant(CONSTANT)])
                .collect(),
            mask,
            fallback,
            prune_from_rows: (!self.is_min_df_chosen).then_some(ROWS_FOR_PRUNING),
        }
    }
}
