//! The order of a crawl: breadth first and in link order, so that a limit always picks the same pages.

use std::collections::{HashSet, VecDeque};

use futures_util::{StreamExt, stream};
use scp_base::context::Context;
use scp_base::error::Result;

use super::report::Report;
use super::sitemaps::Sitemaps;
use super::urls::{
    folder_of, is_doubtful_canonical, is_logout, key_of, loose_key, normalize, split_key,
};
use super::visit::{Found, Visit};
use super::{Run, Site};
use crate::media::may_be_text;
use crate::{Outcome, Summary};

/// A frame is as deep as the page that shows it, so only this ends a chain of them.
const MAX_FRAME_NESTING: usize = 5;

/// A key, and within how many frames it was found.
type Link = (String, usize);

struct Walk<'a, S> {
    run: &'a Run<'a, S>,
    summary: &'a mut Summary,
    context: &'a Context,
    /// The links at the present depth, and those at the next.
    level: VecDeque<Link>,
    next_level: Vec<String>,
    queued: HashSet<String>,
    /// The keys that have an outcome.
    done: HashSet<String>,
    /// The files that hold the text of these.
    files: HashSet<String>,
    sitemaps: Sitemaps,
    report: Report,
}

pub async fn walk<S: Site>(run: &Run<'_, S>, summary: &mut Summary) -> Result<()> {
    let settings = &run.crawler.settings;
    let context = &run.crawler.context;
    let mut walk = Walk {
        run,
        summary,
        context,
        level: VecDeque::from([(key_of(&settings.start), 0)]),
        next_level: Vec::new(),
        queued: HashSet::new(),
        done: HashSet::new(),
        files: HashSet::new(),
        sitemaps: Sitemaps::default(),
        report: Report::default(),
    };
    if settings.sitemap {
        walk.sitemaps.discover(run).await?;
    }
    let mut depth = 0;
    while walk.room() > 0 {
        let batch = walk.next_batch();
        if !batch.is_empty() {
            walk.visit_batch(batch).await?;
        } else if let Some(url) = walk.sitemaps.pop() {
            match walk.sitemaps.read(run, &url).await {
                Ok(keys) => walk.add_listed(keys),
                Err(error) => walk.summary.record(Err(error), context)?,
            }
            run.client.check_home()?;
        } else if depth < settings.depth && !walk.next_level.is_empty() {
            depth += 1;
            walk.level.extend(walk.next_level.drain(..).map(|key| (key, 0)));
        } else {
            break;
        }
    }
    let done: HashSet<_> = walk.done.iter().map(|key| loose_key(key)).collect();
    let unvisited = |keys: &mut dyn Iterator<Item = &String>| {
        keys.map(|key| loose_key(key))
            .filter(|key| !done.contains(key))
            .collect::<HashSet<_>>()
            .len()
    };
    let level = walk.level.iter().map(|(key, _)| key);
    let next = walk.next_level.iter();
    if depth < settings.depth {
        walk.report.past_max_pages = unvisited(&mut level.chain(next));
    } else {
        walk.report.past_max_pages = unvisited(&mut { level });
        walk.report.past_depth = unvisited(&mut { next });
    }
    let is_complete = walk.report.past_max_pages + walk.report.past_depth == 0;
    let notes = walk.sitemaps.notes(run, is_complete.then_some(walk.files.len())).await;
    walk.summary.notes.extend(notes);
    walk.report.finish(settings, walk.files.len(), walk.summary)
}

