//! Finds a document by its id or its address, or says why a page is not in a dataset.

use std::collections::HashSet;
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{self, Document, Layout, Profile, Record};
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::{inform, message};
use scp_read::corpus::{ReadOptions, open_passes};

use crate::TEXTS;
use crate::dataset::{Skipped, pages_in};
use crate::page::Slug;

/// A document's id and its address.
type Names<'a> = (&'a str, Option<&'a str>);

/// The position of `typed` among the documents of a corpus, which is at `data` if it is on disk.
pub fn find_row<'a>(
    documents: impl Iterator<Item = Names<'a>> + Clone,
    typed: &str,
    profile: &Profile,
    data: Option<&Path>,
    context: &Context,
) -> Result<usize> {
    let mut ids = documents.clone().map(|(id, _)| id);
    let Some(row) = position(documents, typed, profile, context) else {
        let error = not_found(typed, ids.next().unwrap_or_default(), data, context);
        return Err(error.with_kind(ErrorKind::NoSuchDocument));
    };
    if let Some(article) = profile.canonical_id(typed)
        && article.starts_with("scp-")
        && !article.eq_ignore_ascii_case(typed)
        && ids.clone().nth(row) == Some(typed)
        && ids.any(|id| id == article)
    {
        inform!(context, "{typed} is a page of its own; the article with that number is {article}");
    }
    Ok(row)
}

fn not_found(typed: &str, some_id: &str, data: Option<&Path>, context: &Context) -> Error {
    let place = data.map_or(String::new(), |data| format!(" in {}", data.display()));
    if let Some(skipped) = data.and_then(Skipped::beside) {
        let ids = skipped.iter().map(|page| &*page.id);
        if let Some(row) = corpus::find_row(ids, typed, &TEXTS, context) {
            let Skipped { id, detail, .. } = &skipped[row];
            return Error::data(format!("{id} is not{place}: it was skipped because {detail}"))
                .with_hint("run `scp process` again and name its folder, which then has every readable page");
        }
        if let Ok(slug) = Slug::forgiving(typed) {
            return Error::data(format!(
                "{slug} is not{place}: it was not crawled, or the wiki has no such page"
            ))
            .with_hint(message!("run `scp crawl page={}`, then `scp process`", slug));
        }
    }
    Error::data(format!("no document{place} has the id {typed:?}"))
        .with_hint(format!("its ids look like {some_id:?}"))
}

/// By id, or else by the end of the address, as `taboo` is SCP-4000.
fn position<'a>(
    mut documents: impl Iterator<Item = Names<'a>> + Clone,
    typed: &str,
    profile: &Profile,
    context: &Context,
) -> Option<usize> {
    let path = typed.split_once("://").map_or(typed, |(_, rest)| rest).trim_matches('/');
    let ending = format!("/{}", path.to_lowercase());
    corpus::find_row(documents.clone().map(|(id, _)| id), typed, profile, context).or_else(|| {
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
    context: &Context,
) -> Result<Vec<Document>> {
    let Some((pages, skipped)) = pages_in(data).zip(Skipped::beside(data)) else {
        return Ok(Vec::new());
    };
    // The first of two files for one page is in the dataset.
    let outside: HashSet<_> = skipped
        .iter()
        .filter(|page| page.reason != Skipped::DUPLICATE)
        .map(|page| &*page.id)
        .collect();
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
    // The table is only consulted, so its warnings would be beside the point.
    let context = &context.quiet();
    let [listed, read] = open_passes(&pages, &ReadOptions::default(), context)?;
    let records = listed.records(context)?;
    let names = records.iter().map(Record::names);
    let inside = names.clone().filter(|(id, _)| !outside.contains(id));
    let missing =
        typed.iter().filter(|typed| position(inside.clone(), typed, &TEXTS, context).is_none());
    let wanted: HashSet<_> = missing
        .filter_map(|typed| Some(&records[position(names.clone(), typed, &TEXTS, context)?].id))
        .collect();
    let mut found = Vec::new();
    let mut batches = read.batches();
    while found.len() < wanted.len()
        && let Some(batch) = batches.next()
    {
        let pages = batch?.into_iter().filter(|page| wanted.contains(&page.record.id));
        found.extend(pages.map(|page| Document::new(page.record, layout.split(&page.texts[0]))));
    }
    Ok(found)
}
