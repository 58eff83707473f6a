//! Fetching from any site: a polite HTTP client, sitemaps, following links, and a crawl's files.

mod client;
mod content_coding;
pub mod cookies;
mod failure;
mod health;
pub mod interrupt;
pub mod journal;
pub mod links;
mod media;
pub mod own_files;
mod pacing;
mod path_pattern;
mod refusals;
pub mod render;
mod reply;
mod retry;
mod robots;
mod setup;
pub mod sitemap;
mod summary;
mod tls;

pub use client::{Client, ClientOptions, SiteHooks, without_credentials};
pub use failure::{retry_after, root_cause};
pub use reply::{Answer, Body};
pub use retry::RetryPolicy;
pub use setup::{HttpClient, USER_AGENT};
pub use summary::{Outcome, Summary};

/// Keeps parsing and disk writes off the thread that serves the sockets.
pub async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = tokio::sync::oneshot::channel();
    rayon::spawn(move || drop(sender.send(work())));
    receiver.await.expect("rayon runs every job to its end")
}
