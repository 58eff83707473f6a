//! Any web page to text and links. No I/O.

mod content;
pub mod dom;
mod links;
mod markup;
mod paragraphs;
mod plain;
mod ruby;
mod scripting;
mod scripts;
mod segments;
mod shadow;
mod spacing;

pub use content::{content_text, page_date, page_title};
pub use dom::{MAX_PAGE_BYTES, page_too_large};
pub use links::{Base, PAGINATION, Refresh, lists_relation};
pub use markup::{Boundary, Markup};
pub use paragraphs::{into_paragraphs, into_text, is_navigation};
pub use plain::{PlainPage, main_text, parse_selector};
pub use scripting::Scripting;
pub use segments::{Role, Segment, flatten};
