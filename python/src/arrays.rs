//! Hands vectors to numpy, which takes over their memory.

use numpy::{Element, IntoPyArray};
use pyo3::prelude::*;
use scp_corpus::binding::{Csr, Indices, Values};

pub type Array<'py> = Bound<'py, PyAny>;
/// `data`, `indices` and `indptr`.
pub type CsrArrays<'py> = (Array<'py>, Array<'py>, Array<'py>);

pub fn array<T: Element>(py: Python<'_>, values: Vec<T>) -> Array<'_> {
    values.into_pyarray(py).into_any()
}

pub fn csr_arrays(py: Python<'_>, matrix: Csr) -> CsrArrays<'_> {
    let data = match matrix.values {
        Values::F32(values) => array(py, values),
        Values::F64(values) => array(py, values),
        Values::I64(values) => array(py, values),
    };
    match matrix.indices {
        Indices::I32(indices, indptr) => (data, array(py, indices), array(py, indptr)),
        Indices::I64(indices, indptr) => (data, array(py, indices), array(py, indptr)),
    }
}
