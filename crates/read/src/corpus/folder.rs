//! Decides which files of a folder are its corpus.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scp_base::corpus::{Batches, SkippedFiles, no_documents};
use scp_base::error::{Error, Result};
use scp_base::files::{Listing, recorded_files};

use super::file_reader::FileReader;
use super::{Dataset, ReadOptions, walker};
use crate::formats::InputFormat;

/// The dataset that `folder` stands for: the folder was written for it, or has no documents.
pub fn dataset_in(folder: &Path, options: &ReadOptions) -> Option<Dataset> {
    let has_only_tables = || {
        Listing::read(folder, usize::MAX)
            .is_ok_and(|listing| listing.files.iter().all(|file| is_table(file)))
    };
    options.recognizer.dataset_in(folder).filter(|dataset| dataset.is_certain || has_only_tables())
}

/// Notes the files that are not read because `folder` stands for its dataset.
pub fn skip_beside(dataset: &Dataset, folder: &Path, skipped: &SkippedFiles) -> Result<()> {
    let Listing { files, unreadable } = Listing::read(folder, usize::MAX)?;
    for file in files.into_iter().chain(unreadable.into_iter().map(|(path, _)| path)) {
        // A user's `data.csv` need not hold what the `data.json` beside it holds.
        let is_part = file == dataset.table || dataset.is_certain && dataset.files.contains(&file);
        if !is_part {
            let message = format!("{} is not part of {}", file.display(), dataset.table.display());
            skipped.add(&file, "beside the dataset", message);
        }
    }
    Ok(())
}

fn is_table(file: &Path) -> bool {
    InputFormat::from_file_name(file).is_some_and(InputFormat::is_table)
}

pub fn open(folder: &Path, reader: &Arc<FileReader>) -> Result<Batches> {
    let options = &reader.options;
    if options.settings.format.is_some_and(InputFormat::is_table) {
        return Err(Error::usage(format!("{} is a folder, not a table", folder.display()))
            .with_hint("name the file itself, or leave out `input_format`"));
    }
    let files = documents_in(folder, reader)?;
    options.recognizer.check_folder(folder, &files, &reader.context);
    options.fields.warn_if_named("a folder", &reader.context);
    Ok(walker::folder(folder, files, reader))
}

/// The files to read; never none.
fn documents_in(folder: &Path, reader: &FileReader) -> Result<Vec<PathBuf>> {
    let Listing { files, unreadable } = Listing::read(folder, usize::MAX)?;
    for (path, message) in unreadable {
        reader.skipped.add(&path, "unreadable", message);
    }
    let folders: BTreeSet<_> = files.iter().filter_map(|file| file.parent()).collect();
    let ours: BTreeSet<_> = folders.into_iter().flat_map(recorded_files).collect();
    let mut documents = Vec::new();
    let mut first_table = None;
    for file in files {
        if ours.contains(&file) {
            reader.skip_output(&file);
        } else if reader.options.settings.format.is_none() && is_table(&file) {
            reader.skip_table(&file);
            first_table.get_or_insert(file);
        } else {
            documents.push(file);
        }
    }
    if !documents.is_empty() {
        return Ok(documents);
    }
    let name = folder.display().to_string();
    if let Some(table) = first_table {
        return Err(Error::data(format!("{name} holds tables, not text files"))
            .with_hint(format!("name the file itself, such as {}", table.display())));
    }
    reader.skipped.list().warn(&reader.context);
    Err(no_documents(&name))
}
