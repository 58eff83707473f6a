//! A [`FeatureSpec`] that has been fitted, and the rows that it makes.

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Layout};
use scp_base::error::Result;

use super::counts::CorpusCounts;
use super::fitted::{Columns, FittedVocabulary, Weighted};
use super::matrix::{Row, Rows};
use super::options::{DocumentFrequency, Options};
use super::scaler::Scaler;
use super::spec::{FeatureSpec, NumericColumn, View};

/// A draft that is far shorter than any document should not be judged by that alone.
const MAX_DEVIATIONS: f64 = 3.0;

#[derive(Debug, Clone)]
pub struct Featurizer {
    pub layout: Layout,
    pub spec: FeatureSpec,
    /// The vocabulary of each view.
    pub vocabularies: Vec<FittedVocabulary>,
    /// The scaler of each numeric column.
    pub scalers: Vec<Scaler>,
}

impl Featurizer {
    /// Fits on `rows` alone, and returns the features of all rows too.
    pub fn fit<'a>(
        spec: &FeatureSpec,
        counts: &'a CorpusCounts,
        rows: &[usize],
    ) -> Result<(Self, Features<'a>)> {
        let layout = &counts.layout;
        let prunes = spec.prune_from_rows.is_some_and(|least| rows.len() >= least);
        let fit = |(view, counts): (&View, _)| {
            if prunes {
                let options =
                    Options { min_df: DocumentFrequency::Count(2), ..view.options.clone() };
                if let Ok(fitted) = FittedVocabulary::new(&options, counts, rows) {
                    return Ok(fitted);
                }
            }
            let fitted = FittedVocabulary::new(&view.options, counts, rows);
            fitted.map_err(|error| {
                if layout.fields.len() > 1 { error.at(&layout.fields[view.field]) } else { error }
            })
        };
        let (vocabularies, columns) =
            spec.views.iter().zip(&counts.fields).map(fit).collect::<Result<_>>()?;
        let scaler = |column| {
            Scaler::fit(&rows.iter().map(|&row| measure(column, counts, row)).collect::<Vec<_>>())
        };
        let scalers = spec.numeric.iter().map(scaler).collect();
        let featurizer = Self { layout: layout.clone(), spec: spec.clone(), vocabularies, scalers };
        let features = featurizer.features(counts, columns);
        Ok((featurizer, features))
    }

    /// Counts a new corpus the way the fitted one was counted. `what` this is part of, as in "model".
    pub fn count(
        &self,
        corpus: DocumentStream,
        what: &str,
        context: &Context,
    ) -> Result<CorpusCounts> {
        corpus.expect_layout(&self.layout, what)?;
        self.spec.count(corpus.cleaned(&self.layout.cleaning, context), context)
    }

    pub fn transform<'a>(&self, counts: &'a CorpusCounts) -> Features<'a> {
        let views = self.vocabularies.iter().zip(&counts.fields);
        self.features(counts, views.map(|(fitted, view)| fitted.columns_of(view)).collect())
    }

    fn features<'a>(&self, counts: &'a CorpusCounts, columns: Vec<Columns>) -> Features<'a> {
        let views = self.vocabularies.iter().zip(&counts.fields).zip(columns);
        let views = views.map(|((fitted, view), columns)| fitted.weigh(view, columns));
        Features {
            counts,
            views: views.zip(self.spec.views.iter().map(|view| view.scale)).collect(),
            numeric: self.spec.numeric.iter().cloned().zip(self.scalers.iter().copied()).collect(),
        }
    }

    /// Whether what a file held can be used without going out of bounds.
    pub fn is_consistent(&self) -> bool {
        self.spec.fits(self.layout.fields.len())
            && self.layout.prefixes().len() == self.layout.fields.len()
            && self.vocabularies.len() == self.spec.views.len()
            && self.scalers.len() == self.spec.numeric.len()
            && self.vocabularies.iter().all(FittedVocabulary::is_consistent)
    }

    pub fn width(&self) -> usize {
        self.vocabularies.iter().map(|fitted| fitted.terms().len()).sum::<usize>()
            + self.scalers.len()
    }

    /// Each column's prefix and term.
    pub fn column_names(&self) -> impl Iterator<Item = (std::rc::Rc<str>, &str)> {
        let prefixes = self.layout.prefixes();
        let terms =
            self.spec.views.iter().zip(&self.vocabularies).flat_map(move |(view, fitted)| {
                std::iter::repeat(prefixes[view.field].as_str().into()).zip(fitted.terms().iter())
            });
        let numeric = self.spec.numeric.iter().map(|column| match column {
            NumericColumn::Length(length) => &length.name,
            NumericColumn::LogTerms { .. } => "log_terms",
            NumericColumn::Constant(_) => "constant",
        });
        terms.chain(numeric.map(|name| ("".into(), name)))
    }

    /// The field and the term of a column; `None` for a numeric one.
    pub fn term(&self, mut column: u32) -> Option<(usize, &str)> {
        for (view, fitted) in self.spec.views.iter().zip(&self.vocabularies) {
            match column.checked_sub(fitted.terms().len() as u32) {
                Some(further) => column = further,
                None => return Some((view.field, fitted.terms().get(column))),
            }
        }
        None
    }
}

