//! Finding documents: the one place where a search is put together.

mod cache;
#[cfg(feature = "semantic")]
pub(crate) mod encoder;
mod facets;
mod methods;
mod query_file;
mod request;
mod searcher;

pub use cache::IndexSource;
pub use facets::Facets;
pub use methods::{Download, Method};
pub use query_file::{NamedQuery, read_queries};
pub use request::{SearchAnswer, SearchRequest, Subject};
pub use scp_engine::search::{Filter, Hit, QueryOptions, Sort, default_options};
pub use searcher::Searcher;
