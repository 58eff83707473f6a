//! Stops work whose result is no longer wanted.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::progress::Progress;

/// Once it is set, work ends by unwinding, without a panic message. The caller must catch that.
#[derive(Default)]
pub struct Cancel(AtomicBool);

impl Cancel {
    /// Asks the work to stop.
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(super) fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new("cancelled"));
        }
    }
}

impl Progress for Cancel {
    fn begin(&self, _step: &str, _total: Option<u64>) {
        self.check();
    }

    fn advance(&self, _units: u64) {
        self.check();
    }
}
