//! The public daily dump of the wiki (github.com/scp-data/scp-api).

use std::path::Path;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{ChunkReader, Decoding, JsonMembers, TextReader};
use scp_net::sitemap::parse_time;
use serde::Deserialize;
use serde_json::Value;
use url::Url;

use crate::branch::{Branch, without_site_name};
use crate::page::{self, MAX_PAGE_BYTES, Page, Parsed, PartLink, Slug, page_too_large};

/// How many items are parsed in parallel.
const BATCH: usize = 32;
/// What the dump gives for a creator that it does not know.
const NO_AUTHORS: [&str; 3] = ["", "deleted", "unknown"];

#[derive(Deserialize)]
pub struct Item {
    link: String,
    raw_content: Option<String>,
    #[serde(default)]
    title: Value,
    #[serde(default)]
    creator: Value,
    #[serde(default)]
    rating: Value,
    tags: Option<Vec<String>>,
    #[serde(default)]
    created_at: Value,
    #[serde(default)]
    history: Value,
    #[serde(default)]
    scp_number: Value,
    #[serde(default)]
    series: Value,
    #[serde(default)]
    domain: Value,
    #[serde(default)]
    url: Value,
}

impl Item {
    pub fn slug(&self) -> Result<Slug> {
        Slug::new(&self.link).map_err(|error| Error::data(error.to_string()))
    }

    pub fn branch(&self) -> Option<&'static Branch> {
        [&self.domain, &self.url].into_iter().find_map(|address| Branch::at(address.as_str()?))
    }

    /// An item has its label here, such as `SCP-173`, which is not a title.
    pub fn title(&self) -> Option<&str> {
        let title = without_site_name(self.title.as_str()?.trim());
        let is_label = title.to_ascii_lowercase().starts_with("scp-")
            && !title.contains(' ')
            && (title.contains(|c: char| c.is_ascii_digit())
                || title.eq_ignore_ascii_case(&self.link));
        (!title.is_empty() && !is_label).then_some(title)
    }

    /// The number of a main-list article whose name does not give it. Many proposals share number 1.
    pub fn number(&self) -> Option<u32> {
        let number = self.scp_number.as_u64().or_else(|| self.scp_number.as_str()?.parse().ok())?;
        let is_main_list = self.series.as_str().is_none_or(|name| name.starts_with("series"))
            && !self.tags.iter().flatten().any(|tag| tag == "joke");
        let is_in_name = self.link.split('-').any(|word| word.parse() == Ok(number));
        let is_named = number > 1 && is_main_list && !is_in_name && !self.link.starts_with("scp-");
        if is_named { number.try_into().ok() } else { None }
    }

    /// The page, and the parts of it that the dump lacks. `None` for a record without content.
    pub fn page(&self, slug: &Slug, base: &Url) -> Result<Option<(Page, Vec<PartLink>)>> {
        let Some(html) = &self.raw_content else { return Ok(None) };
        if html.len() > MAX_PAGE_BYTES {
            return Err(page_too_large().at(slug));
        }
        let Parsed::Article(mut draft) =
            page::parse(html, slug, base).map_err(|error| error.at(slug))?
        else {
            return Ok(None);
        };
        let parts = draft.next_parts();
        let mut page = draft.finish();
        let metadata = &mut page.metadata;
        if metadata.authors.is_empty() {
            let creator = self.creator.as_str().filter(|name| !NO_AUTHORS.contains(name));
            metadata.authors.extend(creator.map(String::from));
        }
        metadata.rating =
            self.rating.as_i64().or_else(|| self.rating.as_str()?.parse().ok()).or(metadata.rating);
        metadata.tags = self.tags.clone().or(metadata.tags.take());
        let revisions = self.history.as_array().into_iter().flatten();
        let times = revisions.filter_map(|revision| parse_time(revision["date"].as_str()?));
        metadata.created = self.created_at.as_str().and_then(parse_time).or(times.clone().min());
        metadata.edited = times.max();
        metadata.has_page_id = true;
        Ok(Some((page, parts)))
    }
}

/// A dump file, read a few items at a time.
pub struct Dump(JsonMembers);

impl Dump {
    pub fn open(path: &Path, context: &Context) -> Result<Self> {
        // The import counts its progress in items.
        let text = TextReader::open(path, Decoding::default(), &context.without_progress())?;
        Ok(Self(JsonMembers::new(ChunkReader::new(text))?))
    }

    /// Applies `work` to the next items in parallel. None are left when the result is empty.
    pub fn next_batch<T: Send>(
        &mut self,
        work: impl Fn(Item) -> T + Sync + Send,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while items.len() < BATCH
            && let Some(chunk) = self.0.next_chunk()?
        {
            for value in chunk.json_values() {
                let (offset, value) = value?;
                // The strings are the object's keys.
                if !value.is_string() {
                    items.push(serde_json::from_value(value).map_err(|cause| {
                        Error::data(format!(
                            "{}: not an item of the wiki dump: {cause}",
                            chunk.place(offset)
                        ))
                        .with_hint(
                            "`from` takes the content_*.json files of github.com/scp-data/scp-api",
                        )
                    })?);
                }
            }
        }
        Ok(items.into_par_iter().map(work).collect())
    }
}
