//! Decides which files of a folder are its corpus.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use scp_base::corpus::{SkippedFiles, no_documents};
use scp_base::error::Result;
use scp_base::files::{Listing, recorded_files};

use super::file_reader::FileReader;
use super::{Dataset, ReadOptions};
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

pub fn is_table(file: &Path) -> bool {
    InputFormat::from_file_name(file).is_some_and(InputFormat::is_table)
}

/// The files to read; never none.
pub fn files_in(folder: &Path, reader: &FileReader) -> Result<Vec<PathBuf>> {
    let Listing { mut files, unreadable } =
        reader.options.exclusions.list(folder, &reader.context)?;
    for (path, message) in unreadable {
        reader.skipped.add(&path, "unreadable", message);
    }
    let folders: BTreeSet<_> = files.iter().filter_map(|file| file.parent()).collect();
    let ours: BTreeSet<_> = folders.into_iter().flat_map(recorded_files).collect();
    for file in files.extract_if(.., |file| ours.contains(file)) {
        reader.skip_output(&file);
    }
    if files.is_empty() {
        reader.skipped.list().warn(&reader.context);
        return Err(no_documents(folder.display()));
    }
    Ok(files)
}
