//! A corpus in the browser: a JSON API, and a page that uses it.
//!
//! `listener` accepts a `socket`, `guard` admits a request, and `routes` parses its `params` and has
//! `workers` put it to the service. `explore` has the long questions, whose progress is in `jobs`.
//! `assets` embeds the page, which is in `page/`.

mod assets;
mod body;
mod error;
mod explore;
mod guard;
mod jobs;
mod listener;
mod params;
mod routes;
mod socket;
mod workers;

pub use listener::Listener;
