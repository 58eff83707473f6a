//! Asks a job to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

/// Work that computes looks at this between batches. Work that waits asks to be woken.
#[derive(Clone, Default)]
pub struct Cancel(Arc<State>);

#[derive(Default)]
struct State {
    is_requested: AtomicBool,
    wakers: Mutex<Vec<Weak<dyn Fn() + Send + Sync>>>,
}

/// Its function is called on a request, for as long as it is kept.
#[must_use]
pub struct Waker(
    #[expect(dead_code, reason = "it is only kept alive")] Arc<dyn Fn() + Send + Sync>,
);

impl Cancel {
    /// Returns whether this woke some work, which will then end at once and by itself.
    pub fn request(&self) -> bool {
        self.0.is_requested.store(true, Ordering::SeqCst);
        let wakers = std::mem::take(&mut *self.0.wakers.lock().unwrap());
        let live: Vec<_> = wakers.iter().filter_map(Weak::upgrade).collect();
        live.iter().for_each(|wake| wake());
        !live.is_empty()
    }

    pub fn is_requested(&self) -> bool {
        self.0.is_requested.load(Ordering::SeqCst)
    }

    /// Calls `wake` on the next request, or now if there has been one.
    pub fn on_request(&self, wake: impl Fn() + Send + Sync + 'static) -> Waker {
        let wake: Arc<dyn Fn() + Send + Sync> = Arc::new(wake);
        self.0.wakers.lock().unwrap().push(Arc::downgrade(&wake));
        if self.is_requested() {
            wake();
        }
        Waker(wake)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn a_request_wakes_each_waiting_job_once() {
        let cancel = Cancel::default();
        let (sender, woken) = channel();
        let wakers = ["crawl", "download", "ended"].map(|job| {
            let sender = sender.clone();
            cancel.on_request(move || sender.send(job).unwrap())
        });
        let [_crawl, _download, ended] = wakers;
        drop(ended);
        assert!(cancel.request());
        assert!(!cancel.request());
        assert_eq!(woken.try_iter().collect::<Vec<_>>(), ["crawl", "download"]);
    }
}
