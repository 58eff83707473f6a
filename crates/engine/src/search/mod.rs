//! Finding documents by their words and by their meaning.
//!
//! | Step | Files |
//! |---|---|
//! | Building | `indexer` makes a `term_sequence` of each document, and `inverter` makes `postings` of those |
//! | Storing | `index` holds the postings, documents and texts, `details` their other fields and places, and `index_file` writes and opens it |
//! | Searching | `searcher` runs the four steps below, each of which borrows the index |
//! | 1. Parse | `parser` puts together `syntax`, `typos`, `signed_words`, `query_terms`, `more_like_this` and `ids`; `matcher` says which documents the operators leave, and `filter` which the filter does |
//! | 2. Retrieve | `retrieve` scores every document, with the formulas in `scoring` or by `similarity` |
//! | 3. Rescore | `rescore` lists the stages of each method, and has a file for each stage |
//! | 4. Present | `present` orders and cuts the hits, and `highlights` and `snippet` show why each was found |

mod build;
mod details;
#[cfg(feature = "semantic")]
mod embedding_cache;
#[cfg(feature = "semantic")]
mod embeddings;
#[cfg(not(feature = "semantic"))]
#[path = "no_embeddings.rs"]
mod embeddings;
mod filter;
mod highlights;
mod ids;
mod index;
mod index_file;
mod indexer;
mod inverter;
#[cfg(feature = "semantic")]
mod language_warning;
mod marks;
mod matcher;
mod more_like_this;
mod old_index;
mod parser;
#[cfg(feature = "semantic")]
mod passages;
mod postings;
mod present;
mod query;
mod query_terms;
mod rescore;
mod retrieve;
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
mod top_rows;
mod typos;
mod word_list;

#[cfg(feature = "semantic")]
pub use embedding_cache::EmbeddingCache;
pub use embeddings::Embeddings;
pub use filter::Filter;
pub use index::{Index, default_options};
pub use present::{Answer, Hit};
pub use query::{Method, Query, QueryOptions, Sort, Subject};
pub use snippet::Snippet;
