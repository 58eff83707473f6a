//! What a model sees of a document: several views of its text, each with its own TF-IDF.

use serde::{Deserialize, Serialize};

use super::mask::masked;
use super::targets::Target;
use crate::analysis::{Analyzer, NgramRange, Normalize};
use crate::corpus::{Corpus, Layout};
use crate::error::Result;
use crate::progress::Progress;
use crate::tfidf::{
    Columns, CorpusCounts, DocumentFrequency, Fitted, Options, Row, Rows, Scaler, TermFrequency,
    Weighted, locate,
};

const PROCEDURES: usize = 0;
const DESCRIPTION: usize = 1;
/// The share of a row's squared length that each of an article's two lengths gets.
const LENGTH_SHARE: f64 = 0.02;
/// The last column of every row. At 1, each step of the solver would mostly jolt the intercept.
pub const CONSTANT: f64 = 0.2;
/// A draft far shorter than any article should not be judged by that alone.
const MOST_DEVIATIONS: f64 = 3.0;
/// From this many rows on, a term in only one of them is dropped.
const ROWS_FOR_PRUNING: usize = 200;

/// One text made from a document.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct View {
    field: usize,
    /// How many bytes of the field's start.
    opening: Option<usize>,
    /// Its share of a row's squared length.
    share: f64,
    options: Options,
}

/// How documents become texts to count.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Recipe {
    pub layout: Layout,
    views: Vec<View>,
    prunes_large_corpora: bool,
}

impl Recipe {
    /// The options that the user's flags start from.
    pub fn default_options(target: Target) -> Options {
        let mut options = Options { tf: TermFrequency::Sublinear, ..Options::stems() };
        if target == Target::Label {
            options.analyzer.normalize = Normalize::None;
            options.analyzer.ngram_range = NgramRange { min: 1, max: 2 };
        }
        options
    }

    /// `keeps_ngrams` and `keeps_rare_terms` say that the user chose those, for every view and any size.
    pub fn new(
        layout: &Layout,
        target: Target,
        options: &Options,
        keeps_ngrams: bool,
        keeps_rare_terms: bool,
    ) -> Self {
        let view = |field, opening, share| View { field, opening, share, options: options.clone() };
        let mut views = match (layout, target) {
            // The class shows most in the procedures and in how the description opens.
            (Layout::Article, Target::Label) => vec![
                view(PROCEDURES, None, 1.0),
                view(DESCRIPTION, None, 0.7),
                view(PROCEDURES, Some(250), 0.35),
                view(DESCRIPTION, Some(2000), 0.5),
                view(DESCRIPTION, Some(400), 0.1),
            ],
            (Layout::Article, Target::Tags) => {
                vec![
                    view(PROCEDURES, None, 0.2),
                    view(DESCRIPTION, None, 1.0),
                    view(DESCRIPTION, Some(1000), 0.3),
                ]
            }
            (Layout::Fields(names), _) => {
                (0..names.len()).map(|field| view(field, None, 1.0)).collect()
            }
        };
        if *layout == Layout::Article && !keeps_ngrams {
            // Pairs of words from the addenda cost more than all the rest, and tell nothing.
            views[DESCRIPTION].options.analyzer.ngram_range = NgramRange { min: 1, max: 1 };
        }
        Self { layout: layout.clone(), views, prunes_large_corpora: !keeps_rare_terms }
    }

    pub fn count(&self, corpus: Corpus, progress: &dyn Progress) -> Result<CorpusCounts> {
        corpus.expect_layout(&self.layout, "model")?;
        let analyzers = self
            .views
            .iter()
            .map(|view| Analyzer::new(&view.options.analyzer))
            .collect::<Result<Vec<_>>>()?;
        CorpusCounts::of_views(corpus, &analyzers.iter().collect::<Vec<_>>(), progress, |texts| {
            self.texts(texts)
        })
    }

    fn texts(&self, mut fields: Vec<String>) -> Vec<String> {
        if self.layout == Layout::Article {
            fields = fields.iter().map(|text| masked(text)).collect();
            // A draft without headings stands for both sections.
            if fields[PROCEDURES].is_empty() {
                fields[PROCEDURES] = fields[DESCRIPTION].clone();
            }
        }
        let text = |view: &View| {
            let text = &fields[view.field];
            let opening = view
                .opening
                .filter(|&bytes| bytes < text.len())
                .map(|bytes| &text[..text.floor_char_boundary(bytes)]);
            opening
                .map_or(&**text, |cut| {
                    cut.rsplit_once(char::is_whitespace).map_or(cut, |(whole_words, _)| whole_words)
                })
                .to_owned()
        };
        self.views.iter().map(text).collect()
    }

    fn length_views(&self) -> &'static [usize] {
        if self.layout == Layout::Article { &[PROCEDURES, DESCRIPTION] } else { &[] }
    }
}

/// The vocabularies and scales of a [`Recipe`], fitted on some rows.
#[derive(Serialize, Deserialize)]
pub struct Inputs {
    pub recipe: Recipe,
    vocabularies: Vec<Fitted>,
    scalers: Vec<Scaler>,
}

