//! One document, laid out for reading.

use scp_base::context::Context;
use scp_base::corpus::{Metadata, Record};
use scp_base::error::Result;
use serde::Serialize;
use url::Url;

use super::Collection;
use crate::show::{Block, blocks};

/// A document with its text in blocks, and the titles of the documents at its links.
#[derive(Serialize)]
pub struct Article<'a> {
    id: &'a str,
    #[serde(flatten)]
    metadata: Metadata,
    links: Vec<Link<'a>>,
    linked_from: Vec<Link<'a>>,
    text: Vec<Block<'a>>,
}

#[derive(Serialize)]
struct Link<'a> {
    id: &'a str,
    #[serde(flatten)]
    target: Target<'a>,
    is_here: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Target<'a> {
    InCorpus { title: Option<&'a str> },
    Outside { url: Option<String> },
}

impl Collection {
    pub fn article(&self, id: &str, context: &Context) -> Result<Article<'_>> {
        let document = self.find(id, context)?;
        let record = &document.record;
        let mut text = blocks(document, &self.layout);
        text.iter_mut().for_each(|block| block.text = block.text.trim());
        Ok(Article {
            id: &record.id,
            metadata: record.metadata_with_address(self.layout.profile),
            links: self.links(record, &record.links),
            linked_from: self.links(record, &record.linked_from),
            text,
        })
    }

    /// A link may lead out of the corpus. On a wiki, that page is on the site of `source`.
    fn links<'a>(&'a self, source: &Record, ids: &'a [String]) -> Vec<Link<'a>> {
        let address = if scp_wiki::is_wiki(&self.layout) {
            source.address(self.layout.profile)
        } else {
            None
        };
        let site = address.and_then(|address| Url::parse(&address).ok());
        let link = |id: &'a String| {
            let target = match self.documents.iter().find(|document| document.record.id == *id) {
                Some(found) => Target::InCorpus { title: found.record.metadata.title.as_deref() },
                None => {
                    let url = site.as_ref().and_then(|site| site.join(&format!("./{id}")).ok());
                    Target::Outside { url: url.map(String::from) }
                }
            };
            Link { id, is_here: matches!(target, Target::InCorpus { .. }), target }
        };
        ids.iter().map(link).collect()
    }
}
