//! The one error type: what went wrong, where, and what to do next.

use std::fmt::{self, Display};
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use crate::message::{Backticks, Message, Notice};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of failure an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The options are invalid or contradict one another.
    Usage,
    /// The input is malformed or past a limit.
    Data,
    /// A file that we saved has been cut off or changed since.
    Damaged,
    /// A file is not text.
    NotText,
    /// The operating system refused a read or a write.
    Io(io::ErrorKind),
    /// A server could not be reached, or did not give what was asked for.
    Network,
    /// The user pressed Ctrl-C.
    Interrupted,
    /// A saved file is from a later release.
    NewerFormat,
    /// The output would replace a file that we did not write.
    ForeignFile,
    /// No document has the id that was asked for. The library reports this as [`ErrorKind::Usage`].
    #[doc(hidden)]
    NoSuchDocument,
}

/// A failure. Its text names the cause, and [`Error::hint`] the next step.
///
/// Both name a setting in backticks, as the options of this crate call it: `min_df`.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

/// Boxed, so that a `Result` is no larger than its value needs.
#[derive(Debug, Clone)]
struct Details {
    kind: ErrorKind,
    notice: Notice,
    /// The notice's hints in the library's wording, which [`Error::hint`] lends.
    hint: Option<String>,
    /// It is never changed, so a panic cannot leave it half changed.
    source: Option<Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>>,
}

impl Error {
    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What to do about it, where that is known.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

/// These are for the project's own crates, and are no part of the stable API.
#[doc(hidden)]
impl Error {
    pub fn new(kind: ErrorKind, notice: impl Into<Notice>) -> Self {
        Self::from_notice(kind, notice.into())
    }

    fn from_notice(kind: ErrorKind, notice: Notice) -> Self {
        let hint = notice.worded_hint(&Backticks);
        Self(Box::new(Details { kind, notice, hint, source: None }))
    }

    pub fn usage(notice: impl Into<Notice>) -> Self {
        Self::new(ErrorKind::Usage, notice)
    }

    pub fn data(notice: impl Into<Notice>) -> Self {
        Self::new(ErrorKind::Data, notice)
    }

    pub fn network(notice: impl Into<Notice>) -> Self {
        Self::new(ErrorKind::Network, notice)
    }

    pub fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// For a file that this build cannot read.
    pub fn missing_feature(feature: &str) -> Self {
        Self::data(format!("this program was built without the Cargo feature {feature:?}"))
            .with_hint("build it with the default features")
    }

    /// `action` completes "cannot …", as in "read".
    pub fn io(action: &str, path: &Path, cause: io::Error) -> Self {
        use io::ErrorKind::*;
        // Our own readers can pass an error on only in this form.
        let cause = match cause.downcast::<Self>() {
            Ok(ours) => return ours.at(path.display()),
            Err(cause) => cause,
        };
        let message = format!("cannot {action} {}: {cause}", path.display());
        let error = Self::new(ErrorKind::Io(cause.kind()), message);
        let error = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => {
                error.with_hint("free some space, then try again")
            }
            PermissionDenied | ReadOnlyFilesystem => {
                error.with_hint("check the permissions, or name another path")
            }
            NotFound | NotADirectory | IsADirectory | AlreadyExists => {
                error.with_hint("check the path")
            }
            _ => error,
        };
        error.with_source(cause)
    }

    /// Replaces its hints.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<Message>) -> Self {
        self.0.notice.hints.clear();
        self.or_hint(hint)
    }

    /// Adds an alternative to its hints.
    #[must_use]
    pub fn or_hint(mut self, hint: impl Into<Message>) -> Self {
        self.0.notice.hints.push(hint.into());
        self.0.hint = self.0.notice.worded_hint(&Backticks);
        self
    }

    #[must_use]
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    #[must_use]
    pub fn with_source(mut self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        self.0.source = Some(Arc::new(AssertUnwindSafe(Box::new(source))));
        self
    }

    /// Puts the file, line or URL in front of the message.
    #[must_use]
    pub fn at(mut self, place: impl Display) -> Self {
        self.0.notice = std::mem::take(&mut self.0.notice).at(place);
        self
    }

    /// The message and the hints as data, for a front end to word.
    pub fn notice(&self) -> &Notice {
        &self.0.notice
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.notice.fact.fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0.source.as_ref()?.0)
    }
}

/// Names the path in an operating-system error.
pub trait IoContext<T> {
    fn reading(self, path: &Path) -> Result<T>;
    fn writing(self, path: &Path) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn reading(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::io("read", path, cause))
    }

    fn writing(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::io("write", path, cause))
    }
}
