//! A folder of text files as a corpus. A file's first sub-folder is its label.

use std::path::Path;

use super::document::{Document, Record};
use super::draft::page_text;
use super::reader::{Batches, ReadOptions, batches_of, in_memory, no_documents};
use super::schema::Schema;
use crate::error::{Error, ErrorKind, Result};
use crate::files::{Pieces, is_page, read_text, visible_files};
use crate::page::Slug;

const TABLE_ENDINGS: [&str; 6] = [".json", ".jsonl", ".ndjson", ".csv", ".tsv", ".parquet"];

pub fn open(folder: &Path, options: &ReadOptions) -> Result<(Schema, Batches)> {
    let (tables, files): (Vec<_>, Vec<_>) =
        visible_files(folder, usize::MAX)?.into_iter().partition(|file| {
            let name = file.to_string_lossy().to_lowercase();
            TABLE_ENDINGS.iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending))
        });
    match (tables.first(), files.is_empty()) {
        (None, true) => return Err(no_documents(&folder.display().to_string())),
        (Some(table), true) => {
            return Err(Error::data(format!("{} holds tables, not text files", folder.display()))
                .with_hint(format!("name the file itself, such as {}", table.display())));
        }
        _ => tables.iter().for_each(|table| {
            tracing::warn!("{} is a table, not a document; it is left out", table.display())
        }),
    }
    let is_article = |file: &std::path::PathBuf| {
        file.parent() == Some(folder)
            && file.file_stem().and_then(|stem| Slug::new(stem.to_str()?).ok()?.number()).is_some()
    };
    if files.iter().all(|file| is_article(file) && !is_page(file)) {
        tracing::warn!(
            "{} looks like raw articles, and is read as plain text; `scp process` makes a dataset of it",
            folder.display()
        );
    }
    let fields = &options.fields;
    if !fields.text.is_empty() || fields.label.is_some() || fields.id.is_some() {
        tracing::warn!("--text-field, --label-field and --id-field have no effect on a folder");
    }
    let (folder, decoding) = (folder.to_owned(), options.decoding);
    let read = move |file: std::path::PathBuf| match read_text(&file, decoding) {
        Ok(text) => {
            let text = if is_page(&file) {
                page_text(&text).map_err(|error| error.at(file.display()))?
            } else {
                text
            };
            Ok(Some(document(file.strip_prefix(&folder).unwrap_or(&file), text)))
        }
        Err(error) if error.kind() == ErrorKind::NotText => {
            tracing::warn!("{error}; it is left out");
            Ok(None)
        }
        Err(error) => Err(error),
    };
    Ok((Schema::plain(), batches_of(files, read)))
}

/// One text file as a corpus of one document.
pub fn single(mut pieces: Pieces) -> Result<(Schema, Batches)> {
    let text = pieces.peek(|_| false)?.0.replace("\r\n", "\n");
    let name = Path::new(pieces.path().file_name().unwrap_or_default());
    Ok((Schema::plain(), in_memory(vec![document(name, text)])))
}

fn document(relative: &Path, text: String) -> Document {
    let steps: Vec<_> = relative.iter().map(|step| step.to_string_lossy()).collect();
    let id = steps.join("/").trim_end_matches(".gz").trim_end_matches(".txt").to_owned();
    let label = (steps.len() > 1).then(|| steps[0].to_string());
    Document::new(Record { id, label, ..Record::default() }, vec![text])
}
