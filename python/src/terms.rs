//! Strings: borrowed texts, the analyzer, and lists of terms.

use std::sync::Arc;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyList;
use scp_corpus::binding::{TextAnalyzer, Vocabulary};

use crate::arrays::{Array, array};
use crate::errors::guard;
use crate::threads::run;

/// Up to this much text is analyzed sooner than another thread wakes up.
pub const FEW_BYTES: usize = 8 << 10;

/// The strings of `list`, without copies. `None` if an item is no string or has a lone surrogate.
pub fn borrow(list: &Bound<'_, PyList>) -> PyResult<Option<Vec<PyBackedStr>>> {
    let mut texts = Vec::with_capacity(list.len());
    for item in list {
        let Ok(text) = item.extract::<PyBackedStr>() else { return Ok(None) };
        // Python encodes a string that is not ASCII on first use, which takes time.
        if text.len() > FEW_BYTES || texts.len() % 256 == 255 {
            list.py().check_signals()?;
        }
        texts.push(text);
    }
    Ok(Some(texts))
}

#[pyfunction]
pub fn check_language(code: &str) -> PyResult<()> {
    guard(|| TextAnalyzer::check_language(code))
}

#[pyfunction]
pub fn main_language(py: Python<'_>, texts: Vec<PyBackedStr>) -> PyResult<&'static str> {
    run(py, move |_| Ok(TextAnalyzer::main_language(&texts)))
}

#[pyclass(frozen, module = "scp_corpus._native")]
pub struct Analyzer(pub Arc<TextAnalyzer>);

#[pymethods]
impl Analyzer {
    #[new]
    fn new(options: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(guard(|| TextAnalyzer::new(options))?)))
    }

    fn terms(&self, py: Python<'_>, text: PyBackedStr) -> PyResult<Vec<String>> {
        if text.len() <= FEW_BYTES {
            return guard(|| self.0.terms(&text));
        }
        let analyzer = Arc::clone(&self.0);
        run(py, move |_| analyzer.terms(&text))
    }
}

#[pyclass(frozen, module = "scp_corpus._native")]
pub struct Terms(pub Arc<Vocabulary>);

impl From<Vocabulary> for Terms {
    fn from(vocabulary: Vocabulary) -> Self {
        Self(Arc::new(vocabulary))
    }
}

#[pymethods]
impl Terms {
    #[staticmethod]
    fn from_list(terms: &Bound<'_, PyList>) -> PyResult<Option<Self>> {
        Ok(borrow(terms)?
            .map(|terms| Vocabulary::from_terms(terms.iter().map(|term| &**term)).into()))
    }

    #[staticmethod]
    fn from_parts(text: String, ends: PyReadonlyArray1<'_, u64>) -> PyResult<Self> {
        let ends = ends.as_slice()?.iter().map(|&end| end as usize).collect();
        Ok(guard(|| Vocabulary::from_parts(text, ends))?.into())
    }

    #[staticmethod]
    fn union<'py>(
        py: Python<'py>,
        parts: Vec<Bound<'py, Self>>,
    ) -> PyResult<(Self, Vec<Array<'py>>)> {
        let parts: Vec<_> = parts.iter().map(|part| Arc::clone(&part.get().0)).collect();
        let (union, places) = run(py, move |_| Ok(Vocabulary::union(&parts)))?;
        Ok((union.into(), places.into_iter().map(|places| array(py, places)).collect()))
    }

    fn __len__(&self) -> usize {
        self.0.terms().len()
    }

    fn parts<'py>(&self, py: Python<'py>) -> (&str, Array<'py>) {
        let (text, ends) = self.0.parts();
        (text, array(py, ends.iter().map(|&end| end as u64).collect()))
    }

    fn to_list<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.0.terms())
    }

    fn take(&self, py: Python<'_>, columns: PyReadonlyArray1<'_, u32>) -> PyResult<Self> {
        let vocabulary = Arc::clone(&self.0);
        let columns = columns.as_slice()?.to_vec();
        run(py, move |_| Ok(vocabulary.take(&columns).into()))
    }
}
