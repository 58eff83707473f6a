//! The series indexes, which hold the articles' titles.

use std::collections::BTreeSet;
use std::sync::Arc;

use scp_base::error::{Error, ErrorKind, Result};
use scp_base::message::Notice;
use scp_base::{message, warn};
use scp_net::own_files::Written;
use scp_net::{Outcome, off_thread};

use super::kept_html::HtmlPage;
use super::scope::public_base;
use super::selection::index_of;
use super::source::{Fetched, Source};
use super::state::{ArticleState, PageState};
use super::wiki::Run;
use crate::branch::Branch;
use crate::page::{self, Slug, wiki_url};

impl Run {
    /// Beside articles, titles are optional: only a failure to write is an error or has an outcome.
    /// An index that `is_the_goal` of the crawl is always read, and counts as any page does.
    pub(super) async fn index(
        self: &Arc<Self>,
        source: &Source,
        slug: Slug,
        is_the_goal: bool,
    ) -> Result<Option<Outcome>> {
        let is_known = self
            .store
            .entry(slug.as_str())
            .is_some_and(|entry| self.may_reuse(source, &slug, entry != PageState::Unwritten));
        if is_known && !self.settings.refresh && !is_the_goal {
            return Ok(None);
        }
        let fetched = source.get(slug.as_str()).await;
        let run = Arc::clone(self);
        let name = slug.clone();
        match off_thread(move || run.save_index(&name, fetched?)).await {
            Ok(outcome) => Ok((is_the_goal || outcome == Outcome::Blocked).then_some(outcome)),
            Err(error) if is_the_goal || matches!(error.kind(), ErrorKind::Io(_)) => Err(error),
            Err(error) => {
                if source.check().is_ok() {
                    warn!(self.context, "no titles from {slug}: {error}");
                }
                Ok(None)
            }
        }
    }

    fn save_index(&self, slug: &Slug, fetched: Fetched) -> Result<Outcome> {
        let outcome = match fetched {
            Fetched::Missing => Outcome::NotFound,
            Fetched::Disallowed => Outcome::Disallowed,
            Fetched::Html(html) => {
                let html = html.decode();
                let titles = page::series_titles(&html, &self.settings.base)?;
                if !titles.is_empty() {
                    let kept =
                        self.keep_html(slug, &[HtmlPage { path: slug.to_string(), html }])?;
                    self.store.save(slug.as_str(), PageState::Index(titles))?;
                    return Ok(if kept == Written::Blocked {
                        Outcome::Blocked
                    } else {
                        Outcome::Saved
                    });
                }
                Outcome::NoText
            }
        };
        if self.store.entry(slug.as_str()).is_none() {
            self.store.save(slug.as_str(), PageState::Unwritten)?;
        }
        Ok(outcome)
    }

    /// The indexes that list the folder's articles; never none.
    pub(super) fn indexes_of_folder(&self) -> Result<Vec<Slug>> {
        let indexes: BTreeSet<_> = self.store.with_state(|state| {
            let articles =
                state.entries.keys().filter_map(|slug| Some((slug, state.article(slug)?)));
            articles.filter_map(|(slug, article)| index_of(&listed_name(slug, article)?)).collect()
        });
        if indexes.is_empty() {
            let folder = self.store.folder().display();
            return Err(Error::data(format!(
                "{folder} holds no article that a series index lists"
            ))
            .with_hint("crawl or import the articles into it first"));
        }
        Ok(indexes.into_iter().collect())
    }

    /// How to get titles, if most of the articles that an index would list have none.
    pub(super) fn note_on_titles(&self) -> Option<Notice> {
        let mut listed = 0;
        let mut untitled = Vec::new();
        self.store.with_state(|state| {
            let titles = state.titles();
            for slug in state.entries.keys() {
                let Some(article) = state.article(slug) else { continue };
                let Some(name) = listed_name(slug, article) else { continue };
                let Some(index) = index_of(&name) else { continue };
                listed += 1;
                if article.title.is_none()
                    && ![name.as_str(), slug].iter().any(|name| titles.contains_key(name))
                {
                    untitled.push(index);
                }
            }
        });
        if 2 * untitled.len() <= listed {
            return None;
        }
        let base = public_base(&self.settings.base, self.settings.branch);
        let command = match Branch::at(base.as_str()) {
            _ if base == wiki_url() => message!("`scp crawl titles`"),
            Some(branch) => message!("`scp crawl titles branch={}`", branch.code),
            None => message!("`scp crawl titles base_url={}`", base),
        };
        let folder = self.store.folder().display();
        let fact = format!(
            "{} of {listed} articles have no title, since titles are on the series indexes",
            untitled.len()
        );
        let fetch = command.then(format!(" with the folder '{folder}' fetches only those"));
        let import = format!("import them as saved pages, such as {}.html", untitled.iter().min()?);
        Some(Notice::new(fact).or_hint(fetch).or_hint(import))
    }
}

/// The name under which an index lists the article: `scp-4000` for `taboo`.
fn listed_name(slug: &str, article: &ArticleState) -> Option<Slug> {
    article.number.map(Slug::numbered).or_else(|| Slug::new(slug).ok())
}
