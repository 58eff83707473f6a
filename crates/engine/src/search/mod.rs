//! Finding documents by their words and by their meaning.
//!
//! | Step | Files |
//! |---|---|
//! | Building | `indexer` makes a `term_sequence` of each document, and `inverter` makes `postings` of those |
//! | Reading a query | `syntax`, `typos`, `signed_words` and `query_terms`, put together by `interpret` |
//! | Answering | `matcher` says which documents may be hits, `ranking` scores them, `highlights` shows why |

mod build;
#[cfg(feature = "semantic")]
mod embedding_cache;
#[cfg(feature = "semantic")]
mod embeddings;
#[cfg(not(feature = "semantic"))]
#[path = "no_embeddings.rs"]
mod embeddings;
mod highlights;
mod ids;
mod index;
mod index_file;
mod indexer;
mod interpret;
mod inverter;
#[cfg(feature = "semantic")]
mod language_warning;
mod likeness;
mod marks;
mod matcher;
mod old_index;
#[cfg(feature = "semantic")]
mod passages;
mod postings;
mod query;
mod query_terms;
mod ranking;
mod scoring;
mod searcher;
mod signed_words;
#[cfg(feature = "semantic")]
mod similarity;
mod snippet;
mod spill;
mod storage;
mod syntax;
mod term_sequence;
mod typos;
mod word_list;

pub use embeddings::Embeddings;
pub use index::{Index, default_options};
pub use query::{Filter, Method, Query, Sort, Subject};
pub use searcher::{Answer, Hit};
pub use snippet::Snippet;
