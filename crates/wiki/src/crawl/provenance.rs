//! The titles and addresses of the files that a crawl of any site has saved.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::warn;
use scp_read::corpus::Source;

use super::state::{PageState, State, text_file_name};

/// The files can be read without these, so a state that cannot be read is only a warning.
pub fn sources_in(folder: &Path, context: &Context) -> HashMap<PathBuf, Source> {
    let state = State::load(folder, context).unwrap_or_else(|error| {
        warn!(context, "{error}; the pages are read without their titles and addresses");
        State::default()
    });
    let mut sources = HashMap::new();
    for entry in state.entries.into_values() {
        if let PageState::Linked(page) = entry
            && let Some(stem) = &page.file
            && page.url.is_some()
        {
            let file = folder.join(text_file_name(stem));
            sources.insert(file, Source { title: page.title, url: page.url });
        }
    }
    sources
}
