//! Finds a document by its id or its address, or says why a page is not in a dataset.

use std::collections::HashSet;
use std::path::Path;

use super::Texts;
use super::dataset::{Skipped, pages_in};
use super::page::Slug;
use crate::corpus::{self, CorpusReader, Document, Layout, ReadOptions};
use crate::error::{Error, Result};

/// A document's id and its address.
type Names<'a> = (&'a str, Option<&'a str>);

/// The position of `typed` among the documents of the corpus at `data`.
///
/// The wiki's spellings are tried for any corpus, since they count only if no id matches exactly.
pub fn find_row<'a>(
    documents: impl Iterator<Item = Names<'a>> + Clone,
    typed: &str,
    data: &Path,
) -> Result<usize> {
    let mut ids = documents.clone().map(|(id, _)| id);
    let slug = Slug::forgiving(typed).ok();
    if let Some(row) = position(documents, typed) {
        if let Some(article) = slug.filter(|slug| !slug.as_str().eq_ignore_ascii_case(typed))
            && article.as_str().starts_with("scp-")
            && ids.clone().nth(row) == Some(typed)
            && ids.any(|id| id == article.as_str())
        {
            tracing::info!(
                "{typed} is a page of its own; the article with that number is {article}"
            );
        }
        return Ok(row);
    }
    let (skipped, data) = (Skipped::beside(data), data.display());
    let skipped_ids = skipped.iter().flatten().map(|skipped| &*skipped.id);
    if let Some((at, skipped)) = corpus::find_row(skipped_ids, typed, &Texts).zip(skipped.as_ref())
    {
        let Skipped { id, detail, .. } = &skipped[at];
        return Err(Error::data(format!("{id} is not in {data}: it was skipped because {detail}"))
            .with_hint(
                "run `process` again and name its folder, which then has every readable page",
            ));
    }
    Err(match slug.filter(|_| skipped.is_some()) {
        Some(slug) => Error::data(format!(
            "{slug} is not in {data}: it was not crawled, or the wiki has no such page"
        ))
        .with_hint(format!("run `crawl page={slug}`, then `process`")),
        None => Error::data(format!("no document in {data} has the id {typed:?}"))
            .with_hint(format!("its ids look like {:?}", ids.next().unwrap_or_default())),
    })
}

/// By id, or else by the end of the address, as `taboo` is SCP-4000.
fn position<'a>(
    mut documents: impl Iterator<Item = Names<'a>> + Clone,
    typed: &str,
) -> Option<usize> {
    let path = typed.split_once("://").map_or(typed, |(_, rest)| rest).trim_matches('/');
    let ending = format!("/{}", path.to_lowercase());
    corpus::find_row(documents.clone().map(|(id, _)| id), typed, &Texts).or_else(|| {
        documents.position(|(_, url)| {
            url.is_some_and(|url| url.trim_end_matches('/').to_lowercase().ends_with(&ending))
        })
    })
}

/// Those of the `typed` pages that the folder `data` has, but not its dataset; in the dataset's `layout`.
pub fn pages_outside_dataset(
    typed: &[String],
    data: &Path,
    layout: &Layout,
) -> Result<Vec<Document>> {
    let Some((pages, skipped)) = pages_in(data).zip(Skipped::beside(data)) else {
        return Ok(Vec::new());
    };
    // The first of two files for one page is in the dataset.
    let outside: HashSet<_> =
        skipped.iter().filter(|it| it.reason != Skipped::DUPLICATE).map(|it| &*it.id).collect();
    let is_in_dataset_or_nowhere = |typed: &String| {
        Slug::forgiving(typed).is_ok_and(|slug| {
            slug.number().is_some()
                && !outside.contains(slug.as_str())
                && !outside.contains(&**typed)
        })
    };
    if typed.iter().all(is_in_dataset_or_nowhere) {
        return Ok(Vec::new());
    }
    let [listed, read] = CorpusReader::open_twice(&pages, &ReadOptions::default())?;
    let records = listed.records_quietly()?;
    let names = records.iter().map(|record| (&*record.id, record.url.as_deref()));
    let inside = names.clone().filter(|(id, _)| !outside.contains(id));
    let missing = typed.iter().filter(|typed| position(inside.clone(), typed).is_none());
    let wanted: HashSet<_> =
        missing.filter_map(|typed| Some(&records[position(names.clone(), typed)?].id)).collect();
    let (mut found, mut batches) = (Vec::new(), read.batches());
    while found.len() < wanted.len()
        && let Some(batch) = batches.next()
    {
        let pages = batch?.into_iter().filter(|page| wanted.contains(&page.record.id));
        found.extend(pages.map(|page| Document::new(page.record, layout.split(&page.texts[0]))));
    }
    Ok(found)
}
