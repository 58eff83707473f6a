//! What a crawl of the wiki writes down for a page.

use super::client::shown;
use super::saved;
use super::state::{ArticleEntry, Entry};
use super::summary::Outcome;
use super::wiki::Run;
use crate::error::{Error, Result};
use crate::page::{self, Label, Page, Slug};

impl Run {
    /// A page that has gone from the wiki stays in the folder.
    pub(super) fn unwritten(&self, slug: &Slug) -> Result<Outcome> {
        if self.store.has_file(&slug.file_stem()) {
            tracing::warn!("{slug} is no longer on the wiki; its file is kept");
        } else {
            self.store.save(slug.as_str(), Entry::Unwritten, None)?;
        }
        Ok(Outcome::Unwritten)
    }

    pub(super) fn save(
        &self,
        slug: &Slug,
        page: Page,
        title: Option<&str>,
        html: &[(String, String)],
    ) -> Result<Outcome> {
        let stem = slug.file_stem();
        if !page.is_authentic() && self.store.has_file(&stem) && !self.was_classless(slug) {
            return Err(Error::data(format!(
                "{slug}: the answer looks like an error page; the earlier file is kept"
            )));
        }
        let label = self.label(page.class.as_deref(), &page.metadata.tags);
        match &page.class {
            Some(class) if *class != label => {
                tracing::warn!("{slug}: the article says {class:?}, but its tag {label} wins")
            }
            None if label != page::NO_CLASS => {
                tracing::warn!("{slug}: the article names no class, so its tag {label} is used")
            }
            None => tracing::warn!("{slug}: no object class found"),
            Some(_) if Label::of(&label).is_none() => {
                tracing::warn!("{slug}: class {label:?} is not Safe, Euclid or Keter")
            }
            Some(_) => {}
        }
        html.iter().rev().try_for_each(|(path, html)| self.keep(path, html))?;
        let (text, has_text) = (page.to_raw_text(&label), !page.paragraphs.is_empty());
        let page::Metadata { authors, rating, tags, edited, .. } = page.metadata;
        let (url, title) = (self.public_url(slug), title.map(String::from));
        let entry = ArticleEntry {
            url,
            label,
            article_class: page.class,
            title,
            authors,
            rating,
            tags,
            edited,
        };
        self.store.save(slug.as_str(), Entry::Article(entry.into()), Some((&stem, &text)))?;
        Ok(if has_text { Outcome::Saved } else { Outcome::NoText })
    }

    fn was_classless(&self, slug: &Slug) -> bool {
        matches!(self.store.entry(slug.as_str()), Some(Entry::Article(entry)) if entry.label == page::NO_CLASS)
    }

    pub(super) fn label(&self, class: Option<&str>, tags: &Option<Vec<String>>) -> String {
        page::resolve_class(class, tags.as_deref().unwrap_or_default(), self.settings.class_source)
    }

    pub(super) fn keep(&self, path: &str, html: &str) -> Result<()> {
        self.settings.keep_html.as_ref().map_or(Ok(()), |folder| saved::keep(folder, path, html))
    }

    /// A mirror on this machine is no address to credit, so the wiki's own stands in for it.
    fn public_url(&self, slug: &Slug) -> String {
        let base = &self.settings.base;
        let is_local = matches!(base.host_str(), Some("localhost" | "[::1]"))
            || base.host_str().is_some_and(|host| host.starts_with("127."));
        format!("{}{slug}", if is_local { page::wiki_url() } else { shown(base) })
    }
}
