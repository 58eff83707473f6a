//! All that knows the SCP Foundation wiki: its pages, its crawl, its dataset and its profile.

pub mod article;
pub mod branch;
#[cfg(feature = "cli")]
pub mod crawl;
pub mod dataset;
mod lookup;
pub mod page;
mod profile;
mod recognizer;
mod saved_page;
mod source;
mod tags;

pub use lookup::{find_row, pages_outside_dataset};
pub use profile::{Articles, Pages, Texts, class_mask, is_articles, is_wiki};
pub use recognizer::Wiki;
pub use saved_page::saved_page;
