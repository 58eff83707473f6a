//! A folder of text files as a corpus. A file's first sub-folder is its label.

use std::path::Path;

use super::document::{Document, Record};
use super::reader::{Batches, ReadOptions, batches_of, in_memory, no_documents};
use super::schema::Schema;
use crate::error::{Error, ErrorKind, Result};
use crate::files::{Pieces, read_text, visible_files};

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
    let fields = &options.fields;
    if !fields.text.is_empty() || fields.label.is_some() || fields.id.is_some() {
        tracing::warn!("--text-field, --label-field and --id-field have no effect on a folder");
    }
    let (folder, decoding) = (folder.to_owned(), options.decoding);
    let read = move |file: std::path::PathBuf| match read_text(&file, decoding) {
        Ok(text) => Ok(Some(document(file.strip_prefix(&folder).unwrap_or(&file), text))),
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
