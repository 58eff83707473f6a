//! The engine's errors and panics as Python exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyFileExistsError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use scp_corpus::{Error, ErrorKind};

use crate::wording::Keywords;

/// Runs `work` on this thread. A panic becomes a `RuntimeError`.
pub fn guard<T>(work: impl FnOnce() -> scp_corpus::Result<T>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(exception),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Err(PyRuntimeError::new_err(format!("internal error in scp-corpus: {text}")))
        }
    }
}

fn exception(error: Error) -> PyErr {
    let message = error.notice().worded(&Keywords);
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, message).into(),
        ErrorKind::ForeignFile => PyFileExistsError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// For a setting whose `value` is none of the choices.
pub fn unknown(setting: &str, value: &str) -> PyErr {
    PyValueError::new_err(format!("{value:?} is not a valid {setting}"))
}

/// The one of `choices` that `value` names.
pub fn choose<T: Copy>(setting: &str, value: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == value);
    found.map(|&(_, choice)| choice).ok_or_else(|| unknown(setting, value))
}
