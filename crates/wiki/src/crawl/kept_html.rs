//! Saving each page's HTML where [`super::saved::SavedPages`] finds it.

use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::files::{decode_html, first_bytes, sweep};
use scp_net::own_files::{OwnFiles, Written};

use super::saved::{PARTS_FOLDER, file_name};
use super::upgrade;
use super::wiki::Run;
use crate::page::{MAX_PAGE_BYTES, Slug};

/// It is kept with the pages, since crawls into several raw folders may share them.
const CHECKSUMS_FILE: &str = ".crawl-html-checksums.jsonl";

/// The HTML of a page of the site.
pub struct HtmlPage {
    pub path: String,
    pub html: String,
}

pub struct KeptHtml {
    folder: PathBuf,
    files: OwnFiles,
}

impl KeptHtml {
    pub fn claim(folder: &Path, context: &Context) -> Result<Self> {
        Ok(Self {
            folder: folder.to_owned(),
            files: OwnFiles::claim(folder, CHECKSUMS_FILE, context)?,
        })
    }

    /// To be called before a crawl and after it.
    pub fn clean_up(&self) -> Result<()> {
        sweep(&self.folder);
        sweep(&self.folder.join(PARTS_FOLDER));
        self.files.compact()
    }
}

impl Run {
    /// Whether the page has to be fetched only to save its HTML.
    pub(super) fn lacks_html(&self, slug: &Slug) -> bool {
        let Some(kept) = &self.kept_html else { return false };
        let name = file_name(slug.as_str());
        let may_be_ours = kept.files.has_record(&name) || self.store.version_1_date().is_some();
        !(may_be_ours && kept.folder.join(name).is_file())
    }

    /// Saves a page and its parts. The page comes last, so that it is never there without them.
    pub(super) fn keep_html(&self, slug: &Slug, pages: &[HtmlPage]) -> Result<Written> {
        let Some(kept) = &self.kept_html else { return Ok(Written::Yes) };
        self.adopt_version_1_html(kept, slug, pages)?;
        for page in pages.iter().rev() {
            if kept.files.write(&file_name(&page.path), "HTML", &page.html)? == Written::Blocked {
                return Ok(Written::Blocked);
            }
        }
        Ok(Written::Yes)
    }

    /// Version 1 kept no record of HTML files. They are known by the raw file that was made from them.
    fn adopt_version_1_html(&self, kept: &KeptHtml, slug: &Slug, pages: &[HtmlPage]) -> Result<()> {
        let Some(date) = self.store.version_1_date() else { return Ok(()) };
        let Some(entry) = self.store.entry(slug.as_str()) else { return Ok(()) };
        let is_candidate = |name: &str| {
            !kept.files.has_record(name)
                && upgrade::is_unchanged_since(&kept.folder.join(name), date)
        };
        let name = file_name(slug.as_str());
        if !is_candidate(&name) {
            return Ok(());
        }
        let html = decode_html(&first_bytes(&kept.folder.join(name), MAX_PAGE_BYTES), None);
        let text = self.store.read(&slug.file_stem()).unwrap_or_default();
        if upgrade::is_source_of(&html, slug, &self.settings.base, &entry, &text) {
            for name in pages.iter().rev().map(|page| file_name(&page.path)) {
                if is_candidate(&name) {
                    kept.files.adopt(&name)?;
                }
            }
        }
        Ok(())
    }
}
