//! An archive as a corpus: a folder of documents, or one table in any number of files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use scp_base::corpus::{Batch, Batches, Document, no_documents};
use scp_base::error::{Error, Result};
use scp_base::inform;

use super::ReadOptions;
use super::file_ids::FileIds;
use super::file_reader::{FileReader, Found, document_of_file};
use crate::formats::{Archive, Content, FileText, Identified, InputFormat, Member, Table};

const MEMBERS_PER_BATCH: usize = 16;
const BATCH_BYTES: usize = 4 << 20;
/// Files that come with a table, and only speak of it.
const COMPANIONS: [&str; 7] =
    ["readme", "license", "licence", "copying", "notice", "citation", "changelog"];

/// Such as `README.md` or `LICENSE-MIT`, but not `citations.txt` or `notice.csv`.
fn is_companion(name: &str) -> bool {
    let file = name.rsplit('/').next().unwrap_or(name).to_lowercase();
    let first_word = file.split(['.', '-', '_', ' ']).next().unwrap_or_default();
    COMPANIONS.contains(&first_word) && !is_table(name)
}

fn is_table(name: &str) -> bool {
    InputFormat::from_file_name(Path::new(name)).is_some_and(|it| it.is_table() || it.is_workbook())
}

/// Whether the user expects a table, or it holds nothing else. One file alone may be either.
pub fn holds_tables(archive: &Archive, options: &ReadOptions) -> bool {
    let names: Vec<_> = archive.names.iter().filter(|name| !is_companion(name)).collect();
    let settings = &options.settings;
    let is_expected =
        !options.fields.text.is_empty() || settings.no_header || settings.table.is_some();
    match (settings.format.filter(|format| !format.is_archive()), &names[..]) {
        (Some(format), _) => format.is_table() || format.is_workbook(),
        (None, []) => false,
        (None, [only]) if archive.names.len() == 1 => {
            InputFormat::from_file_name(Path::new(only)).is_none_or(|it| it.name == "text")
                || is_table(only)
        }
        (None, _) => is_expected || names.iter().all(|name| is_table(name)),
    }
}

/// The rows of its tables, one after another. A text that is alone in it may turn out to be a document.
pub fn tables(archive: Archive, reader: &Arc<FileReader>) -> Result<Content> {
    let (path, mut options) = (archive.path().to_owned(), reader.options.clone());
    options.settings.format.take_if(|format| format.is_archive());
    let (companions, mut wanted): (Vec<_>, Vec<_>) =
        archive.names.iter().cloned().partition(|name| is_companion(name));
    let is_named = |name: &String, table: &String| Path::new(name).ends_with(table);
    // The name may also be that of a sheet or a table within the one file.
    let named =
        options.settings.table.take_if(|table| wanted.len() != 1 || is_named(&wanted[0], table));
    if let Some(table) = &named {
        let all =
            wanted.iter().take(30).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
        wanted.retain(|name| is_named(name, table));
        if wanted.is_empty() {
            let error =
                Error::data(format!("{}: no file {table:?}; the files are {all}", path.display()));
            return Err(error.with_hint("name one with `table`"));
        }
    } else {
        let has_tables = wanted.iter().any(|name| is_table(name));
        let others = wanted.extract_if(.., |name| has_tables && !is_table(name));
        for name in others.chain(companions) {
            let path = path.join(name);
            let message = format!("{} is not a table", path.display());
            reader.skipped.add(&path, "beside the tables", message);
        }
    }
    let count = wanted.len();
    if count > 1 {
        inform!(reader.context, "{}: its {count} tables are read as one", path.display(); "`table` names one of them");
    }
    let wanted: std::collections::HashSet<_> = wanted.into_iter().collect();
    let mut members = archive.members(move |name| wanted.contains(name));
    let context = reader.context.clone();
    let open = move |input| {
        Identified::detect(input, &options.settings)?.open(&options.request(None, &context))
    };
    if count == 1 {
        let member = members.next().ok_or_else(|| no_documents(path.display()))??;
        return match open(member.input?)? {
            Content::Archive(_) => Err(nested(&path.join(member.name))),
            content => Ok(content),
        };
    }
    let (reader, archive) = (Arc::clone(reader), path.clone());
    let mut tables = members.filter_map(move |member| {
        let Member { name, input, .. } = match member {
            Ok(member) => member,
            Err(error) => return Some(Err(error)),
        };
        let path = archive.join(name);
        let error = match input.and_then(&open) {
            Ok(Content::Table(table)) => return Some(Ok(table)),
            Ok(_) => Error::data(format!("{} is not a table", path.display())),
            Err(error) => error,
        };
        reader.skipped.add_failure(&path, &error);
        None
    });
    let first = tables.next().ok_or_else(|| no_documents(path.display()))??;
    let later = tables.flat_map(|table| {
        table.map_or_else(|error| Box::new([Err(error)].into_iter()) as _, |it: Table| it.batches)
    });
    Ok(Content::Table(Table { batches: Box::new(first.batches.chain(later)), ..first }))
}

