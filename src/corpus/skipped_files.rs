//! The files of a folder that are not read, so that none is left out in silence.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// More warnings than this would bury the result.
const MAX_WARNINGS: usize = 20;

struct SkippedFile {
    /// A few fixed words, to count by.
    reason: &'static str,
    message: String,
}

/// Shared by the threads that read the files.
#[derive(Clone, Default)]
pub struct SkippedFiles {
    files: Arc<Mutex<BTreeMap<PathBuf, SkippedFile>>>,
    /// On files of which a part is skipped.
    notes: Arc<Mutex<BTreeSet<String>>>,
}

impl SkippedFiles {
    /// `message` names the file and the cause.
    pub fn add(&self, path: &Path, reason: &'static str, message: String) {
        self.files.lock().unwrap().insert(path.to_owned(), SkippedFile { reason, message });
    }

    pub fn note(&self, path: &Path, notes: &[String]) {
        for note in notes {
            self.notes.lock().unwrap().insert(format!("{}: {note}", path.display()));
        }
    }

    /// Warns of each file, in the order of their names.
    pub fn warn(&self) {
        for note in self.notes.lock().unwrap().iter() {
            tracing::warn!("{note}");
        }
        let mut counts = BTreeMap::new();
        for SkippedFile { reason, message } in self.files.lock().unwrap().values() {
            let count = counts.entry(*reason).or_insert(0);
            *count += 1;
            // The limit is for each reason, so that many images cannot hide one unreadable text.
            if *count <= MAX_WARNINGS {
                tracing::warn!("{message}; it is skipped");
                continue;
            }
            if *count == MAX_WARNINGS + 1 {
                tracing::warn!("more files are skipped ({reason}); `verbose` lists them");
            }
            tracing::debug!("{message}; it is skipped");
        }
    }

    /// A line that counts them by reason, if there are any.
    pub fn summary(&self, corpus: &str) -> Option<String> {
        let (files, mut counts) = (self.files.lock().unwrap(), BTreeMap::new());
        for file in files.values() {
            *counts.entry(file.reason).or_insert(0) += 1;
        }
        let counts: Vec<_> =
            counts.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
        let noun = if files.len() == 1 { "file" } else { "files" };
        (!files.is_empty())
            .then(|| format!("{corpus}: {} {noun} skipped ({})", files.len(), counts.join(", ")))
    }
}
