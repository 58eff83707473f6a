//! Turns the files of a folder or an archive into documents: batches, reads and names them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use scp_base::corpus::{Batch, Batches, Document};
use scp_base::error::{Error, Result};
use scp_base::files::{Budget, Input};

use super::Source;
use super::file_ids::FileIds;
use super::file_reader::{FileReader, Found};
use crate::formats::{Archive, FileText, InputFormat, Member};

const FILES_PER_BATCH: usize = 16;
const BATCH_BYTES: usize = 4 << 20;

/// Reads `files`, which are in the folder `root`. A file's first sub-folder is its label.
pub fn folder(root: &Path, files: Vec<PathBuf>, reader: &Arc<FileReader>) -> Batches {
    let sources = reader.options.recognizer.sources_in(root, &reader.context);
    let walker = Walker::new(Container::Folder { sources }, root, &files, reader);
    walker.batches(Box::new(files.into_iter().map(|file| Ok(Entry::File(file)))))
}

/// Reads an archive like a folder. The folders that hold all its files are no part of an id or a label.
pub fn archive(archive: Archive, reader: &Arc<FileReader>) -> Batches {
    let root = archive.path().join(common_folder(&archive.names));
    Walker::for_archive(&archive, &root, reader).batches(members(archive))
}

pub fn nested_archive(path: &Path) -> Error {
    Error::data(format!("{} is an archive within an archive", path.display()))
        .with_hint("unpack the outer one")
}

/// A file that is still to be read.
enum Entry {
    File(PathBuf),
    Member(Member),
}

type Entries = Box<dyn Iterator<Item = Result<Entry>> + Send>;

fn members(archive: Archive) -> Entries {
    Box::new(archive.members(Box::new(|_| true)).map(|member| member.map(Entry::Member)))
}

impl Entry {
    /// The memory that the entry takes, or `None` if it must be read before the next is asked for.
    fn held_bytes(&self) -> Option<usize> {
        match self {
            Self::File(_) => Some(0),
            Self::Member(member) => member.held_bytes,
        }
    }

    /// A few PDF files or one archive may be all the work there is, so idle threads take a share.
    fn is_worth_sharing(&self) -> bool {
        match self {
            Self::File(path) => {
                InputFormat::from_file_name(path).is_some_and(InputFormat::is_binary)
            }
            Self::Member(_) => true,
        }
    }

    fn open(self) -> (Result<Input>, PathBuf) {
        match self {
            Self::File(path) => (Input::open(&path), path),
            Self::Member(member) => (member.input, member.path),
        }
    }
}

/// What holds the entries.
enum Container {
    /// `sources` tells where the folder's files came from.
    Folder { sources: HashMap<PathBuf, Source> },
    /// `budget` limits the text of all members together, since each may be packed once more.
    Archive { path: PathBuf, budget: Budget },
}

struct Walker {
    container: Container,
    /// Ids and labels are made from the paths below this one.
    root: PathBuf,
    ids: FileIds,
    reader: Arc<FileReader>,
}

impl Walker {
    fn new(container: Container, root: &Path, files: &[PathBuf], reader: &Arc<FileReader>) -> Self {
        let ids = FileIds::new(files.iter().map(|file| relative(file, root)));
        Self { container, root: root.to_owned(), ids, reader: Arc::clone(reader) }
    }

    fn for_archive(archive: &Archive, root: &Path, reader: &Arc<FileReader>) -> Self {
        let path = archive.path().to_owned();
        let files: Vec<_> = archive.names.iter().map(|name| path.join(name)).collect();
        Self::new(Container::Archive { path, budget: archive.budget() }, root, &files, reader)
    }

    fn batches(self, mut entries: Entries) -> Batches {
        let walker = Arc::new(self);
        Box::new(std::iter::from_fn(move || walker.next_batch(&mut entries).map(Ok)))
    }

    fn next_batch(self: &Arc<Self>, entries: &mut Entries) -> Option<Batch> {
        let mut held = Vec::new();
        let mut bytes = 0;
        let mut streamed = None;
        while held.len() < FILES_PER_BATCH && bytes < BATCH_BYTES && streamed.is_none() {
            match entries.next() {
                Some(Ok(entry)) if let Some(length) = entry.held_bytes() => {
                    held.push(entry);
                    bytes += length;
                }
                Some(entry) => streamed = Some(entry.and_then(|entry| self.read(entry))),
                None if held.is_empty() => return None,
                None => break,
            }
        }
        let walker = Arc::clone(self);
        Some(Box::new(move || {
            let read = |entry| walker.read(entry);
            let results: Vec<_> = if held.iter().any(Entry::is_worth_sharing) {
                held.into_par_iter().map(read).collect()
            } else {
                held.into_iter().map(read).collect()
            };
            concatenate(results.into_iter().chain(streamed))
        }))
    }

    /// Gives one document, those of an archive, or none for a file that is skipped.
    fn read(&self, entry: Entry) -> Result<Vec<Document>> {
        let (input, path) = entry.open();
        let documents = match self.reader.read(&path, input) {
            Some(Found::Document(file)) => return Ok(vec![self.document(&path, file)?]),
            Some(Found::Archive(archive)) => self.read_archive(archive, &path),
            None => return Ok(Vec::new()),
        };
        Ok(documents.unwrap_or_else(|error| {
            self.reader.skipped.add_failure(&path, &error);
            Vec::new()
        }))
    }

    fn document(&self, path: &Path, mut file: FileText) -> Result<Document> {
        match &self.container {
            Container::Folder { sources } => {
                if let Some(Source { title, url }) = sources.get(path) {
                    file.metadata.title = title.clone().or(file.metadata.title);
                    file.metadata.url = url.clone().or(file.metadata.url);
                }
            }
            Container::Archive { path, budget } => {
                budget.spend(file.text.len() as u64).map_err(|error| error.at(path.display()))?;
            }
        }
        Ok(self.ids.document(relative(path, &self.root), file))
    }

    /// Reads an entry that is an archive. Its documents have the label that the entry would have.
    fn read_archive(&self, archive: Archive, path: &Path) -> Result<Vec<Document>> {
        if matches!(self.container, Container::Archive { .. }) {
            return Err(nested_archive(path));
        }
        if archive.names.is_empty() {
            let message = format!("{} holds no files", path.display());
            self.reader.skipped.add(path, "empty archives", message);
        }
        let batches =
            Self::for_archive(&archive, &self.root, &self.reader).batches(members(archive));
        let mut documents = concatenate(batches.map(|batch| batch?()))?;
        if relative(path, &self.root).iter().count() == 1 {
            for document in &mut documents {
                document.record.metadata.label = None;
            }
        }
        Ok(documents)
    }
}

fn relative<'a>(path: &'a Path, root: &Path) -> &'a Path {
    path.strip_prefix(root).unwrap_or(path)
}

fn concatenate(parts: impl Iterator<Item = Result<Vec<Document>>>) -> Result<Vec<Document>> {
    let mut documents = Vec::new();
    for part in parts {
        documents.append(&mut part?);
    }
    Ok(documents)
}

fn common_folder(names: &[String]) -> PathBuf {
    let mut folders = names.iter().filter_map(|name| Path::new(name).parent());
    let mut common = folders.next().map(Path::to_owned).unwrap_or_default();
    for folder in folders {
        while !folder.starts_with(&common) && common.pop() {}
    }
    common
}
