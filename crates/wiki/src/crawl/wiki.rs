//! Crawling the wiki's articles, from the site, from saved pages or from the dump.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use futures_util::{StreamExt, stream};
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::warn;
use scp_net::interrupt::run_interruptibly;
use scp_net::sitemap::LastModified;
use scp_net::{Client, ClientOptions, Outcome, Summary, off_thread, sitemap};
use url::Url;

use super::dump::{Dump, Item};
use super::hooks;
use super::input::Input;
use super::kept_html::{HtmlPage, KeptHtml};
use super::notes::{Notes, Remark};
use super::parts::{Parts, add_parts};
use super::record::Listing;
use super::saved::{SavedPages, branch_of};
use super::scope::{Scope, public_base};
use super::selection::{Selection, is_index};
use super::source::{Fetched, Source};
use super::state::PageState;
use super::store::Store;
use crate::branch::Branch;
use crate::page::{self, ClassSource, Parsed, Slug};

/// Where the pages come from.
pub enum Origin {
    Site(ClientOptions),
    /// A saved page, a dump file, or a folder of either or both.
    Disk(PathBuf),
}

pub struct WikiCrawl {
    pub base: Url,
    /// The branch of the pages that do not name theirs.
    pub branch: Option<&'static Branch>,
    pub selection: Selection,
    pub class_source: ClassSource,
    pub refresh: bool,
    /// Whether to fetch only the series indexes of the folder's articles, in place of `selection`.
    pub titles_only: bool,
    pub keep_html: Option<PathBuf>,
}

/// A running crawl.
pub(super) struct Run {
    pub settings: WikiCrawl,
    pub store: Arc<Store>,
    pub kept_html: Option<KeptHtml>,
    pub notes: Notes,
    pub context: Context,
}

impl WikiCrawl {
    /// Fills `folder`. An error once pages are being fetched is in [`Summary::stopped`].
    pub fn run(mut self, origin: Origin, folder: &Path, context: &Context) -> Result<Summary> {
        let notes = Notes::new(context);
        let (source, dumps) = match origin {
            Origin::Site(options) => {
                if let Some(branch) = Branch::at(self.base.as_str())
                    && let Some(warning) = &branch.warning
                {
                    warn!(context, "{}: {warning}", branch.code);
                }
                let client = Client::new(&self.base, options, hooks::WIKI, context)?;
                (Source::Site(Box::new(client), self.base.clone()), Vec::new())
            }
            Origin::Disk(path) => {
                Store::protect_input(folder, &path)?;
                let input = Input::open(&path, &notes, context)?;
                if let Some(branch) = input.branch(context) {
                    self.base = public_base(&self.base, Some(branch));
                    self.branch = Some(branch);
                }
                (Source::Saved(Arc::new(input.pages)), input.dumps)
            }
        };
        let scope = Scope::wiki(&public_base(&self.base, self.branch));
        let kept_html =
            self.keep_html.as_deref().map(|folder| KeptHtml::claim(folder, context)).transpose()?;
        Store::run(folder, &scope, context, |store, summary| {
            let run = Arc::new(Run {
                settings: self,
                store: Arc::clone(store),
                kept_html,
                notes,
                context: context.clone(),
            });
            let clean_up = || run.kept_html.as_ref().map_or(Ok(()), KeptHtml::clean_up);
            clean_up()?;
            let result = run_interruptibly(context, async {
                let imported = match &source {
                    Source::Saved(saved) => run.import(&dumps, saved, summary).await?,
                    Source::Site(..) => Vec::new(),
                };
                Arc::clone(&run).crawl(&source, &imported, summary).await
            });
            summary.has_details |= run.notes.report();
            // An import that mostly failed has a more pressing message.
            let has_worked = result.is_ok() && 2 * summary.count(Outcome::Failed) < summary.total();
            if has_worked && matches!(source, Source::Saved(_)) {
                summary.notes.extend(run.note_on_titles());
            }
            result.and(clean_up())
        })
    }
}

