//! Decides whether a page gets a file, and under which name, and records it.

use scp_base::duplicates::{containment, resemblance};
use scp_base::error::Result;

use super::catalog::Catalog;
use super::urls::is_doubtful_canonical;
use super::visit::{Found, Visit, public_address};
use super::{LinkedPage, Omitted, Run, Site};
use crate::Outcome;
use crate::journal::checksum;
use crate::own_files::Written;

/// The resemblance that confirms what a canonical link or an address suggests.
const SIMILAR: f64 = 0.5;
/// The resemblance that confirms a doubtful canonical link.
const NEARLY_EQUAL: f64 = 0.9;

impl<S: Site> Run<'_, S> {
    /// Gives a page that was just read its file, or marks it as a duplicate. Nothing is written yet.
    pub(super) fn place(&self, visit: &mut Visit) {
        let Found::Now { text, raw_key } = &visit.found else { return };
        if visit.page.omitted.is_some() {
            return;
        }
        let catalog = self.catalog.borrow();
        let site = &self.crawler.site;
        let own_file = |key| catalog.owner(key)?.file.clone();
        // A page that has moved keeps its file, but a login page does not get it.
        let moved = || own_file(&visit.key).filter(|stem| self.resembles(stem, text, SIMILAR));
        let earlier = own_file(&visit.landing)
            .or_else(moved)
            .or_else(|| catalog.legacy_file(raw_key, site))
            .or_else(|| catalog.legacy_file(&visit.landing, site));
        if earlier.is_none()
            && let Some(file) = self.original(&catalog, visit, text)
        {
            let checksum = catalog.checksum_of(&file).unwrap_or_default().to_owned();
            visit.page.omitted = Some(Omitted::Duplicate { file, checksum });
            visit.page.url = None;
            visit.page.title = None;
            visit.page.date = None;
            return;
        }
        visit.page.file = earlier.or_else(|| Some(catalog.free_stem(&visit.landing)));
        visit.page.checksum = Some(checksum(text));
    }

    /// The file that already holds this text, or nearly this text from the same page.
    fn original(&self, catalog: &Catalog, visit: &Visit, text: &str) -> Option<String> {
        let site = &self.crawler.site;
        let sum = checksum(text);
        if let Some(stem) = catalog.files_with(&sum).find(|stem| site.has_file(stem)) {
            return Some(stem.to_owned());
        }
        let mut candidates = vec![(&visit.landing, SIMILAR)];
        if let Some(canonical) = &visit.page.canonical {
            let is_doubtful = is_doubtful_canonical(&visit.landing, canonical);
            candidates.push((canonical, if is_doubtful { NEARLY_EQUAL } else { SIMILAR }));
        }
        for (key, least) in candidates {
            for (_, page) in catalog.pages_like(key).filter(|(key, _)| **key != visit.landing) {
                let Some(stem) = page.text_file() else { continue };
                // Early releases saved more of a page than its main text.
                let is_legacy = page.omitted.is_none() && page.checksum.is_none();
                let measure = if is_legacy && least == SIMILAR { containment } else { resemblance };
                if site.read_file(stem).is_some_and(|saved| measure(&saved, text) >= least) {
                    return Some(stem.to_owned());
                }
            }
        }
        None
    }

    fn resembles(&self, stem: &str, text: &str, least: f64) -> bool {
        self.crawler.site.read_file(stem).is_some_and(|saved| resemblance(&saved, text) >= least)
    }

    /// Writes the file and the record of a page that has been placed.
    pub(super) fn save(&self, visit: &Visit) -> Result<Outcome> {
        let key = &visit.landing;
        let page = &visit.page;
        match (&visit.found, &page.omitted) {
            (Found::Nothing(outcome), _) => Ok(*outcome),
            (Found::Sitemap(_), _) => Ok(Outcome::NoText),
            (Found::Earlier, Some(Omitted::NotFound)) => Ok(Outcome::NotFoundEarlier),
            (Found::Earlier, Some(omitted)) => Ok(omitted.outcome()),
            (Found::Earlier, None) => self.add_address(key).map(|()| Outcome::Kept),
            (Found::Now { .. }, Some(omitted)) => {
                self.save_omitted(key, page.clone()).map(|()| omitted.outcome())
            }
            (Found::Now { text, .. }, None) => {
                if self.crawler.site.save_page(key, page.clone(), Some(text))? == Written::Blocked {
                    return Ok(Outcome::Blocked);
                }
                let mut catalog = self.catalog.borrow_mut();
                if let Some(stem) = &page.file {
                    catalog.add_file(stem, Some(key.clone()), checksum(text));
                }
                catalog.add_page(key, page.clone());
                Ok(Outcome::Saved)
            }
        }
    }

    pub(super) fn save_redirect(&self, visit: &Visit) -> Result<()> {
        if visit.key == visit.landing || !matches!(visit.found, Found::Now { .. }) {
            return Ok(());
        }
        let omitted = Some(Omitted::Redirect(visit.landing.clone()));
        self.save_omitted(&visit.key, LinkedPage { omitted, ..self.new_record() })
    }

    fn save_omitted(&self, key: &str, mut page: LinkedPage) -> Result<()> {
        // No file is deleted, so one from an earlier visit keeps its name, title and address.
        if let Some(earlier) = self.catalog.borrow().owner(key).cloned() {
            let url =
                earlier.url.or_else(|| Some(public_address(&self.crawler.settings.start, key)));
            page.file = earlier.file;
            page.title = earlier.title;
            page.date = earlier.date;
            page.url = url;
            page.checksum = earlier.checksum;
        } else if page.omitted == Some(Omitted::NotFound) {
            return self.crawler.site.save_not_found(key);
        }
        self.record(key, page)
    }

    /// Adds the address to a page's record, where an early release left it out.
    fn add_address(&self, key: &str) -> Result<()> {
        let page = self.catalog.borrow().owner(key).filter(|page| page.url.is_none()).cloned();
        let Some(page) = page else { return Ok(()) };
        let url = Some(public_address(&self.crawler.settings.start, key));
        self.record(key, LinkedPage { url, ..page })
    }

    fn record(&self, key: &str, page: LinkedPage) -> Result<()> {
        self.catalog.borrow_mut().add_page(key, page.clone());
        self.crawler.site.save_page(key, page, None).map(drop)
    }
}
