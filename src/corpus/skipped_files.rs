//! The files of a folder that are not read, so that none is left out in silence.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::error::{Error, ErrorKind};

/// More warnings than this would bury the result.
const MAX_WARNINGS: usize = 20;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SkippedFile {
    path: PathBuf,
    /// A few fixed words, to count by.
    reason: &'static str,
    message: String,
}

/// Shared by the threads that read the files.
#[derive(Clone, Default)]
pub struct SkippedFiles(Arc<Mutex<Skipped>>);

#[derive(Default)]
struct Skipped {
    /// An archive may have two files of one name.
    files: Vec<SkippedFile>,
    /// Each names a file that was read, and says what was passed over or repaired in it.
    notes: BTreeSet<String>,
    has_transient_failure: bool,
}

impl SkippedFiles {
    /// `message` names the file and the cause.
    pub fn add(&self, path: &Path, reason: &'static str, message: String) {
        self.0.lock().unwrap().files.push(SkippedFile { path: path.to_owned(), reason, message });
    }

    /// Adds a file whose reading failed.
    pub fn add_failure(&self, path: &Path, error: &Error) {
        let reason = if error.kind() == ErrorKind::NotText { "not text" } else { "unreadable" };
        // Advice on encodings is of no use for a video or a program.
        let hint = error.hint().filter(|hint| reason == "unreadable" || hint.contains('`'));
        self.add(path, reason, hint.map_or(error.to_string(), |hint| format!("{error} ({hint})")));
        if matches!(error.kind(), ErrorKind::Io(cause) if cause != io::ErrorKind::PermissionDenied)
        {
            self.0.lock().unwrap().has_transient_failure = true;
        }
    }

    pub fn note(&self, path: &Path, notes: &[String]) {
        for note in notes {
            self.0.lock().unwrap().notes.insert(format!("{}: {note}", path.display()));
        }
    }

    /// Whether a file failed for a cause outside it, such as a time-out, so that it may be read next time.
    pub fn has_transient_failure(&self) -> bool {
        self.0.lock().unwrap().has_transient_failure
    }

    #[cfg(test)]
    pub fn count(&self) -> usize {
        self.0.lock().unwrap().files.len()
    }

    /// Warns of each file, in the order of their names.
    pub fn warn(&self) {
        let mut skipped = self.0.lock().unwrap();
        for (earlier, note) in skipped.notes.iter().enumerate() {
            warn_or_list(earlier, note, "there are notes on more files");
        }
        skipped.files.sort();
        // The limit is for each reason, so that many images cannot hide one unreadable text.
        let mut counts = BTreeMap::new();
        for SkippedFile { reason, message, .. } in &skipped.files {
            let earlier = counts.entry(*reason).or_insert(0);
            let more = format!("more files are skipped ({reason})");
            warn_or_list(*earlier, &format!("{message}; it is skipped"), &more);
            *earlier += 1;
        }
    }

    /// A line that counts them by reason, if there are any.
    pub fn summary(&self, corpus: &str) -> Option<String> {
        let files = &self.0.lock().unwrap().files;
        let mut counts = BTreeMap::new();
        for file in files {
            *counts.entry(file.reason).or_insert(0) += 1;
        }
        let counts: Vec<_> =
            counts.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
        let noun = if files.len() == 1 { "file" } else { "files" };
        (!files.is_empty())
            .then(|| format!("{corpus}: {} {noun} skipped ({})", files.len(), counts.join(", ")))
    }
}

/// `earlier` messages of this kind went before it.
fn warn_or_list(earlier: usize, message: &str, more: &str) {
    if earlier == MAX_WARNINGS {
        tracing::warn!("{more}; `verbose` lists them");
    }
    if earlier < MAX_WARNINGS { tracing::warn!("{message}") } else { tracing::debug!("{message}") }
}
