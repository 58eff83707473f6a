//! Counting and weighting.

use std::sync::Arc;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyList;
use scp_corpus::binding::{self, Context, CountRows, IdfWeights, ValueType, Weighting};
use scp_corpus::{Idf, Norm, TermFrequency};

use crate::arrays::{Array, CsrArrays, array, csr_arrays};
use crate::errors::{guard, unknown};
use crate::terms::{Analyzer, FEW_BYTES, Terms, borrow};
use crate::threads::run;

/// Up to this many values are weighed sooner than another thread wakes up.
const FEW_VALUES: usize = 1 << 14;

/// Lends `state` to the threads. After an error or Ctrl-C it is left empty.
fn run_on<S: Default + Send + 'static, T: Send + 'static>(
    py: Python<'_>,
    state: &mut S,
    work: impl FnOnce(&mut S, &Context) -> scp_corpus::Result<T> + Send + 'static,
) -> PyResult<T> {
    let mut lent = std::mem::take(state);
    let (result, returned) = run(py, move |context| Ok((work(&mut lent, context)?, lent)))?;
    *state = returned;
    Ok(result)
}

#[pyclass(module = "scp_corpus._native")]
pub struct Counting(std::sync::Mutex<binding::Counting>);

impl Counting {
    /// The mutex only makes the class `Sync`; it is never locked.
    fn state(&mut self) -> &mut binding::Counting {
        self.0.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

#[pymethods]
impl Counting {
    #[new]
    fn new() -> Self {
        Self(Default::default())
    }

    fn add_texts(&mut self, analyzer: &Analyzer, list: &Bound<'_, PyList>) -> PyResult<bool> {
        let Some(texts) = borrow(list)? else { return Ok(false) };
        let analyzer = Arc::clone(&analyzer.0);
        // The texts come back, since releasing them is cheap only with the GIL.
        run_on(list.py(), self.state(), move |counting, context| {
            counting.add(&analyzer, &texts, context).map(|()| texts)
        })?;
        Ok(true)
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<(Terms, Rows)> {
        let counting = std::mem::take(self.state());
        let (vocabulary, rows) = run(py, move |_| counting.finish())?;
        Ok((vocabulary.into(), Rows(rows)))
    }
}

#[derive(FromPyObject)]
enum IdfArray<'py> {
    F64(PyReadonlyArray1<'py, f64>),
    F32(PyReadonlyArray1<'py, f32>),
}

#[pyclass(module = "scp_corpus._native")]
pub struct Rows(CountRows);

#[pymethods]
impl Rows {
    #[new]
    fn new() -> Self {
        Self(CountRows::default())
    }

    fn __len__(&self) -> usize {
        self.0.height()
    }

    fn add_texts(
        &mut self,
        analyzer: &Analyzer,
        terms: &Terms,
        list: &Bound<'_, PyList>,
    ) -> PyResult<bool> {
        let Some(texts) = borrow(list)? else { return Ok(false) };
        let bytes: usize = texts.iter().map(|text| text.len() + 1).sum();
        if bytes <= FEW_BYTES && terms.0.has_table() {
            guard(|| self.0.add_few_texts(&analyzer.0, &terms.0, &texts))?;
            return Ok(true);
        }
        let analyzer = Arc::clone(&analyzer.0);
        let vocabulary = Arc::clone(&terms.0);
        run_on(list.py(), &mut self.0, move |rows, context| {
            rows.add_texts(&analyzer, &vocabulary, &texts, context).map(|()| texts)
        })?;
        Ok(true)
    }

    fn add_columns(
        &mut self,
        py: Python<'_>,
        columns: PyReadonlyArray1<'_, u32>,
        ends: Vec<usize>,
    ) -> PyResult<()> {
        let columns = columns.as_slice()?.to_vec();
        if columns.len() <= FEW_VALUES {
            return guard(|| self.0.add_columns(columns, &ends));
        }
        run_on(py, &mut self.0, move |rows, _| rows.add_columns(columns, &ends))
    }

    fn document_frequencies<'py>(&mut self, py: Python<'py>, width: usize) -> PyResult<Array<'py>> {
        Ok(array(py, run_on(py, &mut self.0, move |rows, _| Ok(rows.document_frequencies(width)))?))
    }

    fn totals<'py>(&mut self, py: Python<'py>, width: usize) -> PyResult<Array<'py>> {
        Ok(array(py, run_on(py, &mut self.0, move |rows, _| Ok(rows.totals(width)))?))
    }

