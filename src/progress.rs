//! How long work tells the command line how far it has come.

/// A listener for the steps of a long job. `()` listens to nothing.
pub trait Progress: Sync {
    /// A new step begins, with `total` units of work if that is known.
    fn begin(&self, _step: &str, _total: Option<u64>) {}

    /// `units` more are done.
    fn advance(&self, _units: u64) {}
}

impl Progress for () {}
