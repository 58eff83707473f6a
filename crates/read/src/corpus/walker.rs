//! Turns the files of a folder or an archive into documents: batches, reads and names them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use scp_base::corpus::{Batch, Batches, Date, Document};
use scp_base::error::{Error, Result};
use scp_base::files::{Budget, Input};

use super::Source;
use super::exclusions::note_vendored;
use super::file_ids::FileIds;
use super::file_reader::{FileReader, Found};
use super::folder::is_table;
use super::table_file::TableFile;
use crate::formats::{Archive, FileText, InputFormat, Member};

const FILES_PER_BATCH: usize = 16;
const BATCH_BYTES: usize = 4 << 20;

/// Reads `files`, which are in the folder `root`. A file's first sub-folder is its label.
pub fn folder(root: &Path, files: Vec<PathBuf>, reader: &Arc<FileReader>) -> Batches {
    reader.options.recognizer.check_folder(root, &files, &reader.context);
    if !files.iter().any(|file| is_table(file)) {
        reader.options.fields.warn_if_named("a folder of documents", &reader.context);
    }
    note_vendored(root, files.iter().map(|file| relative(file, root)), &reader.context);
    let sources = reader.options.recognizer.sources_in(root, &reader.context);
    let walker = Walker::new(Container::Folder { sources }, root, &files, reader);
    walker.batches(Box::new(files.into_iter().map(|file| Ok(Entry::File(file)))))
}

/// Reads an archive like a folder. `top`, which holds all its files, is no part of an id or a label.
pub fn archive(archive: Archive, top: &Path, reader: &Arc<FileReader>) -> Batches {
    if !archive.names.iter().any(|name| is_table(Path::new(name))) {
        reader.options.fields.warn_if_named("an archive of documents", &reader.context);
    }
    note_vendored(archive.path(), archive.names.iter().map(Path::new), &reader.context);
    Walker::for_archive(&archive, &archive.path().join(top), reader).batches(members(archive))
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
    Box::new(archive.members().map(|member| member.map(Entry::Member)))
}

