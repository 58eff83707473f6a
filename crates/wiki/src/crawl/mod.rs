//! Fills a raw folder from the wiki, saved pages or the public dump, and remembers its state.

mod dump;
mod hooks;
mod input;
mod kept_html;
mod link_hooks;
mod moved;
mod notes;
mod parts;
mod record;
mod saved;
mod scope;
mod selection;
mod source;
mod state;
mod store;
mod titles;
mod upgrade;
mod wiki;

pub use link_hooks::LinkHooks;
pub use selection::Selection;
pub use state::{ArticleState, PageState, State};
pub use wiki::{Origin, WikiCrawl};