impl Run {
    async fn crawl(
        self: Arc<Self>,
        source: &Source,
        imported: &[Slug],
        summary: &mut Summary,
    ) -> Result<()> {
        if let Source::Site(client, base) = source
            && let Some(url) = self.earlier_page(base)
        {
            client.set_known_good_page(url);
        }
        let selection = &self.settings.selection;
        let sitemap = match source {
            Source::Site(client, base) if self.settings.refresh || selection.is_everything() => {
                // A mirror's sitemap has the addresses of the branch.
                let public = public_base(base, self.settings.branch);
                let own_path =
                    |url: &str| page::own_path(url, base).or_else(|| page::own_path(url, &public));
                sitemap::listed_pages(client, base, own_path).await
            }
            _ => HashMap::new(),
        };
        let (slugs, total) = match source {
            _ if self.settings.titles_only => {
                Selection { numbers: None, names: self.indexes_of_folder()?, own: None }.on_site()
            }
            Source::Site(..) if selection.is_everything() => {
                source.check()?;
                if sitemap.is_empty() {
                    return Err(Error::data("the site has no sitemap that lists pages")
                        .with_hint("name the pages with `lower` and `upper`, or with `page`"));
                }
                selection.listed(sitemap.keys()).on_site()
            }
            Source::Site(..) => selection.on_site(),
            Source::Saved(pages) => selection.among(pages.slugs(), imported),
        };
        let has_only_indexes = total == 0
            && summary.total() == 0
            && (self.settings.titles_only || selection.numbers.is_none());
        self.context.begin("crawling", (total > 0).then_some(total));
        let jobs = slugs.map(|slug| {
            let run = &self;
            let edited = sitemap.get(slug.as_str()).copied().flatten();
            async move {
                if is_index(&slug) {
                    run.index(source, slug, has_only_indexes).await.transpose()
                } else {
                    Some(run.article(source, slug, edited).await)
                }
            }
        });
        let mut results = stream::iter(jobs).buffer_unordered(source.pages_at_once());
        while let Some(result) = results.next().await {
            source.check()?;
            if let Some(result) = result {
                summary.record(result, &self.context)?;
                self.context.advance(1);
            }
            // Pages that need no fetch never wait, and Ctrl-C must get its turn.
            tokio::task::coop::consume_budget().await;
        }
        Ok(())
    }

    /// The address of an article that an earlier crawl saved.
    fn earlier_page(&self, base: &Url) -> Option<Url> {
        self.store.with_state(|state| {
            let slug = state.entries.keys().find(|slug| state.article(slug).is_some())?;
            base.join(&format!("./{slug}")).ok()
        })
    }

    /// Whether what the store has for `slug` can be used without reading the source.
    pub(super) fn may_reuse(&self, source: &Source, slug: &Slug, exists: bool) -> bool {
        matches!(source, Source::Site(..)) && !(exists && self.lacks_html(slug))
    }

    /// The outcome of an earlier crawl, if it still holds. `edited` is the sitemap's date.
    fn earlier_outcome(
        &self,
        source: &Source,
        slug: &Slug,
        edited: Option<LastModified>,
    ) -> Option<Outcome> {
        let refresh = self.settings.refresh;
        match self.store.entry(slug.as_str())? {
            PageState::Unwritten if !refresh && self.may_reuse(source, slug, false) => {
                Some(Outcome::NotFoundEarlier)
            }
            PageState::Article(entry) => {
                let is_current =
                    !refresh || edited.is_some_and(|time| Some(time.latest) <= entry.edited);
                let is_same_label =
                    entry.label == self.label(entry.article_class.as_deref(), &entry.tags);
                let is_whole = entry.missing.is_empty()
                    && self.store.has_file(&slug.file_stem())
                    && self.may_reuse(source, slug, true);
                (is_current && is_same_label && is_whole && !entry.may_be_error_page())
                    .then_some(Outcome::Kept)
            }
            _ => None,
        }
    }

