//! URLs to raw files: client, robots, pacing, retry and store.

mod client;
mod dump;
mod health;
mod pacing;
mod retry;
mod robots;
mod saved;
mod site;
mod sitemap;
mod source;
mod state;
mod store;
mod summary;
mod wiki;

pub use client::{Manners, USER_AGENT};
pub use site::SiteCrawl;
pub use state::State;
pub use summary::{Outcome, Summary};
pub use wiki::{Origin, Selection, WikiCrawl};

use crate::error::{Error, ErrorKind, Result};

/// Runs `work` on a runtime of its own, until it ends or the user presses Ctrl-C.
pub fn run_interruptibly<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime =
        runtime.map_err(|cause| Error::network(format!("cannot start networking: {cause}")))?;
    let result = runtime.block_on(async {
        tokio::select! {
            biased;
            Ok(()) = tokio::signal::ctrl_c() => {
                Err(Error::new(ErrorKind::Interrupted, "interrupted").with_hint("run the same command again to go on"))
            }
            result = work => result,
        }
    });
    // A name look-up that hangs must not hold up the exit.
    runtime.shutdown_background();
    result
}

/// Keeps parsing and disk writes off the thread that serves the sockets.
async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = tokio::sync::oneshot::channel();
    rayon::spawn(move || drop(sender.send(work())));
    receiver.await.expect("rayon runs every job to its end")
}
