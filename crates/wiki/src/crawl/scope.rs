//! Which site a folder holds, and whether as wiki articles or as linked pages.
//!
//! Pages are known by their paths alone, so two sites in one folder would be confused.

use std::fmt;
use std::path::Path;

use scp_base::error::{Error, Result};
use scp_net::without_credentials;
use url::{Host, Url};

use super::moved::update_addresses;
use super::state::{PageState, State};
use crate::branch::Branch;
use crate::page::{is_wiki_host, wiki_url};

/// What one crawl fetches, with the name of its site.
#[derive(Debug, Clone, PartialEq)]
pub enum Scope {
    Wiki(String),
    Links(String),
}

impl Scope {
    pub fn wiki(base: &Url) -> Self {
        let base = public_base(base, None);
        Self::Wiki(format!("{}{}", site_name(&base), base.path().trim_end_matches('/')))
    }

    pub fn links(start: &Url) -> Self {
        Self::Links(site_name(start))
    }

    /// Notes this scope in `state`, or fails if `folder` has the files of another. The site of
    /// linked pages that version 1 saved stays unknown, for the crawl to find out.
    pub fn enter(&self, state: &mut State, folder: &Path) -> Result<()> {
        if let Self::Wiki(site) = self
            && let Some(branch) = Branch::at(site)
        {
            update_addresses(state, folder, branch);
        }
        let mut wikis = Vec::new();
        let mut has_links = false;
        for (key, entry) in &state.entries {
            if !entry.file_name(key).is_some_and(|name| folder.join(name).exists()) {
                continue;
            }
            if let PageState::Article(article) = entry {
                let base = Url::parse(&article.url).and_then(|url| url.join("."));
                wikis.push(Self::wiki(&base.unwrap_or_else(|_| wiki_url())));
            } else {
                has_links = true;
            }
        }
        let links = state.linked_site.clone().map(Self::Links);
        let is_same = match self {
            // The pages of a mirror may have named a branch only after the folder was entered.
            Self::Wiki(site) => {
                wikis.contains(self) || !wikis.is_empty() && state.wiki.as_ref() == Some(site)
            }
            Self::Links(_) => has_links && links.as_ref().is_none_or(|known| known == self),
        };
        if !is_same && (has_links || !wikis.is_empty()) {
            let held = wikis.first().or(links.as_ref());
            let held = held.map_or("pages linked within a site".into(), Self::to_string);
            return Err(Error::data(format!("{} holds {held}, not {self}", folder.display()))
                .with_hint(
                    "name another folder: each site, and each kind of crawl, needs its own",
                ));
        }
        let (known, site) = match self {
            Self::Wiki(site) => (&mut state.wiki, site),
            Self::Links(_) if is_same => return Ok(()),
            Self::Links(site) => (&mut state.linked_site, site),
        };
        if known.replace(site.clone()).as_ref() != Some(site) && !is_same {
            // No file is left of the earlier site, and what it lacked says nothing about this one.
            state.entries.clear();
        }
        if !is_same {
            match self {
                Self::Wiki(_) => state.linked_site = None,
                Self::Links(_) => state.wiki = None,
            }
        }
        Ok(())
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Wiki(site) => write!(f, "articles of the wiki at {site}"),
            Self::Links(site) => write!(f, "pages linked within {site}"),
        }
    }
}

/// Readers cannot open a mirror on this machine, so the branch's own address is recorded.
pub fn public_base(base: &Url, branch: Option<&Branch>) -> Url {
    let is_local = match base.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    match branch {
        Some(branch) if is_local || Branch::at(base.as_str()).is_some() => branch.url(),
        None if is_local => wiki_url(),
        _ => match Branch::at(base.as_str()) {
            Some(named) if base.path() == "/" => named.url(),
            _ => without_credentials(base),
        },
    }
}

/// Host and port. The scheme, `www.` and the wiki's old names do not make it another site.
pub fn site_name(url: &Url) -> String {
    let wiki = wiki_url();
    let named = if url.host_str().is_some_and(is_wiki_host) { &wiki } else { url };
    let host = named.host_str().unwrap_or_default().trim_start_matches("www.");
    url.port().map_or_else(|| host.to_owned(), |port| format!("{host}:{port}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_local_mirror_is_the_wiki_but_another_port_is_another_site() {
        let url = |text| Url::parse(text).unwrap();
        for same in ["http://127.0.0.1:81/copy/", "http://[::1]/", "http://www.scp-wiki.net/"] {
            assert_eq!(Scope::wiki(&url(same)), Scope::wiki(&wiki_url()));
        }
        assert_ne!(Scope::wiki(&url("http://127.example/")), Scope::wiki(&wiki_url()));
        assert_ne!(
            Scope::wiki(&url("http://a.example/x/")),
            Scope::wiki(&url("http://a.example/"))
        );
        let links = |text| Scope::links(&url(text));
        assert_eq!(links("http://a.example/x"), links("https://me@www.a.example/y"));
        assert_ne!(links("http://localhost:81"), links("http://localhost:82"));
    }
}