impl Inputs {
    /// Fits on `rows` alone, and returns the input rows of all documents too.
    pub fn fit<'a>(
        recipe: &Recipe,
        counts: &'a CorpusCounts,
        rows: &[usize],
    ) -> Result<(Self, InputRows<'a>)> {
        let fit = |(view, counts): (&View, _)| {
            let pruned = Options { min_df: DocumentFrequency::Count(2), ..view.options.clone() };
            let pruned = (recipe.prunes_large_corpora && rows.len() >= ROWS_FOR_PRUNING)
                .then(|| Fitted::new(&pruned, counts, rows).ok());
            pruned.flatten().map_or_else(|| Fitted::new(&view.options, counts, rows), Ok)
        };
        let (vocabularies, columns): (Vec<_>, Vec<_>) =
            recipe.views.iter().zip(&counts.fields).map(fit).collect::<Result<_>>()?;
        let scaler = |&view: &usize| {
            Scaler::fit(&rows.iter().map(|&row| log_length(counts, view, row)).collect::<Vec<_>>())
        };
        let inputs = Self {
            recipe: recipe.clone(),
            vocabularies,
            scalers: recipe.length_views().iter().map(scaler).collect(),
        };
        let rows = inputs.weigh(counts, columns);
        Ok((inputs, rows))
    }

    pub fn rows<'a>(&self, counts: &'a CorpusCounts) -> InputRows<'a> {
        self.weigh(
            counts,
            self.vocabularies
                .iter()
                .zip(&counts.fields)
                .map(|(fitted, view)| fitted.columns_of(view))
                .collect(),
        )
    }

    fn weigh<'a>(&self, counts: &'a CorpusCounts, columns: Vec<Columns>) -> InputRows<'a> {
        let total: f64 = self.recipe.views.iter().map(|view| view.share).sum();
        let views =
            self.vocabularies.iter().zip(&counts.fields).zip(columns).zip(&self.recipe.views);
        let views = views.map(|(((fitted, counted), columns), view)| {
            (fitted.weigh(counted, columns), (view.share / total).sqrt())
        });
        InputRows {
            counts,
            views: views.collect(),
            scalers: self.scalers.clone(),
            length_factor: (LENGTH_SHARE / total).sqrt(),
        }
    }

    /// The terms, then the lengths, then [`CONSTANT`] for the intercept.
    pub fn width(&self) -> usize {
        self.vocabularies.iter().map(|fitted| fitted.terms().len()).sum::<usize>()
            + self.scalers.len()
            + 1
    }

    /// `None` for a column that is no term.
    pub fn term(&self, column: u32) -> Option<&str> {
        locate(&self.vocabularies, column).map(|(_, term)| term)
    }

    pub fn is_consistent(&self) -> bool {
        let (recipe, fields) = (&self.recipe, self.recipe.layout.names().len());
        recipe.views.len() == self.vocabularies.len()
            && recipe.views.len() >= fields.max(1)
            && recipe.views.iter().all(|view| view.field < fields)
            && self.scalers.len() == recipe.length_views().len()
            && self.vocabularies.iter().all(Fitted::is_consistent)
    }
}

/// Counted after masking, so that even the length of a class name cannot leak.
fn log_length(counts: &CorpusCounts, view: usize, row: usize) -> f64 {
    (counts.fields[view].length(row) as f64).ln_1p()
}

pub struct InputRows<'a> {
    counts: &'a CorpusCounts,
    /// Each with the factor that gives it its share.
    views: Vec<(Weighted<'a>, f64)>,
    scalers: Vec<Scaler>,
    length_factor: f64,
}

impl Rows for InputRows<'_> {
    fn width(&self) -> usize {
        self.views.iter().map(|(view, _)| view.width()).sum::<usize>() + self.scalers.len() + 1
    }

    fn stored(&self, row: usize) -> usize {
        self.views.iter().map(|(view, _)| view.stored(row)).sum::<usize>() + self.scalers.len() + 1
    }

    fn append(&self, row: usize, out: &mut Row) {
        let mut offset = 0;
        for (view, factor) in &self.views {
            let start = out.values.len();
            out.append_beside(view, row, &mut offset);
            out.values[start..].iter_mut().for_each(|value| *value *= factor);
        }
        // Without both sections, as in a draft without headings, the lengths say nothing.
        let most =
            if self.counts.records[row].lengths.contains(&0) { 0.0 } else { MOST_DEVIATIONS };
        let length = |(view, scaler): (usize, &Scaler)| {
            scaler.apply(log_length(self.counts, view, row)).clamp(-most, most)
        };
        out.values.extend(
            self.scalers
                .iter()
                .enumerate()
                .map(length)
                .map(|deviations| deviations * self.length_factor)
                .chain([CONSTANT]),
        );
        out.columns.extend(offset..=offset + self.scalers.len() as u32);
    }
}
