//! What a job shares with its caller while it runs: progress, diagnostics and cancellation.

use std::sync::Arc;

use crate::cancel::Cancel;
use crate::error::{Error, Result};
use crate::message::Notice;

/// Tells the context's listener of something that may make the result other than the user expects.
///
/// After the context comes a format string or a [`Notice`], and then any hints after semicolons.
#[macro_export]
macro_rules! warn {
    ($($arguments:tt)+) => { $crate::report!(Warning, $($arguments)+) };
}

/// The same as [`warn!`] for something that is good to know.
#[macro_export]
macro_rules! inform {
    ($($arguments:tt)+) => { $crate::report!(Info, $($arguments)+) };
}

/// The same as [`warn!`] for one of many items, which are listed only on request.
#[macro_export]
macro_rules! detail {
    ($($arguments:tt)+) => { $crate::report!(Detail, $($arguments)+) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! report {
    ($level:ident, $context:expr, $format:literal $(, $value:expr)* $(,)? $(; $hint:expr)*) => {
        $crate::report!($level, $context, format!($format $(, $value)*) $(; $hint)*)
    };
    ($level:ident, $context:expr, $notice:expr $(,)? $(; $hint:expr)*) => {
        $context.report($crate::context::Diagnostic {
            level: $crate::context::Level::$level,
            module: module_path!(),
            notice: $crate::message::Notice::from($notice)$(.or_hint($hint))*,
        })
    };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Warning,
    Info,
    Detail,
}

/// Something that the user should know, and that does not stop the job.
#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub level: Level,
    /// Where it comes from. Logging settings filter by this.
    pub module: &'static str,
    pub notice: Notice,
}

/// A front end's side of a [`Context`]. Any thread of a job may call it.
pub trait Listener: Send + Sync {
    /// A new step begins, with `total` units of work if that is known.
    fn begin(&self, _step: &str, _total: Option<u64>) {}

    /// `units` more are done.
    fn advance(&self, _units: u64) {}

    /// The last step is over.
    fn end(&self) {}

    fn report(&self, diagnostic: Diagnostic);
}

/// Each job gets one from its caller. A clone talks to the same listener, and is cancelled with it.
#[derive(Clone)]
pub struct Context {
    listener: Arc<dyn Listener>,
    cancel: Cancel,
    is_quiet: bool,
    shows_progress: bool,
}

impl Context {
    pub fn new(listener: Arc<dyn Listener>) -> Self {
        Self { listener, cancel: Cancel::default(), is_quiet: false, shows_progress: true }
    }

    /// The same without diagnostics, for work whose warnings the user has had already.
    #[must_use]
    pub fn quiet(&self) -> Self {
        Self { is_quiet: true, ..self.clone() }
    }

    /// The same without progress, for jobs that run side by side, as a server's do.
    #[must_use]
    pub fn without_progress(&self) -> Self {
        Self { shows_progress: false, ..self.clone() }
    }

    pub fn begin(&self, step: &str, total: Option<u64>) {
        if self.shows_progress {
            self.listener.begin(step, total);
        }
    }

    pub fn advance(&self, units: u64) {
        if self.shows_progress {
            self.listener.advance(units);
        }
    }

    pub fn end(&self) {
        self.listener.end();
    }

    /// Use [`warn!`], [`inform!`] or [`detail!`].
    pub fn report(&self, diagnostic: Diagnostic) {
        if !self.is_quiet {
            self.listener.report(diagnostic);
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.is_quiet
    }

    pub fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    /// Fails once the job is cancelled. Long loops call this for each batch of their work.
    pub fn check(&self) -> Result<()> {
        if self.cancel.is_requested() { Err(Error::interrupted()) } else { Ok(()) }
    }
}

/// Shows no progress, and passes diagnostics to [`tracing`], as the Rust library promises.
impl Default for Context {
    fn default() -> Self {
        Self::new(Arc::new(Tracing))
    }
}

struct Tracing;

impl Listener for Tracing {
    fn report(&self, Diagnostic { level, notice, .. }: Diagnostic) {
        match level {
            Level::Warning => tracing::warn!(target: "scp_corpus", "{notice}"),
            Level::Info => tracing::info!(target: "scp_corpus", "{notice}"),
            Level::Detail => tracing::debug!(target: "scp_corpus", "{notice}"),
        }
    }
}

/// Keeps the diagnostics of one job, for a caller that shows them when the job has ended.
#[derive(Default)]
pub struct Collector(std::sync::Mutex<Vec<Diagnostic>>);

impl Collector {
    pub fn take(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

impl Listener for Collector {
    fn report(&self, diagnostic: Diagnostic) {
        self.0.lock().unwrap().push(diagnostic);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn each_job_has_its_own_diagnostics_and_is_cancelled_alone() {
        let collectors = [(); 2].map(|()| Arc::new(Collector::default()));
        let [first, second] = collectors.clone().map(|collector| Context::new(collector));
        let count = 3;
        warn!(first, "{count} rows lack a label"; "name it with `label_field`");
        warn!(first.quiet(), "this was said before");
        let said: Vec<_> =
            collectors[0].take().iter().map(|said| said.notice.to_string()).collect();
        assert_eq!(said, ["3 rows lack a label; name it with `label_field`"]);
        assert!(collectors[1].take().is_empty());

        first.cancel().request();
        assert_eq!(first.quiet().check().unwrap_err().kind(), ErrorKind::Interrupted);
        assert!(second.check().is_ok());
    }
}
