//! All that knows the SCP Foundation wiki: its pages, its crawl, its dataset and its profile.
//!
//! This is a part of `scp-corpus`. Use that crate: this one has no stable API.

pub mod article;
pub mod branch;
#[cfg(feature = "crawl")]
pub mod crawl;
pub mod dataset;
mod fields;
mod lookup;
pub mod page;
mod profile;
mod recognizer;
mod saved_page;
mod source;
mod tags;

pub use lookup::{find_row, pages_outside_dataset};
pub use profile::{
    ARTICLES, PAGES, PROFILES, TEXTS, article_layout, class_mask, is_articles, is_wiki,
};
pub use recognizer::{Wiki, is_from_wiki};
pub use saved_page::saved_page;
