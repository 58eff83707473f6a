//! What every other crate of `scp-corpus` builds on. Use that crate: this one has no stable API.

pub mod cache;
pub mod cancel;
pub mod context;
pub mod corpus;
pub mod duplicates;
pub mod error;
pub mod files;
pub mod hyphens;
pub mod message;
pub mod parallel;
