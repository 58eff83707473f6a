//! What a crawl tells the user at its end, besides the counts.

use scp_base::error::{Error, Result};
use scp_base::message;
use scp_base::message::Notice;

use super::sitemaps::Sitemaps;
use super::urls::key_of;
use super::visit::{Visit, public_address};
use super::{LinkOptions, Omitted};
use crate::{Outcome, Summary};

const RENDER_HINT: &str = "pass `render` to run the scripts in an installed Chromium";

#[derive(Default)]
pub struct Report {
    /// How many links each limit left unvisited.
    pub past_max_pages: usize,
    pub past_depth: usize,
    pub starts_at_sitemap: bool,
    /// The address of the first page that is empty without its scripts.
    needs_scripts: Option<String>,
    /// Why the start gave no text.
    start: Option<(Outcome, Option<Omitted>)>,
}

impl Report {
    pub fn add(&mut self, settings: &LinkOptions, visit: &Visit, outcome: Outcome) {
        let address = || public_address(&settings.start, &visit.landing);
        if let Some(omitted) = &visit.page.omitted {
            tracing::debug!("{} is not saved: {omitted:?}", address());
        }
        if outcome == Outcome::NeedsScripts {
            self.needs_scripts.get_or_insert_with(address);
        }
        if visit.key == key_of(&settings.start) {
            self.start = Some((outcome, visit.page.omitted.clone()));
        }
    }

    /// Fails if there are no `files`.
    pub fn finish(self, settings: &LinkOptions, files: usize, summary: &mut Summary) -> Result<()> {
        for (count, setting, limit) in [
            (self.past_max_pages, "max_pages", settings.max_pages),
            (self.past_depth, "depth", settings.depth),
        ] {
            if count > 0 {
                let links = if count == 1 { "link was" } else { "links were" };
                summary.notes.push(
                    Notice::new(message!(
                        "the limit `{}={}` cut the crawl short: {} {} not followed",
                        setting,
                        limit,
                        count,
                        links
                    ))
                    .or_hint("raise it to continue"),
                );
            }
        }
        if files == 0 {
            return Err(self.why_no_text(settings));
        }
        if !settings.render
            && let Some(page) = self.needs_scripts
        {
            let others = match summary.count(Outcome::NeedsScripts) {
                1 => "is".to_owned(),
                count => format!("and {} more are", count - 1),
            };
            let note = Notice::new(format!("{page} {others} empty without JavaScript"));
            summary.notes.push(note.or_hint(RENDER_HINT));
        }
        Ok(())
    }

    fn why_no_text(self, settings: &LinkOptions) -> Error {
        let start = public_address(&settings.start, &key_of(&settings.start));
        if !settings.render
            && let Some(page) = self.needs_scripts
        {
            return Error::data(format!("{page} is empty without JavaScript"))
                .with_hint(RENDER_HINT);
        }
        if self.starts_at_sitemap {
            return Sitemaps::no_text(&settings.start);
        }
        let (cause, hint) = match self.start {
            Some((_, Some(Omitted::Elsewhere(target)))) => {
                return Error::data(format!("{start} redirects to another site: {target}"))
                    .with_hint("to crawl that site, pass its address as `start`");
            }
            Some((Outcome::Disallowed, _)) => (": robots.txt disallows it", "ask the site's owner"),
            Some((Outcome::NoIndex, _)) => (": it is marked noindex", "ask the site's owner"),
            Some((Outcome::NotFound | Outcome::NotFoundEarlier, _)) => {
                (": it was not found (404)", "check the address")
            }
            Some((Outcome::NotText, _)) => {
                (": it is not a page or a document", "check the address")
            }
            _ => ("", "check the address, `selector` and `depth`"),
        };
        Error::data(format!("no text was found from {start}{cause}")).with_hint(hint)
    }
}
