//! What a crawl of the wiki records for a page.

use scp_base::error::{Error, Result};
use scp_net::Outcome;
use scp_net::own_files::Written;
use url::Url;

use super::notes::Remark;
use super::parts::Parts;
use super::scope::{public_base, site_name};
use super::state::{ArticleState, MissingPart, MissingReason, PageState, RawStructure};
use super::upgrade::lines_not_in;
use super::wiki::Run;
use crate::branch::{Branch, listed_number};
use crate::page::{self, Label, Page, Slug, only_on_site};

/// What is known of a page besides its content.
#[derive(Default)]
pub struct Listing<'a> {
    pub title: Option<&'a str>,
    pub number: Option<u32>,
    pub branch: Option<&'static Branch>,
}

impl Run {
    /// A page that has gone from the wiki stays in the folder.
    pub(super) fn unwritten(&self, slug: &Slug) -> Result<Outcome> {
        if self.earlier(slug).is_some() {
            self.notes.add(
                Remark::EarlierKept,
                format!("{slug} is no longer on the wiki; its file is kept"),
            );
        } else {
            self.store.save(slug.as_str(), PageState::Unwritten)?;
        }
        Ok(Outcome::NotFound)
    }

    /// `parts.pages` starts with the article's own page.
    pub(super) fn save(
        &self,
        slug: &Slug,
        page: Page,
        listing: Listing<'_>,
        parts: Parts,
    ) -> Result<Outcome> {
        let stem = slug.file_stem();
        let was_classless = self.earlier(slug).is_some_and(|entry| entry.label == page::NO_CLASS);
        if !page.is_from_wiki() && self.store.has_file(&stem) && !was_classless {
            return Err(Error::data(format!(
                "{slug}: the answer looks like an error page; the earlier file is kept"
            )));
        }
        let base = public_base(&self.settings.base, listing.branch.or(self.settings.branch));
        if let Some(earlier) = self.earlier(slug)
            && Url::parse(&earlier.url).is_ok_and(|url| site_name(&url) != site_name(&base))
        {
            return Err(Error::data(format!(
                "{base}{slug} would replace {}; each branch needs its own folder",
                earlier.url
            )));
        }
        let label = self.label(page.class.as_deref(), &page.metadata.tags);
        self.note_class(slug, &page, &label);
        let html = self.keep_html(slug, &parts.pages)?;
        let text = page.to_raw_text(&label);
        let has_text = !page.paragraphs.is_empty();
        if let Some(outcome) = self.prefer_earlier(slug, &text, &parts.missing) {
            let line = format!(
                "{slug}: the earlier file is kept, since it has parts that are now missing"
            );
            self.notes.add(Remark::EarlierKept, line);
            return Ok(match html {
                Written::Blocked => Outcome::Blocked,
                Written::Yes if parts.has_failed_page => Outcome::Failed,
                Written::Yes => outcome,
            });
        }
        if page.is_only_on_site {
            self.notes.add(
                Remark::OnlyOnSite,
                format!("{slug}: {}", only_on_site(&format!("{base}{slug}"))),
            );
        }
        let is_whole = parts.missing.is_empty();
        let page::Metadata {
            title: own_title, authors, links, rating, tags, created, edited, ..
        } = page.metadata;
        let entry = ArticleState {
            url: format!("{base}{slug}"),
            label,
            article_class: page.class,
            title: listing.title.map(String::from).or(own_title),
            authors,
            rating,
            tags,
            edited,
            // The site does not say what an earlier import of the dump did.
            created: created.or_else(|| self.earlier(slug)?.created),
            links,
            number: listing.number.or_else(|| listed_number(slug.as_str())),
            missing: parts.missing,
            only_on_site: page.is_only_on_site,
            structure: RawStructure::new(&page.paragraphs.join("\n"), page.structure),
        };
        let raw =
            self.store.save_text(slug.as_str(), PageState::Article(entry.into()), &stem, &text)?;
        Ok(if raw == Written::Blocked || html == Written::Blocked {
            Outcome::Blocked
        } else if parts.has_failed_page {
            Outcome::Failed
        } else if !is_whole {
            Outcome::Incomplete
        } else if has_text {
            Outcome::Saved
        } else {
            Outcome::NoText
        })
    }

    fn note_class(&self, slug: &Slug, page: &Page, label: &str) {
        // Tales and hubs have no class.
        let is_item = match &page.metadata.tags {
            Some(tags) if tags.iter().any(|tag| tag == "scp") => true,
            Some(tags) if tags.iter().any(|tag| tag == "tale" || tag == "hub") => false,
            _ => slug.as_str().starts_with("scp-"),
        };
        let (remark, words) = match &page.class {
            Some(class) if class != label => (
                Remark::ClassFromTag,
                format!("the article says {class:?}, but its tag {label} is used"),
            ),
            None if label != page::NO_CLASS => (
                Remark::ClassFromTag,
                format!("the article names no class, so its tag {label} is used"),
            ),
            None if is_item => (Remark::NoClass, "no object class found".into()),
            Some(_) if is_item && Label::from_class(label).is_none() => {
                (Remark::OtherClass, format!("class {label:?} is not Safe, Euclid or Keter"))
            }
            _ => return,
        };
        self.notes.add(remark, format!("{slug}: {words}"));
    }

    /// The outcome, if `text` should not replace the earlier file because it lacks a part of it.
    fn prefer_earlier(&self, slug: &Slug, text: &str, missing: &[MissingPart]) -> Option<Outcome> {
        let earlier = self.earlier(slug)?;
        let is_lost = |part: &&MissingPart| earlier.missing.iter().all(|old| old.path != part.path);
        let lost: Vec<_> = missing.iter().filter(is_lost).collect();
        if lost.is_empty() {
            return None;
        }
        let earlier_text = self.store.read(&slug.file_stem())?;
        let only_old = lines_not_in(&earlier_text, text);
        // Release 0.1 saved the error page of a frame as text, which is nothing to preserve.
        if only_old.is_empty() || only_old.iter().any(|line| page::is_error_message(line)) {
            None
        } else if lines_not_in(text, &earlier_text).is_empty() {
            Some(Outcome::Kept)
        } else {
            // The article has changed. Waiting for the part only helps if it may come back.
            lost.iter().any(|part| part.reason == MissingReason::Failed).then_some(Outcome::Failed)
        }
    }

    /// The article's entry, if its file is still there.
    fn earlier(&self, slug: &Slug) -> Option<ArticleState> {
        let entry = self.store.with_state(|state| state.article(slug.as_str()).cloned())?;
        self.store.has_file(&slug.file_stem()).then_some(entry)
    }

    pub(super) fn label(&self, class: Option<&str>, tags: &Option<Vec<String>>) -> String {
        page::resolve_class(class, tags.as_deref().unwrap_or_default(), self.settings.class_source)
    }
}
