//! One saved page of the wiki as a document, with its metadata.

use scp_base::context::Context;
use scp_base::corpus::{Document, Metadata, Record};
use scp_base::error::Result;
use scp_base::warn;
use scp_read::formats::FileText;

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
    let page = draft.finish();
    if page.is_only_on_site {
        warn!(context, "{id}: {}", page::only_on_site("the page in a browser"));
    }
    let page::Metadata { title, authors, links, rating, tags, .. } = page.metadata.clone();
    let tags = tags.unwrap_or_default();
    let class = resolve_class(page.class.as_deref(), &tags, ClassSource::Tags);
    let FileText { text, structure, metadata: dates, .. } = page.into_file_text();
    let metadata = Metadata {
        title,
        label: (class != NO_CLASS).then(|| plain_class(&class)),
        authors,
        rating: rating.map(|rating| rating as f64),
        tags,
        ..dates
    };
    let links = links.iter().map(Slug::to_string).collect();
    let record = Record { links, ..Record::new(id.into(), metadata) };
    Ok(Some(Document::new(record, vec![text]).with_structure(structure)))
}
