//! Fills a raw folder from the wiki, saved pages or the public dump, and remembers its state.

mod dump;
mod hooks;
mod input;
mod kept_html;
mod moved;
mod notes;
mod parts;
mod provenance;
mod record;
mod saved;
mod scope;
mod selection;
mod site;
mod source;
mod state;
mod store;
mod titles;
mod upgrade;
mod wiki;

pub use provenance::sources_in;
pub use selection::Selection;
pub use site::crawl_site;
pub use state::{ArticleState, PageState, State};
pub use wiki::{Origin, WikiCrawl};
