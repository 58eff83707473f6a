//! Which page has which file, in this crawl and the earlier ones.

use std::collections::HashMap;

use caseless::default_case_fold_str as fold;

use super::names::{legacy_stem, readable_stem, unique_stem};
use super::urls::{loose_key, normalize};
use super::{LinkedPage, Omitted, Site, Visited};
use crate::journal::checksum;

#[derive(Default)]
pub struct Catalog {
    pages: HashMap<String, Visited>,
    /// The saved files by stem, with its case folded as some file systems do.
    files: HashMap<String, SavedFile>,
    /// The stems of the files with each checksum.
    by_checksum: HashMap<String, Vec<String>>,
    /// The keys of the pages with text, by their loose form.
    by_loose_key: HashMap<String, Vec<String>>,
}

#[derive(Default)]
struct SavedFile {
    /// The key of the page, which is unknown where an early release saved the file after a redirect.
    owner: Option<String>,
    checksum: String,
}

impl Catalog {
    pub fn load(site: &impl Site) -> Self {
        let mut visited = site.visited();
        // Early releases kept each spelling of a key. The best record of a page comes last, and wins.
        visited.sort_by_cached_key(|(key, visited)| {
            let is_current = matches!(visited, Visited::Page(page) if page.url.is_some());
            (is_current, normalize(key) == *key)
        });
        let mut catalog = Self::default();
        for (key, visited) in visited {
            let Visited::Page(page) = visited else {
                catalog.pages.insert(normalize(&key), visited);
                continue;
            };
            if let Some(stem) = &page.file {
                let sum = page.checksum.clone().or_else(|| Some(checksum(&site.read_file(stem)?)));
                let is_owner = page.url.is_some() || legacy_stem(&key) == *stem;
                catalog.add_file(stem, is_owner.then(|| normalize(&key)), sum.unwrap_or_default());
            }
            catalog.add_page(&normalize(&key), *page);
        }
        catalog
    }

    pub fn add_page(&mut self, key: &str, page: LinkedPage) {
        if page.text_file().is_some() {
            self.by_loose_key.entry(loose_key(key)).or_default().push(key.to_owned());
        }
        self.pages.insert(key.to_owned(), Visited::Page(page.into()));
    }

    pub fn add_file(&mut self, stem: &str, owner: Option<String>, checksum: String) {
        self.by_checksum.entry(checksum.clone()).or_default().push(stem.to_owned());
        let file = self.files.entry(fold(stem)).or_default();
        *file = SavedFile { owner: owner.or(file.owner.take()), checksum };
    }

    pub fn visited(&self, key: &str) -> Option<&Visited> {
        self.pages.get(key)
    }

    pub fn page(&self, key: &str) -> Option<&LinkedPage> {
        match self.pages.get(key)? {
            Visited::Page(page) => Some(page),
            Visited::NotFound => None,
        }
    }

    /// The record of the page, if it has a file of its own.
    pub fn owner(&self, key: &str) -> Option<&LinkedPage> {
        let page = self.page(key)?;
        (self.files.get(&fold(page.file.as_ref()?))?.owner.as_deref() == Some(key)).then_some(page)
    }

    pub fn checksum_of(&self, stem: &str) -> Option<&str> {
        Some(&self.files.get(&fold(stem))?.checksum)
    }

    pub fn files_with(&self, checksum: &str) -> impl Iterator<Item = &str> {
        let stems = self.by_checksum.get(checksum).into_iter().flatten().map(String::as_str);
        stems.filter(move |stem| self.checksum_of(stem) == Some(checksum))
    }

    /// The pages with text at this address and at its other usual spellings, with their keys.
    pub fn pages_like(&self, key: &str) -> impl Iterator<Item = (&String, &LinkedPage)> {
        let key = match self.page(key).and_then(|page| page.omitted.as_ref()) {
            Some(Omitted::Redirect(target)) => target,
            _ => key,
        };
        let keys = self.by_loose_key.get(&loose_key(key)).into_iter().flatten();
        keys.filter_map(|key| Some((key, self.page(key)?)))
    }

    /// The file that an early release wrote for this address, unless it is another page's now.
    pub fn legacy_file(&self, raw_key: &str, site: &impl Site) -> Option<String> {
        let stem = legacy_stem(raw_key);
        let is_taken = self.files.get(&stem).is_some_and(|file| file.owner.is_some());
        (!is_taken && site.has_file(&stem)).then_some(stem)
    }

    pub fn free_stem(&self, key: &str) -> String {
        let stem = readable_stem(key);
        if self.files.contains_key(&fold(&stem)) { unique_stem(key) } else { stem }
    }
}