fn measure(column: &NumericColumn, counts: &CorpusCounts, row: usize) -> f64 {
    match column {
        NumericColumn::Length(length) => length.value(&counts.records[row]),
        // Counted after masking, so that even the length of a hidden word cannot leak.
        NumericColumn::LogTerms { view, .. } => (counts.fields[*view].length(row) as f64).ln_1p(),
        NumericColumn::Constant(value) => *value,
    }
}

/// The feature rows of a counted corpus.
pub struct Features<'a> {
    pub counts: &'a CorpusCounts,
    /// The weights and the scale of each view.
    views: Vec<(Weighted<'a>, f64)>,
    numeric: Vec<(NumericColumn, Scaler)>,
}

impl Features<'_> {
    /// The same without the numeric columns.
    pub fn terms_only(self) -> Self {
        Self { numeric: Vec::new(), ..self }
    }

    /// Those that are not zero, each after its position among the numeric columns.
    fn numeric_values(&self, row: usize) -> impl Iterator<Item = (u32, f64)> {
        let value = move |(column, scaler): &(NumericColumn, Scaler)| {
            let deviations = scaler.apply(measure(column, self.counts, row));
            match *column {
                NumericColumn::Length(_) => deviations,
                NumericColumn::LogTerms { .. } if self.counts.records[row].lengths.contains(&0) => {
                    0.0
                }
                NumericColumn::LogTerms { scale, .. } => {
                    deviations.clamp(-MAX_DEVIATIONS, MAX_DEVIATIONS) * scale
                }
                NumericColumn::Constant(value) => value,
            }
        };
        (0..).zip(self.numeric.iter().map(value)).filter(|&(_, value)| value != 0.0)
    }
}

impl Rows for Features<'_> {
    fn width(&self) -> usize {
        self.views.iter().map(|(view, _)| view.width()).sum::<usize>() + self.numeric.len()
    }

    fn stored(&self, row: usize) -> usize {
        self.views.iter().map(|(view, _)| view.stored(row)).sum::<usize>()
            + self.numeric_values(row).count()
    }

    fn append(&self, row: usize, out: &mut Row) {
        let mut offset = 0;
        for (view, scale) in &self.views {
            let start = out.columns.len();
            view.append(row, out);
            if offset > 0 || *scale != 1.0 {
                for (column, value) in out.columns[start..].iter_mut().zip(&mut out.values[start..])
                {
                    *column += offset;
                    *value *= scale;
                }
            }
            offset += view.width() as u32;
        }
        for (column, value) in self.numeric_values(row) {
            out.columns.push(offset + column);
            out.values.push(value);
        }
    }
}
