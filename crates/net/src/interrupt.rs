//! Runs network work so that it stops cleanly when its job is cancelled.

use std::sync::Arc;

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use tokio::sync::Notify;

/// Runs `work` on a runtime of its own, until it ends or `context` is cancelled.
pub fn run_interruptibly<T>(context: &Context, work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime =
        runtime.map_err(|cause| Error::network(format!("cannot start networking: {cause}")))?;
    let cancelled = Arc::new(Notify::new());
    let notifier = Arc::clone(&cancelled);
    let _waker = context.cancel().on_request(move || notifier.notify_one());
    let result = runtime.block_on(async {
        tokio::select! {
            biased;
            () = cancelled.notified() => {
                Err(Error::interrupted().with_hint("run the same command again to continue"))
            }
            result = work => result,
        }
    });
    // A name look-up that hangs must not hold up the exit.
    runtime.shutdown_background();
    result
}
