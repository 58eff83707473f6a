//! Finding documents by their words and by their meaning.

mod cache;
mod index;
mod postings;
mod query;
mod scoring;
mod searcher;
#[cfg(feature = "semantic")]
mod semantic;
mod sieve;
mod snippet;

pub use cache::IndexSource;
pub use index::{Index, default_options};
pub use query::{Query, Subject, read_queries};
pub use searcher::{Filter, Hit, Method, Searcher};

/// Stands in where the build has no sentence encoder.
#[cfg(not(feature = "semantic"))]
mod semantic {
    use std::path::Path;

    use crate::error::{Error, Result};
    use crate::progress::Progress;

    pub enum Embeddings {}

    impl Embeddings {
        pub fn of(_: &super::Index, _: Option<&Path>, _: &dyn Progress) -> Result<Self> {
            Err(Error::usage("this scp was built without search by meaning")
                .with_hint("build it with the default `semantic` feature, or use --method bm25"))
        }

        pub fn similarities(&self, _: &super::Subject) -> Result<Vec<f64>> {
            match *self {}
        }
    }
}
