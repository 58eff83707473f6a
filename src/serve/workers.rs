//! Runs work off the thread that handles connections, a few jobs at a time.

use std::sync::Arc;

use tokio::sync::Semaphore;

use super::error::ApiError;

pub struct Workers(Arc<Semaphore>);

impl Workers {
    pub fn new(count: usize) -> Self {
        Self(Arc::new(Semaphore::new(count)))
    }

    /// Jobs start in order. One whose client leaves before its turn never starts.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> Result<T, ApiError> + Send + 'static,
    ) -> Result<T, ApiError> {
        let permit = Arc::clone(&self.0).acquire_owned().await;
        let task = tokio::task::spawn_blocking(move || {
            // A job that has started cannot be stopped, so it keeps its place until it ends.
            let _permit = permit;
            job()
        });
        task.await.unwrap_or_else(|_| Err(ApiError::internal("an internal error occurred")))
    }
}
