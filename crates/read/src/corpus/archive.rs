//! An archive that holds one table, in any number of files.

use std::path::Path;
use std::sync::Arc;

use scp_base::corpus::no_documents;
use scp_base::error::{Error, Result};
use scp_base::inform;

use super::ReadOptions;
use super::file_reader::FileReader;
use super::walker::nested_archive;
use crate::formats::{Archive, Content, Identified, InputFormat, Member, Table};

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
    InputFormat::from_file_name(Path::new(name))
        .is_some_and(|format| format.is_table() || format.is_workbook())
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
            InputFormat::from_file_name(Path::new(only)).is_none_or(|format| format.name == "text")
                || is_table(only)
        }
        (None, _) => is_expected || names.iter().all(|name| is_table(name)),
    }
}

/// The rows of its tables, one after another. A text that is alone in it may turn out to be a document.
pub fn tables(archive: Archive, reader: &Arc<FileReader>) -> Result<Content> {
    let path = archive.path().to_owned();
    let mut options = reader.options.clone();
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
    let mut members = archive.members(Box::new(move |name| wanted.contains(name)));
    let context = reader.context.clone();
    let open = move |input| {
        Identified::detect(input, &options.settings)?.open(&options.request(None, &context))
    };
    if count == 1 {
        let member = members.next().ok_or_else(|| no_documents(path.display()))??;
        return match open(member.input?)? {
            Content::Archive(_) => Err(nested_archive(&member.path)),
            content => Ok(content),
        };
    }
    let reader = Arc::clone(reader);
    let mut tables = members.filter_map(move |member| {
        let Member { path, input, .. } = match member {
            Ok(member) => member,
            Err(error) => return Some(Err(error)),
        };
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
        table.map_or_else(
            |error| Box::new([Err(error)].into_iter()) as _,
            |table: Table| table.batches,
        )
    });
    Ok(Content::Table(Table { batches: Box::new(first.batches.chain(later)), ..first }))
}
