//! Runs a parser on a thread of its own, so that a panic or a hang costs only one file.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

use scp_base::error::{Error, ErrorKind, Result};

/// A panic on a thread of this name becomes an error, so it need not be printed.
pub const THREAD_NAME: &str = "file reader";
const STACK_BYTES: usize = 16 << 20;
/// How many items the parser may be ahead.
const QUEUE_LENGTH: usize = 4;

/// A hundred times what a parser needs for a file of this size.
pub fn timeout_for(bytes: u64) -> Duration {
    Duration::from_secs(20 + (bytes >> 17))
}

/// What `produce` sends, and then its error if it has one. It should stop once `send` gives false.
/// A thread cannot be killed, so one that sends nothing within `timeout` is left to itself.
pub fn stream<T: Send + 'static>(
    timeout: Duration,
    produce: impl FnOnce(&dyn Fn(T) -> bool) -> Result<()> + Send + 'static,
) -> impl Iterator<Item = Result<T>> + Send {
    let (sender, receiver) = sync_channel(QUEUE_LENGTH);
    let failures = sender.clone();
    let started = spawn(Box::new(move || {
        if let Err(error) = catch_panic(Box::new(|| produce(&|item| sender.send(Ok(item)).is_ok())))
        {
            let _ = sender.send(Err(error));
        }
    }));
    if let Err(error) = started {
        let _ = failures.send(Err(error));
    }
    let mut receiver = Some(receiver);
    std::iter::from_fn(move || match receiver.as_ref()?.recv_timeout(timeout) {
        Ok(item) => Some(item),
        Err(RecvTimeoutError::Disconnected) => None,
        Err(RecvTimeoutError::Timeout) => {
            receiver = None;
            Some(Err(timed_out(timeout)))
        }
    })
}

/// Like [`stream`], for work that has one result.
pub fn run<T: Send + 'static>(
    timeout: Duration,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let mut results = stream(timeout, |send| work().map(|result| _ = send(result)));
    results.next().expect("the thread sends a result or an error")
}

/// The work is boxed, so that the code of a thread is compiled once and not for each caller.
fn spawn(work: Box<dyn FnOnce() + Send>) -> Result<()> {
    let thread = std::thread::Builder::new().name(THREAD_NAME.into()).stack_size(STACK_BYTES);
    thread.spawn(work).map(drop).map_err(|cause| {
        Error::new(ErrorKind::Io(cause.kind()), format!("cannot start a thread: {cause}"))
    })
}

fn catch_panic(work: Box<dyn FnOnce() -> Result<()> + '_>) -> Result<()> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(super::damaged("its reader failed")))
}

fn timed_out(timeout: Duration) -> Error {
    Error::data(format!("reading it was given up after {} s", timeout.as_secs()))
        .with_hint("the file may be damaged, or the machine busy; try again")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error() {
        let error = run::<()>(Duration::MAX, || panic!("a bug in a parser")).unwrap_err();
        assert!(error.to_string().contains("its reader failed"));
    }

    #[test]
    fn a_hang_is_an_error() {
        let (_never, wait) = std::sync::mpsc::channel::<()>();
        let error = run(Duration::from_millis(10), move || Ok(wait.recv())).unwrap_err();
        assert!(error.to_string().contains("given up"));
    }
}
