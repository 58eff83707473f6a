//! A corpus in the browser: a JSON API, and a page that uses it.
//!
//! | Part | Files |
//! |---|---|
//! | HTTP | `listener` accepts a `socket`, `guard` admits a request, `routes` hands it to `workers` |
//! | Answers | `search` with `params`, `facets` and `methods`; `article`; `draft`; all from one `app` |
//! | The page | `page/`, which `assets` embeds |

mod app;
mod article;
mod assets;
mod body;
mod draft;
mod error;
mod facets;
mod guard;
mod listener;
mod methods;
mod params;
mod routes;
mod search;
mod socket;
mod workers;

pub use app::{App, Settings};
pub use listener::Listener;
pub use methods::MethodName;
