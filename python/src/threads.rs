//! Runs the engine on its own threads, while the caller waits without the GIL and watches for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyUserWarning};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use scp_corpus::binding::{Collector, Context, Level};

use crate::errors;
use crate::wording::Keywords;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The pool of this process. A forked child has none of its parent's threads, so it starts its own;
/// rayon's global pool could not be replaced in that way.
fn pool(_holds_gil: Python<'_>) -> PyResult<&'static ThreadPool> {
    // Python forks only with the GIL, so this is never locked during a fork.
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((process, pool)) = *current
        && process == std::process::id()
    {
        return Ok(pool);
    }
    let pool =
        ThreadPoolBuilder::new().thread_name(|number| format!("scp-corpus-{number}")).build();
    let pool = pool.map_err(|cause| {
        PyRuntimeError::new_err(format!("cannot start threads: {cause}; lower RAYON_NUM_THREADS"))
    })?;
    // It is never dropped, because that would signal threads that a child does not have.
    let pool = &*Box::leak(Box::new(pool));
    *current = Some((std::process::id(), pool));
    Ok(pool)
}

/// `work` owns all that it uses, so after Ctrl-C this returns at once, and the work ends by itself.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Context) -> scp_corpus::Result<T> + Send + 'static,
) -> PyResult<T> {
    let diagnostics = Arc::new(Collector::default());
    let context = Context::new(diagnostics.clone());
    let cancel = context.cancel().clone();
    let (sender, mut receiver) = mpsc::channel();
    // Nobody receives the result of cancelled work.
    pool(py)?.spawn(move || drop(sender.send(errors::guard(|| work(&context)))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return issue_warnings(py, &diagnostics).and(result),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| _ = cancel.request())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("a thread of scp-corpus has ended"));
            }
        }
    }
}

/// They are kept until the call ends, since the engine's threads never take the GIL.
fn issue_warnings(py: Python<'_>, diagnostics: &Collector) -> PyResult<()> {
    for diagnostic in diagnostics.take() {
        if diagnostic.level == Level::Warning {
            // Level 2 is the caller of the function in the Python package.
            let arguments =
                (diagnostic.notice.worded(&Keywords), py.get_type::<PyUserWarning>(), 2);
            py.import("warnings")?.call_method1("warn", arguments)?;
        }
    }
    Ok(())
}