    async fn article(
        self: &Arc<Self>,
        source: &Source,
        slug: Slug,
        edited: Option<LastModified>,
    ) -> Result<Outcome> {
        if let Some(outcome) = self.earlier_outcome(source, &slug, edited) {
            return Ok(outcome);
        }
        let covered = edited.and_then(LastModified::covered_by_fetching_now);
        let html = match source.get(slug.as_str()).await? {
            Fetched::Html(html) => html,
            Fetched::Disallowed => return Ok(Outcome::Disallowed),
            Fetched::Missing if matches!(source, Source::Site(..)) => return self.unwritten(&slug),
            Fetched::Missing => {
                return Err(Error::data(format!("{slug} is not among the saved pages")));
            }
        };
        let run = Arc::clone(self);
        let name = slug.clone();
        let (parsed, html) = off_thread(move || {
            let html = html.decode();
            (page::parse(&html, &name, &run.settings.base), html)
        })
        .await;
        let draft = match parsed.map_err(|error| error.at(&slug))? {
            Parsed::Article(draft) => draft,
            Parsed::Unwritten if matches!(source, Source::Saved(_)) => {
                return self.unwritten(&slug);
            }
            _ => {
                return Err(Error::data(format!(
                    "{slug}: not a wiki page: it has no article in #page-content"
                )));
            }
        };
        let branch = branch_of(&html);
        // Only `keep_html` needs the HTML again.
        let own_page = self.kept_html.is_some().then(|| HtmlPage { path: slug.to_string(), html });
        let (draft, mut parts) =
            add_parts(source, &slug, draft, own_page.is_some(), &self.notes).await?;
        parts.pages.splice(..0, own_page);
        let run = Arc::clone(self);
        off_thread(move || {
            let mut page = draft.finish();
            page.metadata.edited = page.metadata.edited.max(covered);
            run.save(&slug, page, Listing { branch, ..Listing::default() }, parts)
        })
        .await
    }

    /// Returns the pages that were asked for by name and found.
    async fn import(
        &self,
        dumps: &[PathBuf],
        saved: &SavedPages,
        summary: &mut Summary,
    ) -> Result<Vec<Slug>> {
        let mut found = Vec::new();
        if !dumps.is_empty() {
            self.context.begin("importing", None);
        }
        for path in dumps {
            let mut dump = Dump::open(path, &self.context)?;
            let work =
                |item: Item| (self.import_item(&item, saved), item.slug().ok(), item.number());
            while let results = dump.next_batch(work)?
                && !results.is_empty()
            {
                self.context.advance(results.len() as u64);
                for (result, slug, number) in results {
                    let Some(result) = result else { continue };
                    summary.record(result, &self.context)?;
                    let names = slug.into_iter().chain(number.map(Slug::numbered));
                    found.extend(names.filter(|name| self.settings.selection.names.contains(name)));
                }
                // Gives Ctrl-C its turn.
                tokio::task::yield_now().await;
            }
        }
        // Only saved pages are looked up by name.
        if saved.slugs().next().is_none() {
            found.clone_from(&self.settings.selection.names);
        }
        Ok(found)
    }

    /// `None` for an item that is not wanted.
    fn import_item(&self, item: &Item, saved: &SavedPages) -> Option<Result<Outcome>> {
        let selection = &self.settings.selection;
        let number = item.number();
        let slug = match item.slug() {
            Ok(slug) => slug,
            Err(error) => return selection.is_everything().then_some(Err(error)),
        };
        if !selection.includes(&slug)
            && !number.is_some_and(|number| selection.includes(&Slug::numbered(number)))
        {
            return None;
        }
        if saved.contains(&slug) {
            let line = format!("{slug}: its saved page is read instead of its record in the dump");
            self.notes.add(Remark::LeftOut, line);
            return None;
        }
        let listing = Listing { title: item.title(), number, branch: item.branch() };
        Some(item.page(&slug, &self.settings.base).and_then(|page| match page {
            Some((page, unread)) => {
                self.save(&slug, page, listing, Parts::absent(&slug, &unread, &self.notes))
            }
            None => {
                self.notes.add(Remark::LeftOut, format!("{slug}: its record has no raw_content"));
                Ok(Outcome::NoContent)
            }
        }))
    }
}
