//! The text mining of `scp-corpus`. Use that crate: this one has no stable API.
//!
//! It takes streams of documents, and knows neither their files' formats, nor the network, nor any
//! one kind of corpus.

pub mod analysis;
pub mod classify;
pub mod duplicates;
#[cfg(feature = "semantic")]
pub mod encoder;
pub mod explore;
pub mod keywords;
pub mod search;
pub mod stats;
pub mod tfidf;
pub mod topics;

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(682), failure_persistence: None, ..Config::default() }
}
