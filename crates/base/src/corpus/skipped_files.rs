//! The files of a corpus that are not read, so that none is left out in silence.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::context::{Context, Diagnostic, Level, Listener};
use crate::error::{Error, ErrorKind};
use crate::message::Notice;
use crate::{detail, inform, warn};

/// More warnings than this would bury the result.
const MAX_WARNINGS: usize = 20;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SkippedFile {
    pub path: String,
    /// A few fixed words, to count by.
    pub reason: String,
    /// Names the file and the cause.
    pub notice: Notice,
}

/// What was passed over in one corpus. An index keeps this, to tell each search of it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Skipped {
    pub files: Vec<SkippedFile>,
    /// Each names a file that was read, and says what was passed over or repaired in it.
    #[serde(default, rename = "notices")]
    pub notes: Vec<Notice>,
    /// Whether a file failed for a cause outside it, such as a time-out, and may be read next time.
    pub has_transient_failure: bool,
}

/// The list, as it is filled by the threads that read the files.
#[derive(Clone, Default)]
pub struct SkippedFiles(Arc<Mutex<Skipped>>);

impl SkippedFiles {
    pub fn add(&self, path: &Path, reason: &'static str, notice: impl Into<Notice>) {
        let path = path.display().to_string();
        let file = SkippedFile { path, reason: reason.into(), notice: notice.into() };
        self.0.lock().unwrap().files.push(file);
    }

    /// Adds a file whose reading failed.
    pub fn add_failure(&self, path: &Path, error: &Error) {
        let mut notice = error.notice().clone();
        if error.kind() == ErrorKind::NotText {
            // General advice on encodings is of no use for a video or a program.
            notice.hints.retain(|hint| hint.settings().next().is_some());
            return self.add(path, "not text", notice);
        }
        if notice.suggests("text_field") {
            return self.add(path, "tables without a field of text", notice);
        }
        self.add(path, "unreadable", notice);
        if matches!(error.kind(), ErrorKind::Io(cause) if cause != io::ErrorKind::PermissionDenied)
        {
            self.0.lock().unwrap().has_transient_failure = true;
        }
    }

    pub fn note(&self, path: &Path, notes: &[String]) {
        for note in notes {
            self.add_note(Notice::from(note.clone()).at(path.display()));
        }
    }

    /// `notice` names a file that is read, and says what was passed over in it.
    pub fn add_note(&self, notice: Notice) {
        self.0.lock().unwrap().notes.push(notice);
    }

    /// All so far, in the order of the files' names.
    pub fn list(&self) -> Skipped {
        let mut skipped = self.0.lock().unwrap().clone();
        skipped.files.sort();
        skipped.notes.sort();
        skipped
    }
}

/// The warnings about one file among many are notes on it, so that they are limited and kept alike.
impl Listener for SkippedFiles {
    fn report(&self, diagnostic: Diagnostic) {
        if diagnostic.level == Level::Warning {
            self.add_note(diagnostic.notice);
        }
    }
}

impl Skipped {
    /// Warns of the first files of each kind, and gives the others as details.
    pub fn warn(&self, context: &Context) {
        for (earlier, note) in self.notes.iter().enumerate() {
            warn_or_list(earlier, note.clone(), "there are notes on more files", context);
        }
        // The limit is for each reason, so that many images cannot hide one unreadable text.
        let mut counts = BTreeMap::new();
        for file in &self.files {
            let earlier = counts.entry(&file.reason).or_insert(0);
            let more = format!("more files are skipped ({})", file.reason);
            warn_or_list(*earlier, file.as_skipped(), &more, context);
            *earlier += 1;
        }
    }

    /// Gives every file as a detail, for a user who has had the warnings in an earlier run.
    pub fn list_again(&self, context: &Context) {
        for note in &self.notes {
            detail!(context, note.clone());
        }
        if let count @ 1.. = self.notes.len() {
            inform!(context, "{count} warning(s) from reading the corpus are not repeated"; "`verbose` shows them");
        }
        for file in &self.files {
            detail!(context, file.as_skipped());
        }
    }

    /// Warns with a line that counts the files by reason, if there are any.
    pub fn summarize(&self, corpus: &str, context: &Context) {
        let mut counts = BTreeMap::new();
        for file in &self.files {
            *counts.entry(&file.reason).or_insert(0) += 1;
        }
        let counts: Vec<_> =
            counts.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
        match self.files.len() {
            0 => {}
            1 => warn!(context, "{corpus}: 1 file skipped ({})", counts.join(", ")),
            total => warn!(context, "{corpus}: {total} files skipped ({})", counts.join(", ")),
        }
    }
}

impl SkippedFile {
    fn as_skipped(&self) -> Notice {
        let Notice { fact, hints } = self.notice.clone();
        Notice { fact: fact.then("; it is skipped"), hints }
    }
}

/// `earlier` notices of this kind went before it.
fn warn_or_list(earlier: usize, notice: Notice, more: &str, context: &Context) {
    if earlier == MAX_WARNINGS {
        warn!(context, "{more}"; "`verbose` lists them");
    }
    if earlier < MAX_WARNINGS { warn!(context, notice) } else { detail!(context, notice) }
}
