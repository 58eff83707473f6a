//! The library's vectorizer, for texts in memory.

use super::counts::Counts;
use super::fitted::{Columns, Fitted};
use super::matrix::Matrix;
use super::options::Options;
use crate::analysis::{Analyzer, TermId};
use crate::error::{Error, Result};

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
pub struct Vectorizer(Fitted);

impl Vectorizer {
    /// Learns the vocabulary and its weights from `texts`.
    ///
    /// Fails if the options are invalid or leave no term.
    pub fn fit<T: AsRef<str> + Sync>(options: &Options, texts: &[T]) -> Result<Self> {
        Ok(Self::fit_texts(options, texts)?.0)
    }

    /// [`Vectorizer::fit`] and [`Vectorizer::transform`] in one pass over `texts`.
    pub fn fit_transform<T: AsRef<str> + Sync>(
        options: &Options,
        texts: &[T],
    ) -> Result<(Self, Matrix)> {
        let (vectorizer, counts, columns) = Self::fit_texts(options, texts)?;
        let matrix = Matrix::collect(&vectorizer.0.weigh(&counts, columns), texts.len());
        Ok((vectorizer, matrix))
    }

    /// A row for each text. Terms that are not in the vocabulary are left out.
    pub fn transform<T: AsRef<str> + Sync>(&self, texts: &[T]) -> Result<Matrix> {
        let counts = Counts::of_texts(&Analyzer::new(&self.0.options().analyzer)?, texts)?;
        Ok(Matrix::collect(&self.0.weigh(&counts, self.0.columns_of(&counts)), texts.len()))
    }

    /// The terms that have a weight in each row, in column order.
    ///
    /// Fails if `matrix` has another number of columns than this vectorizer.
    pub fn inverse_transform(&self, matrix: &Matrix) -> Result<Vec<Vec<&str>>> {
        let (rows, width) = matrix.shape();
        if width != self.0.terms().len() {
            return Err(Error::usage(format!(
                "the matrix has {width} columns, but the vectorizer has {}",
                self.0.terms().len()
            )));
        }
        Ok((0..rows)
            .map(|row| {
                matrix.row(row).map(|(column, _)| self.0.terms().get(column as TermId)).collect()
            })
            .collect())
    }

    /// The term of each column.
    pub fn feature_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.terms().iter()
    }

    /// The inverse document frequency of each column.
    pub fn idf(&self) -> &[f64] {
        self.0.idf()
    }

    fn fit_texts<T: AsRef<str> + Sync>(
        options: &Options,
        texts: &[T],
    ) -> Result<(Self, Counts, Columns)> {
        let counts = Counts::of_texts(&Analyzer::new(&options.analyzer)?, texts)?;
        let (fitted, columns) =
            Fitted::new(options, &counts, &(0..texts.len()).collect::<Vec<_>>())?;
        Ok((Self(fitted), counts, columns))
    }
}
