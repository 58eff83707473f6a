//! The site and a folder of saved pages, behind one way of asking for a page.

use std::sync::Arc;

use scp_base::error::{Error, Result};
use scp_base::warn;
use scp_net::{Answer, Body, Client, off_thread};
use url::Url;

use super::saved::SavedPages;

pub enum Source {
    Site(Box<Client>, Url),
    Saved(Arc<SavedPages>),
}

pub enum Fetched {
    Html(Html),
    Missing,
    Disallowed,
}

/// A page whose decoding is left to the thread that parses it.
pub enum Html {
    Received(Box<Body>),
    Decoded(String),
}

impl Html {
    pub fn decode(self) -> String {
        match self {
            Self::Received(body) => body.text(),
            Self::Decoded(text) => text,
        }
    }
}

impl Source {
    /// The page at `path`, which has no leading slash.
    pub async fn get(&self, path: &str) -> Result<Fetched> {
        match self {
            Self::Saved(pages) => {
                let pages = Arc::clone(pages);
                let path = path.to_owned();
                let html = off_thread(move || pages.read(&path)).await?;
                Ok(html.map_or(Fetched::Missing, |html| Fetched::Html(Html::Decoded(html))))
            }
            Self::Site(client, base) => {
                // Without the dot, `adult:scp-597` would be read as a scheme.
                let url = base
                    .join(&format!("./{path}"))
                    .map_err(|cause| Error::data(format!("{path}: {cause}")))?;
                Ok(match client.get(&url, |_| true).await? {
                    Answer::Found(body) => {
                        if !path.contains('/') && !body.url.path().contains(path) {
                            warn!(
                                client.context(),
                                "{path} redirects to {}, which is saved under its name",
                                body.url.path()
                            );
                        }
                        Fetched::Html(Html::Received(Box::new(body)))
                    }
                    Answer::Missing | Answer::Skipped | Answer::Elsewhere(_) => Fetched::Missing,
                    Answer::Disallowed => Fetched::Disallowed,
                })
            }
        }
    }

    pub fn pages_at_once(&self) -> usize {
        match self {
            Self::Site(client, _) => client.pages_at_once(),
            Self::Saved(_) => rayon::current_num_threads() * 2,
        }
    }

    /// Fails once asking for more pages is pointless.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Site(client, _) => client.check_home(),
            Self::Saved(_) => Ok(()),
        }
    }
}
