//! The titles and addresses of the files that a crawl of any site has saved.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::warn;
use scp_read::corpus::Source;

use super::Site;
use crate::journal::text_file_name;

/// The files can be read without these, so a state that cannot be read is only a warning.
pub fn sources_in<S: Site>(folder: &Path, context: &Context) -> HashMap<PathBuf, Source> {
    let pages = S::saved_pages(folder, context).unwrap_or_else(|error| {
        warn!(context, "{error}; the pages are read without their titles and addresses");
        Vec::new()
    });
    let mut sources = HashMap::new();
    for page in pages {
        if let Some(stem) = &page.file
            && page.url.is_some()
        {
            let file = folder.join(text_file_name(stem));
            sources.insert(file, Source { title: page.title, url: page.url, date: page.date });
        }
    }
    sources
}
