//! The one error type: what went wrong, where, and what to do next.

use std::fmt::{self, Display};
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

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
}

/// A failure. Its text names the cause, and [`Error::hint`] the next step.
///
/// Both name a setting in backticks, as the options of this crate call it: `min_df`.
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    /// It is never changed, so a panic cannot leave it half changed.
    source: Option<Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), hint: None, source: None }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub(crate) fn network(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Network, message)
    }

    /// For a file that this build cannot read.
    #[cfg(not(all(feature = "compression", feature = "pdf", feature = "tables")))]
    pub(crate) fn missing_feature(feature: &str) -> Self {
        Self::data(format!("this program was built without the Cargo feature {feature:?}"))
            .with_hint("build it with the default features")
    }

    /// `action` completes "cannot …", as in "read".
    pub(crate) fn io(action: &str, path: &Path, cause: io::Error) -> Self {
        use io::ErrorKind::*;
        // Our own readers can pass an error on only in this form.
        let cause = match cause.downcast::<Self>() {
            Ok(ours) => return ours.at(path.display()),
            Err(cause) => cause,
        };
        let hint = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => Some("free some space, then try again"),
            PermissionDenied | ReadOnlyFilesystem => {
                Some("check the permissions, or name another path")
            }
            NotFound | NotADirectory | IsADirectory | AlreadyExists => Some("check the path"),
            _ => None,
        };
        Self {
            kind: ErrorKind::Io(cause.kind()),
            message: format!("cannot {action} {}: {cause}", path.display()),
            hint: hint.map(String::from),
            source: None,
        }
        .with_source(cause)
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub(crate) fn with_source(
        mut self,
        source: impl std::error::Error + Send + Sync + 'static,
    ) -> Self {
        self.source = Some(Arc::new(AssertUnwindSafe(Box::new(source))));
        self
    }

    /// Puts the file, line or URL in front of the message.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What to do about it, where that is known.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}

/// Names the path in an operating-system error.
pub(crate) trait IoContext<T> {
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