    fn move_columns(&mut self, py: Python<'_>, places: PyReadonlyArray1<'_, i32>) -> PyResult<()> {
        let places = places.as_slice()?.to_vec();
        run_on(py, &mut self.0, move |rows, _| {
            rows.move_columns(&places);
            Ok(())
        })
    }

    fn translate(&mut self, py: Python<'_>, source: &Terms, target: &Terms) -> PyResult<()> {
        let source = Arc::clone(&source.0);
        let target = Arc::clone(&target.0);
        run_on(py, &mut self.0, move |rows, _| rows.translate(&source, &target))
    }

    /// Uses up the rows.
    fn weigh<'py>(
        &mut self,
        py: Python<'py>,
        width: usize,
        settings: (bool, String, Option<String>, String),
        idf: Option<IdfArray<'py>>,
    ) -> PyResult<CsrArrays<'py>> {
        let rows = std::mem::take(&mut self.0);
        let weighting = weighting(settings)?;
        let idf = match &idf {
            None => IdfWeights::None,
            Some(IdfArray::F32(idf)) => IdfWeights::F32(idf.as_slice()?),
            Some(IdfArray::F64(idf)) => IdfWeights::F64(idf.as_slice()?),
        };
        if rows.stored() <= FEW_VALUES {
            return Ok(csr_arrays(py, guard(|| Ok(weighting.apply(&rows, width, idf, false)))?));
        }
        // Once the GIL is released, another thread could change the array.
        let idf = match idf {
            IdfWeights::None => None,
            IdfWeights::F32(idf) => Some(idf.iter().copied().map(f64::from).collect()),
            IdfWeights::F64(idf) => Some(idf.to_vec()),
        };
        let matrix = run(py, move |_| {
            let idf = idf.as_deref().map_or(IdfWeights::None, IdfWeights::F64);
            let matrix = weighting.apply(&rows, width, idf, true);
            // The caller need not wait while each row is freed.
            rayon::spawn(move || drop(rows));
            Ok(matrix)
        })?;
        Ok(csr_arrays(py, matrix))
    }
}

fn weighting(
    (binary, tf, norm, dtype): (bool, String, Option<String>, String),
) -> PyResult<Weighting> {
    let tf = match &*tf {
        "Count" => TermFrequency::Count,
        "Sublinear" => TermFrequency::Sublinear,
        "Relative" => TermFrequency::Relative,
        other => return Err(unknown("tf", other)),
    };
    let norm = match norm.as_deref() {
        None => Norm::None,
        Some("l1") => Norm::L1,
        Some("l2") => Norm::L2,
        Some(other) => return Err(unknown("norm", other)),
    };
    let value_type = match &*dtype {
        "float32" => ValueType::F32,
        "float64" => ValueType::F64,
        "int64" => ValueType::I64,
        other => return Err(unknown("dtype", other)),
    };
    Ok(Weighting { binary, tf, norm, value_type })
}

#[pyfunction]
pub fn idf<'py>(
    py: Python<'py>,
    formula: &str,
    documents: usize,
    frequencies: PyReadonlyArray1<'py, u32>,
) -> PyResult<Array<'py>> {
    let formula = match formula {
        "smooth" => Idf::Smooth,
        "plus-one" => Idf::PlusOne,
        "textbook" => Idf::Textbook,
        "reciprocal" => Idf::Reciprocal,
        other => return Err(unknown("idf", other)),
    };
    Ok(array(py, binding::idf(formula, documents, frequencies.as_slice()?)))
}
