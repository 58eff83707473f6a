//! The engine's warnings as Python warnings. They are kept until the call ends, since the engine's
//! threads never take the GIL.

use std::fmt::Debug;
use std::sync::{Mutex, TryLockError};

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

static PENDING: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub fn start() {
    // In a forked child it is set already.
    let _ = tracing::subscriber::set_global_default(Collector);
}

pub fn issue(py: Python<'_>) -> PyResult<()> {
    // If another call is adding one just now, that call issues them all.
    let messages = match PENDING.try_lock() {
        Ok(mut pending) => std::mem::take(&mut *pending),
        Err(TryLockError::WouldBlock | TryLockError::Poisoned(_)) => return Ok(()),
    };
    for message in messages {
        // Level 2 is the caller of the function in the Python package.
        py.import("warnings")?
            .call_method1("warn", (message, py.get_type::<PyUserWarning>(), 2))?;
    }
    Ok(())
}

struct Collector;

impl Subscriber for Collector {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event()
            && *metadata.level() <= Level::WARN
            && metadata.target().starts_with("scp_corpus")
    }

    fn event(&self, event: &Event<'_>) {
        event.record(&mut |field: &Field, value: &dyn Debug| {
            if field.name() == "message" {
                let message = format!("{value:?}");
                PENDING.lock().unwrap().push(message);
            }
        });
    }

    // No span is enabled.
    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
