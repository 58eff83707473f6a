//! The ids and labels of a folder's or an archive's files.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::path::Path;

use scp_base::corpus::{Document, Meta, Metadata, Record};
use scp_base::files::without_codec_ending;

use crate::formats::FileText;

/// A file's id is its path without `.txt`, `.gz` and the like, unless that could mean another file.
#[derive(Default)]
pub struct FileIds {
    ambiguous: HashSet<String>,
}

impl FileIds {
    /// `files` are paths within the corpus.
    pub fn new<'a>(files: impl Iterator<Item = &'a Path>) -> Self {
        let mut files_by_id = HashMap::new();
        let mut ambiguous = HashSet::new();
        for file in files {
            let name = slashed_name(file);
            for id in [shortened(&name).to_owned(), name] {
                if files_by_id.insert(id.clone(), file).is_some_and(|other| other != file) {
                    ambiguous.insert(id);
                }
            }
        }
        Self { ambiguous }
    }

    /// `relative` is the file's path within its corpus. Its first folder is the label.
    pub fn document(&self, relative: &Path, file: FileText) -> Document {
        let FileText { text, structure, mut metadata, .. } = file;
        add_path(&mut metadata.meta, relative);
        let record =
            Record::new(self.id(relative), Metadata { label: label(relative), ..metadata });
        Document::new(record, vec![text]).with_structure(structure)
    }

    /// Makes one document among files of the row with this `number` in the table at `relative`.
    /// Only a row that `is_alone` in its file keeps its own id, since two tables may share theirs.
    pub fn row(
        &self,
        relative: &Path,
        mut row: Document,
        number: usize,
        is_alone: bool,
    ) -> Document {
        let Record { id, metadata, .. } = &mut row.record;
        *id = match (is_alone, id.is_empty()) {
            (true, false) => std::mem::take(id),
            (true, true) => self.id(relative),
            (false, false) => format!("{}#{id}", self.id(relative)),
            (false, true) => format!("{}#{number}", self.id(relative)),
        };
        metadata.label = metadata.label.take().or_else(|| label(relative));
        add_path(&mut metadata.meta, relative);
        if let Some(source) = &mut row.row {
            let mut cells = Meta(std::mem::take(&mut source.cells));
            cells.add("id", id.as_str());
            cells.add("path", slashed_name(relative));
            source.cells = cells.0;
        }
        if row.texts.len() == 1 {
            return row;
        }
        let text = row.text().into_owned();
        Document { structure: row.structure, row: row.row, ..Document::new(row.record, vec![text]) }
    }

    fn id(&self, file: &Path) -> String {
        let name = slashed_name(file);
        let short = shortened(&name);
        if self.ambiguous.contains(short) { slashed(file, escaped) } else { short.to_owned() }
    }
}

fn label(relative: &Path) -> Option<String> {
    Some(relative.parent()?.iter().next()?.to_string_lossy().into_owned())
}

/// A field of the document's own that has this name becomes `own_path`.
fn add_path(meta: &mut Meta, relative: &Path) {
    for (name, _) in meta.0.iter_mut().filter(|(name, _)| name.eq_ignore_ascii_case("path")) {
        name.insert_str(0, "own_");
    }
    meta.0.insert(0, ("path".into(), slashed_name(relative).into()));
}

/// The path with `/` between its steps on any system.
pub fn slashed_name(path: &Path) -> String {
    slashed(path, |step| String::from_utf8_lossy(step).into_owned())
}

fn shortened(name: &str) -> &str {
    without_codec_ending(name).trim_end_matches(".txt")
}

fn slashed(path: &Path, decode: fn(&[u8]) -> String) -> String {
    path.iter().map(|step| decode(step.as_encoded_bytes())).collect::<Vec<_>>().join("/")
}

/// Names that are not UTF-8 may differ only in their invalid bytes, so those are written as `%E9`.
fn escaped(name: &[u8]) -> String {
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid() {
            write!(text, "%{byte:02X}").expect("a string takes any text");
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids(files: &[&str]) -> Vec<String> {
        let ids = FileIds::new(files.iter().map(Path::new));
        files.iter().map(|file| ids.id(Path::new(file))).collect()
    }

    #[test]
    fn an_ending_stays_only_where_it_tells_two_files_apart() {
        assert_eq!(ids(&["a/notes.txt", "notes.txt.gz"]), ["a/notes", "notes"]);
        assert_eq!(ids(&["notes", "notes.txt", "b.txt"]), ["notes", "notes.txt", "b"]);
        assert_eq!(ids(&["a.md", "a.md.gz"]), ["a.md", "a.md.gz"]);
        assert_eq!(ids(&["a", "a.gz", "a.gz.txt"]), ["a", "a.gz", "a.gz.txt"]);
    }

    #[test]
    #[cfg(unix)]
    fn names_in_a_legacy_encoding_stay_apart() {
        use std::os::unix::ffi::OsStrExt;
        let files = [b"caf\xe9.txt", b"caf\xe8.txt"].map(|name| std::ffi::OsStr::from_bytes(name));
        let ids = FileIds::new(files.iter().map(Path::new));
        assert_eq!(files.map(|file| ids.id(Path::new(file))), ["caf%E9.txt", "caf%E8.txt"]);
    }
}
