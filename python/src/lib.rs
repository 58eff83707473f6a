//! `scp_corpus._native`: converts between Python's types and the engine's, and runs its threads.
//!
//! `scp_corpus/_native.pyi` describes it for Python.

mod arrays;
mod corpus;
mod counts;
mod errors;
mod index;
mod saved;
mod terms;
mod threads;
mod wording;

use pyo3::prelude::*;

/// A row of counts is a small allocation, and is often freed by another thread than made it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> PyResult<u8> {
    py.detach(|| errors::guard(|| Ok(scp_corpus::binding::run_command(arguments))))
}

// The thread pool's lock relies on the GIL.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<corpus::Corpus>()?;
    module.add_class::<counts::Counting>()?;
    module.add_class::<counts::Rows>()?;
    module.add_class::<index::Index>()?;
    module.add_class::<saved::SavedVectorizer>()?;
    module.add_class::<terms::Analyzer>()?;
    module.add_class::<terms::Terms>()?;
    module.add_function(wrap_pyfunction!(counts::idf, module)?)?;
    module.add_function(wrap_pyfunction!(terms::check_language, module)?)?;
    module.add_function(wrap_pyfunction!(terms::main_language, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