impl Entry {
    /// The memory that the entry takes, or `None` if it must be read before the next is asked for.
    /// A large table is read in that way too, so that its rows are never all in memory.
    fn held_bytes(&self) -> Option<usize> {
        match self {
            Self::File(path) if is_table(path) => {
                Some(path.metadata().map_or(0, |file| file.len()) as usize)
                    .filter(|&bytes| bytes < BATCH_BYTES)
            }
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

    fn open(self) -> Member {
        match self {
            Self::File(path) => Member {
                input: Input::open(&path),
                modified: Date::modified(&path),
                held_bytes: None,
                path,
            },
            Self::Member(member) => member,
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
        Box::new(std::iter::from_fn(move || walker.next_batches(&mut entries)).flatten())
    }

    /// One batch of the entries that can wait, and then those of the first entry that cannot.
    fn next_batches(self: &Arc<Self>, entries: &mut Entries) -> Option<Batches> {
        let mut held = Vec::new();
        let mut bytes = 0;
        let mut streamed = None;
        while held.len() < FILES_PER_BATCH && bytes < BATCH_BYTES && streamed.is_none() {
            match entries.next() {
                Some(Ok(entry)) if let Some(length) = entry.held_bytes() => {
                    held.push(entry);
                    bytes += length;
                }
                Some(entry) => {
                    streamed =
                        Some(entry.map_or_else(|error| ready(Err(error)), |entry| self.read(entry)))
                }
                None if held.is_empty() => return None,
                None => break,
            }
        }
        let walker = Arc::clone(self);
        let first: Batch = Box::new(move || {
            let read = |entry| concatenate(walker.read(entry).map(|batch| batch?()));
            let results: Vec<_> = if held.iter().any(Entry::is_worth_sharing) {
                held.into_par_iter().map(read).collect()
            } else {
                held.into_iter().map(read).collect()
            };
            concatenate(results.into_iter())
        });
        Some(Box::new([Ok(first)].into_iter().chain(streamed.into_iter().flatten())))
    }

    /// Gives one document, those of a table or an archive, or none for a file that is skipped.
    fn read(self: &Arc<Self>, entry: Entry) -> Batches {
        let Member { path, input, modified, .. } = entry.open();
        let walker = Arc::clone(self);
        match self.reader.read(&path, input) {
            Some(Found::Document(file)) => {
                ready(self.document(&path, file, modified).map(|document| vec![document]))
            }
            Some(Found::Table(table)) => walker.rows(path, table, modified),
            Some(Found::Archive(archive)) => {
                let read = move || {
                    Ok(walker.read_archive(archive, &path).unwrap_or_else(|error| {
                        walker.reader.skipped.add_failure(&path, &error);
                        Vec::new()
                    }))
                };
                Box::new([Ok(Box::new(read) as Batch)].into_iter())
            }
            None => Box::new(std::iter::empty()),
        }
    }

    fn document(
        &self,
        path: &Path,
        mut file: FileText,
        modified: Option<Date>,
    ) -> Result<Document> {
        if let Container::Folder { sources } = &self.container
            && let Some(Source { title, url, date }) = sources.get(path)
        {
            file.metadata.title = title.clone().or(file.metadata.title);
            file.metadata.url = url.clone().or(file.metadata.url);
            file.metadata.date = date.clone().or(file.metadata.date);
        }
        self.spend(file.text.len())?;
        self.reader.settle_date(path, &mut file.metadata, modified);
        Ok(self.ids.document(relative(path, &self.root), file))
    }

    /// A file that is one record has its own date, unless the record has another.
    fn rows(self: Arc<Self>, path: PathBuf, table: TableFile, modified: Option<Date>) -> Batches {
        let mut table = table.peekable();
        let mut count = 0;
        let batches = std::iter::from_fn(move || {
            let mut rows = table.next()?;
            let is_alone = count == 0 && rows.len() == 1 && table.peek().is_none();
            let metadata = &mut rows[0].record.metadata;
            if is_alone && metadata.date.is_none() && metadata.meta.get("date").is_none() {
                metadata.date.clone_from(&modified);
            }
            let name = |row: Document| {
                count += 1;
                self.spend(row.texts.iter().map(String::len).sum())?;
                Ok(self.ids.row(relative(&path, &self.root), row, count, is_alone))
            };
            Some(ready(rows.into_iter().map(name).collect()))
        });
        Box::new(batches.flatten())
    }

    /// Counts so many bytes of text against the limit of an archive.
    fn spend(&self, bytes: usize) -> Result<()> {
        match &self.container {
            Container::Archive { path, budget } => {
                budget.spend(bytes as u64).map_err(|error| error.at(path.display()))
            }
            Container::Folder { .. } => Ok(()),
        }
    }

    /// Reads an entry that is an archive. Its documents have the label that the entry would have.
    fn read_archive(&self, mut archive: Archive, path: &Path) -> Result<Vec<Document>> {
        if matches!(self.container, Container::Archive { .. }) {
            return Err(nested_archive(path));
        }
        if archive.names.is_empty() {
            let message = format!("{} holds no files", path.display());
            self.reader.skipped.add(path, "empty archives", message);
        }
        let FileReader { options, context, .. } = &*self.reader;
        options.exclusions.apply(&mut archive, Path::new(""), &context.quiet())?;
        let batches =
            Self::for_archive(&archive, &self.root, &self.reader).batches(members(archive));
        let mut documents = concatenate(batches.map(|batch| batch?()))?;
        let name = relative(path, &self.root);
        for document in &mut documents {
            document.record.metadata.label.take_if(|label| *label == name.to_string_lossy());
        }
        Ok(documents)
    }
}

/// The one batch of `documents`, which are read already.
pub fn ready(documents: Result<Vec<Document>>) -> Batches {
    Box::new([Ok(Box::new(|| documents) as Batch)].into_iter())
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

pub fn common_folder(names: &[String]) -> PathBuf {
    let mut folders = names.iter().filter_map(|name| Path::new(name).parent());
    let mut common = folders.next().map(Path::to_owned).unwrap_or_default();
    for folder in folders {
        while !folder.starts_with(&common) && common.pop() {}
    }
    common
}
