//! The library's vectorizer, for texts in memory.

use std::path::Path;
use std::sync::OnceLock;

use scp_base::context::Context;
use scp_base::corpus::Layout;
use scp_base::error::{Error, Result};
use scp_engine::analysis::{Analyzer, Spellings, TermId, Terms};
use scp_engine::tfidf::{
    CorpusCounts, Counts, FeatureSpec, Featurizer, Matrix, Options, Precision,
};
use scp_service::saved;

use super::Corpus;

/// Turns texts into TF-IDF rows, with the numbers of scikit-learn's `TfidfVectorizer`.
///
/// It works on rayon's threads, and its results do not depend on how many there are.
///
/// ```
/// use scp_corpus::{Options, Vectorizer};
///
/// let texts = ["The statue moves.", "The statue sleeps.", "The door sleeps."];
/// let (vectorizer, matrix) = Vectorizer::fit_transform(&Options::words(), &texts)?;
/// assert!(vectorizer.feature_names().eq(["door", "moves", "sleeps", "statue"]));
/// assert_eq!(matrix.shape(), (3, 4));
/// assert_eq!(vectorizer.idf()[0], (4.0_f64 / 2.0).ln() + 1.0);
///
/// let new = vectorizer.transform(&["A door, a window"])?;
/// assert!(new.row(0).eq([(0, 1.0)]));
/// assert_eq!(vectorizer.inverse_transform(&new)?, [["door"]]);
/// # Ok::<(), scp_corpus::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Vectorizer {
    featurizer: Featurizer,
    /// Each column's name and idf, where there is more than one vocabulary to take them from.
    columns: OnceLock<(Terms, Vec<f64>)>,
}

impl Vectorizer {
    /// Learns the vocabulary and its weights from `texts`.
    ///
    /// Fails if the options are invalid or leave no term.
    pub fn fit<T: AsRef<str> + Sync>(options: &Options, texts: &[T]) -> Result<Self> {
        let (spec, counts) = count(&options.adapted_to(texts), texts)?;
        Ok(Self::new(Featurizer::fit(&spec, &counts, &(0..texts.len()).collect::<Vec<_>>())?.0))
    }

    /// [`Vectorizer::fit`] and [`Vectorizer::transform`] in one pass over `texts`.
    pub fn fit_transform<T: AsRef<str> + Sync>(
        options: &Options,
        texts: &[T],
    ) -> Result<(Self, Matrix)> {
        let (spec, counts) = count(&options.adapted_to(texts), texts)?;
        let (featurizer, features) =
            Featurizer::fit(&spec, &counts, &(0..texts.len()).collect::<Vec<_>>())?;
        Ok((Self::new(featurizer), Matrix::collect(&features, texts.len())))
    }

    /// A row for each text. Terms that are not in the vocabulary are left out.
    ///
    /// Fails for a loaded vectorizer of several fields, which needs [`Vectorizer::transform_corpus`].
    pub fn transform<T: AsRef<str> + Sync>(&self, texts: &[T]) -> Result<Matrix> {
        if !self.is_of_single_texts() {
            let fields = self.featurizer.layout.fields.join(" and ");
            return Err(Error::usage(format!(
                "the vectorizer was fitted on {fields}, not on single texts"
            ))
            .with_hint("transform a corpus with those fields"));
        }
        if !self.featurizer.layout.cleaning.is_empty() && !texts.is_empty() {
            let documents = texts.iter().map(|text| super::Document::new("", text.as_ref()));
            return self.transform_corpus(&Corpus::new(documents.collect())?);
        }
        let (_, counts) = count(&self.featurizer.spec.views[0].options, texts)?;
        Ok(Matrix::collect(&self.featurizer.transform(&counts), texts.len()))
    }

    /// A row for each document. Fails unless `corpus` has as many text fields as were fitted on.
    pub fn transform_corpus(&self, corpus: &Corpus) -> Result<Matrix> {
        let context = Context::default();
        let counts =
            self.featurizer.count(corpus.to_service().open(&context)?, "vectorizer", &context)?;
        Ok(Matrix::collect(&self.featurizer.transform(&counts), counts.records.len()))
    }

    /// The terms that have a weight in each row, in column order.
    ///
    /// Fails if `matrix` has another number of columns than this vectorizer.
    pub fn inverse_transform(&self, matrix: &Matrix) -> Result<Vec<Vec<&str>>> {
        let (rows, width) = matrix.shape();
        if width != self.columns().0.len() {
            return Err(Error::usage(format!(
                "the matrix has {width} columns, but the vectorizer has {}",
                self.columns().0.len()
            )));
        }
        Ok((0..rows)
            .map(|row| {
                matrix.row(row).map(|(column, _)| self.columns().0.get(column as TermId)).collect()
            })
            .collect())
    }

    /// The term of each column.
    pub fn feature_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns().0.iter()
    }

    /// The inverse document frequency of each column; 1 for a column that is no term.
    pub fn idf(&self) -> &[f64] {
        self.columns().1
    }

    /// Writes a file that `scp tfidf` can apply too. Only an earlier vectorizer is replaced.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        saved::claim_vectorizer(path.as_ref())?
            .write_durably(|out| saved::write_vectorizer(&self.featurizer, Precision::F64, out))
    }

    /// Opens a saved vectorizer, or that of a folder that `scp tfidf` wrote, from any release so far.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(saved::load_vectorizer(path.as_ref())?.0))
    }

    fn new(featurizer: Featurizer) -> Self {
        Self { featurizer, columns: OnceLock::new() }
    }

    fn is_of_single_texts(&self) -> bool {
        self.featurizer.spec.views.len() == 1 && self.featurizer.spec.numeric.is_empty()
    }

    fn columns(&self) -> (&Terms, &[f64]) {
        let vocabularies = &self.featurizer.vocabularies;
        if self.is_of_single_texts() {
            return (vocabularies[0].terms(), vocabularies[0].idf());
        }
        let (names, idf) = self.columns.get_or_init(|| {
            let mut names = Terms::default();
            for (prefix, term) in self.featurizer.column_names() {
                names.push(&format!("{prefix}{term}"));
            }
            let mut idf: Vec<_> =
                vocabularies.iter().flat_map(|vocabulary| vocabulary.idf()).copied().collect();
            idf.resize(names.len(), 1.0);
            (names, idf)
        });
        (names, idf)
    }
}

/// Single texts have no numeric columns, so they need no records.
fn count<T: AsRef<str> + Sync>(
    options: &Options,
    texts: &[T],
) -> Result<(FeatureSpec, CorpusCounts)> {
    let (layout, (counts, _)) =
        (Layout::single_text(), Counts::from_texts(&Analyzer::new(&options.analyzer)?, texts)?);
    Ok((
        FeatureSpec::for_layout(&layout, options),
        CorpusCounts {
            layout,
            records: Vec::new(),
            fields: vec![counts],
            spellings: Spellings::default(),
        },
    ))
}
