//! Which features are made of a document.

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Layout, LengthColumn, Mask};
use scp_base::error::Result;
use serde::{Deserialize, Serialize};

use super::counts::CorpusCounts;
use super::options::Options;
use crate::analysis::Analyzer;

/// The terms of each view side by side, and then the numeric columns.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FeatureSpec {
    pub views: Vec<View>,
    pub numeric: Vec<NumericColumn>,
    pub mask: Option<Mask>,
    /// If the first of these fields is empty, the second is read in its place.
    pub fallback: Option<(usize, usize)>,
    /// From this many rows on, a term in only one of them is dropped.
    pub prune_from_rows: Option<usize>,
}

/// One text that is made from a document, with a TF-IDF of its own.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct View {
    pub field: usize,
    /// How many bytes of the field's start.
    pub opening: Option<usize>,
    /// What its weights are multiplied by.
    pub scale: f64,
    pub options: Options,
}

/// All but the constant are standardized.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum NumericColumn {
    Length(LengthColumn),
    /// The logarithm of a view's number of terms, times `scale`. It is zero for a document with an
    /// empty field, and never counts as more than three deviations from the mean.
    LogTerms {
        view: usize,
        scale: f64,
    },
    /// The same in every row, for a model's intercept.
    Constant(f64),
}

impl FeatureSpec {
    /// Each field whole, and the lengths that the profile asks for.
    pub fn for_layout(layout: &Layout, options: &Options) -> Self {
        let view = |field| View { field, opening: None, scale: 1.0, options: options.clone() };
        Self {
            views: (0..layout.fields.len()).map(view).collect(),
            numeric: layout
                .profile
                .length_columns()
                .into_iter()
                .map(NumericColumn::Length)
                .collect(),
            mask: None,
            fallback: None,
            prune_from_rows: None,
        }
    }

    /// [`FeatureSpec::for_layout`] for a corpus that is about to be fitted on.
    pub fn for_corpus(corpus: &DocumentStream, options: &Options) -> Self {
        Self::for_layout(corpus.layout(), &options.adapted_to(corpus.excerpts()))
    }

    /// Counts the terms of each view of each document.
    pub fn count(&self, corpus: DocumentStream, context: &Context) -> Result<CorpusCounts> {
        let analyzers = self.views.iter().map(|view| Analyzer::new(&view.options.analyzer));
        let analyzers = analyzers.collect::<Result<Vec<_>>>()?;
        CorpusCounts::count_views(corpus, &analyzers, context, |fields| self.texts(fields))
    }

    fn texts(&self, mut fields: Vec<String>) -> Vec<String> {
        if let Some(mask) = &self.mask {
            fields = fields.iter().map(|text| mask.apply(text)).collect();
        }
        if let Some((field, other)) = self.fallback
            && fields[field].is_empty()
        {
            fields[field] = fields[other].clone();
        }
        let whole_fields = self.views.iter().map(|view| (view.field, view.opening));
        if whole_fields.eq((0..fields.len()).map(|field| (field, None))) {
            return fields;
        }
        let text = |view: &View| {
            opening(&fields[view.field], view.opening.unwrap_or(usize::MAX)).to_owned()
        };
        self.views.iter().map(text).collect()
    }

    /// Whether it refers only to fields and views that exist.
    pub(super) fn fits(&self, fields: usize) -> bool {
        let column_fits = |column: &NumericColumn| match column {
            NumericColumn::Length(length) => {
                length.field.max(length.divided_by.unwrap_or(0)) < fields
            }
            NumericColumn::LogTerms { view, .. } => *view < self.views.len(),
            NumericColumn::Constant(_) => true,
        };
        !self.views.is_empty()
            && self.views.iter().all(|view| view.field < fields)
            && self.numeric.iter().all(column_fits)
            && self.fallback.is_none_or(|(field, other)| field.max(other) < fields)
    }
}

/// The whole words within the first `bytes` of `text`.
fn opening(text: &str, bytes: usize) -> &str {
    if text.len() <= bytes {
        return text;
    }
    let cut = &text[..text.floor_char_boundary(bytes)];
    cut.rsplit_once(char::is_whitespace).map_or(cut, |(whole_words, _)| whole_words)
}
