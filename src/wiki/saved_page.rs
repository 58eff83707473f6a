//! One saved page of the wiki as a document, with its metadata.

use super::page::{
    self, ClassSource, NO_CLASS, Parsed, Slug, plain_class, resolve_class, wiki_url,
};
use crate::corpus::{Document, Record};
use crate::error::Result;

/// `None` unless `text` is the HTML of a page that the wiki served.
pub fn saved_page(id: &str, text: &str) -> Result<Option<Document>> {
    if !(text.trim_start().starts_with('<') && text.contains("WIKIREQUEST")) {
        return Ok(None);
    }
    let parsed =
        page::parse(text, &Slug::numbered(0), &wiki_url()).map_err(|error| error.at(id))?;
    let Parsed::Article(draft) = parsed else { return Ok(None) };
    let page::Page { class, paragraphs, metadata, is_only_on_site } = draft.finish();
    if is_only_on_site {
        tracing::warn!("{id}: {}", page::only_on_site("the page in a browser"));
    }
    let tags = metadata.tags.unwrap_or_default();
    let class = resolve_class(class.as_deref(), &tags, ClassSource::Tags);
    let record = Record {
        id: id.into(),
        label: (class != NO_CLASS).then(|| plain_class(&class)),
        title: metadata.title,
        authors: metadata.authors,
        rating: metadata.rating.map(|rating| rating as f64),
        tags,
        links: metadata.links.iter().map(Slug::to_string).collect(),
        ..Record::default()
    };
    Ok(Some(Document::new(record, vec![paragraphs.join("\n")])))
}
