//! The command's vectorizer files.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use scp_corpus::binding;

use crate::arrays::{Array, CsrArrays, array, csr_arrays};
use crate::corpus::Corpus;
use crate::errors::guard;
use crate::terms::Terms;
use crate::threads::run;

#[pyclass(frozen, module = "scp_corpus._native")]
pub struct SavedVectorizer(Arc<binding::SavedVectorizer>);

#[pymethods]
impl SavedVectorizer {
    #[new]
    fn new(
        settings: &str,
        documents: usize,
        terms: &Terms,
        frequencies: PyReadonlyArray1<'_, u32>,
    ) -> PyResult<Self> {
        let frequencies = frequencies.as_slice()?.to_vec();
        let saved =
            guard(|| binding::SavedVectorizer::new(settings, documents, &terms.0, frequencies))?;
        Ok(Self(Arc::new(saved)))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Ok(Self(Arc::new(run(py, move |_| binding::SavedVectorizer::load(&path))?)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let saved = Arc::clone(&self.0);
        run(py, move |_| saved.save(&path))
    }

    fn settings(&self) -> PyResult<String> {
        guard(|| Ok(self.0.settings()))
    }

    fn first_vocabulary<'py>(&self, py: Python<'py>) -> PyResult<(Terms, Array<'py>)> {
        let (vocabulary, frequencies) = guard(|| Ok(self.0.first_vocabulary()))?;
        Ok((vocabulary.into(), array(py, frequencies)))
    }

    fn column_names(&self) -> PyResult<Vec<String>> {
        guard(|| Ok(self.0.column_names()))
    }

    fn transform<'py>(
        &self,
        py: Python<'py>,
        corpus: &Corpus,
    ) -> PyResult<(CsrArrays<'py>, usize)> {
        let saved = Arc::clone(&self.0);
        let corpus = corpus.0.clone();
        let (matrix, width) = run(py, move |context| saved.transform(&corpus, context))?;
        Ok((csr_arrays(py, matrix), width))
    }
}