fn nested(path: &Path) -> Error {
    Error::data(format!("{} is an archive within an archive", path.display()))
        .with_hint("unpack the outer one")
}

/// Its files, as those of a folder. The folders that hold them all are no part of an id or a label.
pub fn documents(archive: Archive, reader: &Arc<FileReader>) -> Batches {
    let root = common_folder(&archive.names);
    let names = archive.names.iter().map(Path::new);
    let ids = Arc::new(FileIds::new(names.filter_map(|name| name.strip_prefix(&root).ok())));
    batches(archive, reader, move |name, article| {
        let name = Path::new(name);
        document_of_file(name.strip_prefix(&root).unwrap_or(name), &ids, article)
    })
}

/// The documents of an archive that is at `relative` within a folder. They have its label.
pub fn in_folder(archive: Archive, relative: &Path, reader: &Arc<FileReader>) -> Vec<Document> {
    let path = archive.path().to_owned();
    if archive.names.is_empty() {
        reader.skipped.add(&path, "empty archives", format!("{} holds no files", path.display()));
    }
    let relative = relative.to_owned();
    let names: Vec<_> = archive.names.iter().map(|name| relative.join(name)).collect();
    let ids = Arc::new(FileIds::new(names.iter().map(PathBuf::as_path)));
    let batches = batches(archive, reader, move |name, article| {
        let mut document = document_of_file(&relative.join(name), &ids, article);
        if relative.iter().count() == 1 {
            document.record.metadata.label = None;
        }
        document
    });
    let mut documents = Vec::new();
    for batch in batches {
        match batch.and_then(|batch| batch()) {
            Ok(mut some) => documents.append(&mut some),
            Err(error) => {
                reader.skipped.add_failure(&path, &error);
                return Vec::new();
            }
        }
    }
    documents
}

fn batches(
    archive: Archive,
    reader: &Arc<FileReader>,
    document: impl Fn(&str, FileText) -> Document + Clone + Send + Sync + 'static,
) -> Batches {
    let (path, budget, reader) = (archive.path().to_owned(), archive.budget(), Arc::clone(reader));
    let read = move |Member { name, input, .. }: Member| {
        let member = path.join(&name);
        match reader.read(&member, input) {
            Some(Found::Document(article)) => {
                budget
                    .spend(article.text.len() as u64)
                    .map_err(|error| error.at(path.display()))?;
                return Ok(Some(document(&name, article)));
            }
            Some(Found::Archive(_)) => reader.skipped.add_failure(&member, &nested(&member)),
            None => {}
        }
        Ok(None)
    };
    let mut members = archive.members(|_| true);
    Box::new(std::iter::from_fn(move || {
        let (mut held, mut bytes, mut streamed) = (Vec::new(), 0, None);
        while held.len() < MEMBERS_PER_BATCH && bytes < BATCH_BYTES && streamed.is_none() {
            match members.next() {
                Some(Ok(member @ Member { held_bytes: Some(length), .. })) => {
                    held.push(member);
                    bytes += length;
                }
                Some(member) => streamed = Some(member.and_then(&read)),
                None if held.is_empty() => return None,
                None => break,
            }
        }
        let read = read.clone();
        let batch: Batch = Box::new(move || {
            let documents: Vec<_> = held.into_par_iter().map(read).collect();
            documents.into_iter().chain(streamed).filter_map(Result::transpose).collect()
        });
        Some(Ok(batch))
    }))
}

fn common_folder(names: &[String]) -> PathBuf {
    let mut folders = names.iter().filter_map(|name| Path::new(name).parent());
    let mut common = folders.next().map(Path::to_owned).unwrap_or_default();
    for folder in folders {
        while !folder.starts_with(&common) && common.pop() {}
    }
    common
}
