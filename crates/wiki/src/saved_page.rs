//! One saved page of the wiki as a document, with its metadata.

use scp_base::context::Context;
use scp_base::corpus::{Document, Metadata, Record};
use scp_base::error::Result;
use scp_base::warn;

use super::page::{
    self, ClassSource, NO_CLASS, Parsed, Slug, plain_class, resolve_class, wiki_url,
};

/// `None` unless `text` is the HTML of a page that the wiki served.
pub fn saved_page(id: &str, text: &str, context: &Context) -> Result<Option<Document>> {
    if !(text.trim_start().starts_with('<') && text.contains("WIKIREQUEST")) {
        return Ok(None);
    }
    let parsed =
        page::parse(text, &Slug::numbered(0), &wiki_url()).map_err(|error| error.at(id))?;
    let Parsed::Article(draft) = parsed else { return Ok(None) };
    let page::Page { class, paragraphs, metadata, is_only_on_site } = draft.finish();
    if is_only_on_site {
        warn!(context, "{id}: {}", page::only_on_site("the page in a browser"));
    }
    let tags = metadata.tags.unwrap_or_default();
    let class = resolve_class(class.as_deref(), &tags, ClassSource::Tags);
    let links = metadata.links.iter().map(Slug::to_string).collect();
    let metadata = Metadata {
        title: metadata.title,
        label: (class != NO_CLASS).then(|| plain_class(&class)),
        url: None,
        authors: metadata.authors,
        rating: metadata.rating.map(|rating| rating as f64),
        tags,
    };
    let record = Record { links, ..Record::new(id.into(), metadata) };
    Ok(Some(Document::new(record, vec![paragraphs.join("\n")])))
}
