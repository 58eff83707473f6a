//! Runs the engine on its own threads, while the caller waits without the GIL and watches for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use scp_corpus::binding::Cancel;

use crate::{errors, warnings};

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
    warnings::start();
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
    work: impl FnOnce(&Cancel) -> scp_corpus::Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancel = Arc::new(Cancel::default());
    let (its_cancel, (sender, mut receiver)) = (Arc::clone(&cancel), mpsc::channel());
    // Nobody receives the result of cancelled work.
    pool(py)?.spawn(move || drop(sender.send(errors::guard(|| work(&its_cancel)))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return warnings::issue(py).and(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| cancel.set())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("a thread of scp-corpus has ended"));
            }
        }
    }
}
