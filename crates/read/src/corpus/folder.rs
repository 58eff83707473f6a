//! A folder of documents as a corpus. A file's first sub-folder is its label.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use scp_base::corpus::{Batch, Batches, Document, SkippedFiles, no_documents};
use scp_base::error::{Error, Result};
use scp_base::files::{Input, Listing, recorded_files};

use super::file_ids::FileIds;
use super::file_reader::{FileReader, Found, document_of_file};
use super::{Dataset, ReadOptions, Source, archive};
use crate::formats::InputFormat;

const FILES_PER_BATCH: usize = 16;

/// The dataset that `folder` stands for: the folder was written for it, or has no documents.
pub fn dataset_in(folder: &Path, options: &ReadOptions) -> Option<Dataset> {
    let has_only_tables = || {
        Listing::read(folder, usize::MAX).is_ok_and(|it| it.files.iter().all(|file| is_table(file)))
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
    let ids = FileIds::new(files.iter().map(|file| file.strip_prefix(folder).unwrap_or(file)));
    let mut sources = options.recognizer.sources_in(folder, &reader.context);
    let mut files = files.into_iter().map(move |file| (sources.remove(&file), file));
    let folder = Arc::new(Folder { path: folder.to_owned(), ids, reader: Arc::clone(reader) });
    Ok(Box::new(std::iter::from_fn(move || {
        let some: Vec<_> = files.by_ref().take(FILES_PER_BATCH).collect();
        let folder = Arc::clone(&folder);
        let is_left = !some.is_empty();
        let batch: Batch = Box::new(move || {
            let is_slow = |(_, file): &(_, PathBuf)| {
                InputFormat::from_file_name(file).is_some_and(InputFormat::is_binary)
            };
            let read = |(source, file): (_, PathBuf)| folder.read(&file, source);
            // A few PDF files may be all the work there is, so idle threads take some of them.
            Ok(if some.iter().any(is_slow) {
                some.into_par_iter().flat_map_iter(read).collect()
            } else {
                some.into_iter().flat_map(read).collect()
            })
        });
        is_left.then_some(Ok(batch))
    })))
}

/// The files to read; never none.
fn documents_in(folder: &Path, reader: &FileReader) -> Result<Vec<PathBuf>> {
    let Listing { files, unreadable } = Listing::read(folder, usize::MAX)?;
    for (path, message) in unreadable {
        reader.skipped.add(&path, "unreadable", message);
    }
    let folders: BTreeSet<_> = files.iter().filter_map(|file| file.parent()).collect();
    let ours: BTreeSet<_> = folders.into_iter().flat_map(recorded_files).collect();
    let (mut documents, mut first_table) = (Vec::new(), None);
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

struct Folder {
    path: PathBuf,
    ids: FileIds,
    reader: Arc<FileReader>,
}

impl Folder {
    /// One document, those of an archive, or none.
    fn read(&self, file: &Path, source: Option<Source>) -> Vec<Document> {
        let relative = file.strip_prefix(&self.path).unwrap_or(file);
        match self.reader.read(file, Input::open(file)) {
            Some(Found::Document(mut article)) => {
                if let Some(Source { title, url }) = source {
                    article.metadata.title = title.or(article.metadata.title);
                    article.metadata.url = url.or(article.metadata.url);
                }
                vec![document_of_file(relative, &self.ids, article)]
            }
            Some(Found::Archive(found)) => archive::in_folder(found, relative, &self.reader),
            None => Vec::new(),
        }
    }
}