impl<S: Site> Walk<'_, S> {
    fn room(&self) -> usize {
        self.run.crawler.settings.max_pages.saturating_sub(self.files.len())
    }

    /// The pages of a sitemap are as deep as the start.
    fn add_listed(&mut self, keys: Vec<String>) {
        let wanted = keys.into_iter().filter(|key| is_wanted(self.run, key));
        self.level.extend(wanted.map(|key| (key, 0)));
    }

    /// No more links than there is room for, so that nothing is fetched in vain.
    fn next_batch(&mut self) -> Vec<Link> {
        let mut batch = Vec::new();
        let mut seen = HashSet::new();
        while batch.len() < self.room()
            && let Some((key, nesting)) = self.level.pop_front()
        {
            if !self.done.contains(&key) && seen.insert(key.clone()) {
                batch.push((key, nesting));
            }
        }
        batch
    }

    /// A page that names another as canonical waits for that one, which then gets the file.
    async fn visit_batch(&mut self, batch: Vec<Link>) -> Result<()> {
        let waiting = self.visit_all(batch, true).await?;
        let mut seen: HashSet<_> = waiting.iter().map(|(visit, _)| visit.landing.clone()).collect();
        let mut canonicals = Vec::new();
        for (visit, nesting) in &waiting {
            if let Some(key) = self.awaited(visit).filter(|key| seen.insert((*key).clone())) {
                canonicals.push((key.clone(), *nesting));
            }
        }
        self.visit_all(canonicals, false).await?;
        for (visit, nesting) in waiting {
            self.settle(visit, nesting)?;
        }
        Ok(())
    }

    /// Returns the visits that wait.
    async fn visit_all(&mut self, links: Vec<Link>, may_wait: bool) -> Result<Vec<(Visit, usize)>> {
        let run = self.run;
        let visits =
            stream::iter(links).map(|link| async move { (run.visit(&link.0).await, link) });
        let mut visits = visits.buffered(run.client.pages_at_once());
        let mut waiting = Vec::new();
        while let Some((visit, (key, nesting))) = visits.next().await {
            run.client.check_home()?;
            run.renderer.map_or(Ok(()), |renderer| renderer.check())?;
            self.context.advance(1);
            let visit = match visit {
                Ok(visit) => visit,
                Err(error) => {
                    self.done.insert(key);
                    self.summary.record(Err(error), self.context)?;
                    continue;
                }
            };
            if run.crawler.settings.no_parent {
                run.folder.get_or_init(|| start_folder(&visit));
            }
            if may_wait && self.awaited(&visit).is_some() {
                waiting.push((visit, nesting));
            } else {
                self.settle(visit, nesting)?;
            }
        }
        Ok(waiting)
    }

    fn awaited<'v>(&self, visit: &'v Visit) -> Option<&'v String> {
        visit.page.canonical.as_ref().filter(|canonical| {
            !self.done.contains(*canonical)
                && self.run.is_in_folder(canonical)
                && loose_key(canonical) != loose_key(&visit.landing)
                && !is_doubtful_canonical(&visit.landing, canonical)
        })
    }

    /// Saves and counts the page, and queues its links.
    fn settle(&mut self, mut visit: Visit, nesting: usize) -> Result<()> {
        if let Found::Sitemap(sitemap) = &visit.found {
            let keys =
                self.sitemaps.add(self.run, &self.run.crawler.url_of(&visit.landing)?, sitemap);
            self.add_listed(keys);
            self.report.starts_at_sitemap = true;
            self.done.extend([visit.key, visit.landing]);
            return Ok(());
        }
        if self.done.contains(&visit.landing) {
            // Several links may redirect to one page.
            if self.done.insert(visit.key.clone()) {
                self.run.save_redirect(&visit)?;
                self.summary.record(Ok(Outcome::Duplicate), self.context)?;
            }
            return Ok(());
        }
        self.run.place(&mut visit);
        if let Some(stem) = visit.page.text_file() {
            if self.room() == 0 && !self.files.contains(stem) {
                self.level.push_front((visit.key, nesting));
                return Ok(());
            }
            self.files.insert(stem.to_owned());
        }
        let outcome = self.run.save(&visit)?;
        self.run.save_redirect(&visit)?;
        self.summary.record(Ok(outcome), self.context)?;
        self.report.add(&self.run.crawler.settings, &visit, outcome);
        self.done.extend([visit.key, visit.landing]);

        // The links of a page that is blocked or omitted are still followed.
        let is_wanted = |key: &String| is_wanted(self.run, key);
        if nesting < MAX_FRAME_NESTING {
            let frames = visit.page.frames.into_iter().filter(is_wanted);
            self.level.extend(frames.map(|key| (key, nesting + 1)));
        }
        for key in visit.page.links.iter().map(|link| normalize(link)).filter(is_wanted) {
            if self.queued.insert(key.clone()) {
                self.next_level.push(key);
            }
        }
        Ok(())
    }
}

fn is_wanted<S: Site>(run: &Run<'_, S>, key: &str) -> bool {
    let ends_login = run.is_logged_in() && is_logout(key);
    run.is_in_folder(key) && may_be_text(key) && !ends_login
}

/// `/docs/` for `/docs/` and `/docs/intro`, and for `/docs` if it leads into that folder.
fn start_folder(start: &Visit) -> String {
    let path = split_key(&start.key).0;
    let landing = split_key(&start.landing).0;
    let as_folder = format!("{}/", path.trim_end_matches('/'));
    let links_into_it = start.page.links.iter().any(|link| link.starts_with(&as_folder));
    if landing.starts_with(&as_folder) || landing == path && links_into_it {
        as_folder
    } else {
        folder_of(landing).to_owned()
    }
}
