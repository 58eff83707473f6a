//! Sends log lines and the diagnostics of jobs to the console and to files.

mod config;

use std::fmt::{self, Write as _};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use config::Config;
use console::style;
use scp_base::context::{self, Context, Diagnostic, Listener};
use scp_base::error::{Error, IoContext, Result};
use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{self, Layer, SubscriberExt};

use super::terminal::{Bar, printable};
use super::wording::Flags;

const DEFAULT_CONFIG: &str = "logging.toml";
/// The error that ends the run: [`report`] prints it, and only the files need it as a log line.
const FATAL: &str = "scp";

struct Sinks {
    config: Config,
    console: LevelFilter,
    /// With a settings file, the console's lines look like the files'.
    is_configured: bool,
    files: Vec<(LevelFilter, File)>,
    bar: Bar,
}

/// Returns the context for the command's job, whose progress is shown in `bar`.
pub fn start(config_path: Option<&Path>, quiet: bool, verbose: u8, bar: Bar) -> Result<Context> {
    let path = config_path.or(Some(Path::new(DEFAULT_CONFIG)).filter(|path| path.is_file()));
    let config = path.map(Config::load).transpose()?.unwrap_or_default();
    let console = match (quiet, verbose) {
        (true, _) => LevelFilter::ERROR,
        (_, 0) => config.console.as_ref().map_or(LevelFilter::INFO, |console| console.level.0),
        (_, 1) => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    let mut files = Vec::new();
    let mut failures = Vec::new();
    for sink in &config.files {
        let folder = sink.path.parent().map_or(Ok(()), fs::create_dir_all);
        match folder
            .and_then(|()| File::options().create(true).append(true).open(&sink.path))
            .writing(&sink.path)
        {
            Ok(file) => files.push((sink.level.0, file)),
            Err(error) => failures.push(error),
        }
    }
    let sinks = Arc::new(Sinks { config, console, is_configured: path.is_some(), files, bar });
    // Fails only where a program that embeds the command has logging of its own.
    let _ = tracing::subscriber::set_global_default(
        tracing_subscriber::registry().with(LogLines(Arc::clone(&sinks))),
    );
    for error in failures {
        tracing::warn!("{error}; continuing without that log");
    }
    Ok(Context::new(sinks))
}

/// Prints the error that ends the run, whatever the log levels are.
pub fn report(error: &Error) {
    let message = error.notice().fact.worded(&Flags);
    tracing::error!(target: FATAL, "{message}");
    let mut text =
        format!("{} {}\n", style("error:").for_stderr().red().bold(), printable(&message));
    if let Some(hint) = error.notice().worded_hint(&Flags) {
        text += &format!("{} {}\n", style("hint:").for_stderr().cyan(), printable(&hint));
    }
    let _ = std::io::stderr().write_all(text.as_bytes());
}

impl Listener for Sinks {
    fn begin(&self, step: &str, total: Option<u64>) {
        self.bar.begin(step, total);
    }

    fn advance(&self, units: u64) {
        self.bar.advance(units);
    }

    fn end(&self) {
        self.bar.clear();
    }

    fn report(&self, Diagnostic { level, module, notice }: Diagnostic) {
        let level = match level {
            context::Level::Warning => Level::WARN,
            context::Level::Info => Level::INFO,
            context::Level::Detail => Level::DEBUG,
        };
        if self.accepts(level, module) {
            self.write(level, module, &notice.worded(&Flags));
        }
    }
}

/// The lines that the command and the libraries log through `tracing`.
struct LogLines(Arc<Sinks>);

impl<S: Subscriber> Layer<S> for LogLines {
    fn enabled(&self, metadata: &Metadata<'_>, _: layer::Context<'_, S>) -> bool {
        self.0.accepts(*metadata.level(), metadata.target())
    }

    fn on_event(&self, event: &Event<'_>, _: layer::Context<'_, S>) {
        let mut message = String::new();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            let _ = if field.name() == "message" {
                write!(message, "{value:?}")
            } else {
                write!(message, " {field}={value:?}")
            };
        });
        self.0.write(*event.metadata().level(), event.metadata().target(), &message);
    }
}

/// What settings and log lines call one of our modules, whichever crate holds it.
fn our_module(target: &str) -> Option<&str> {
    let path = target.strip_prefix("scp_corpus")?;
    match path.split_once("::").unwrap_or((path, "")) {
        ("_net" | "_wiki", _) => Some(&path[1..]),
        (_, module) => Some(module),
    }
}

impl Sinks {
    fn accepts(&self, level: Level, target: &str) -> bool {
        let ours = our_module(target);
        let unlisted = if ours.is_some() { LevelFilter::TRACE } else { LevelFilter::WARN };
        let most = self.files.iter().map(|(level, _)| *level).fold(self.console, LevelFilter::max);
        level <= most.min(self.config.limit(ours.unwrap_or(target)).unwrap_or(unlisted))
    }

    fn write(&self, level: Level, target: &str, message: &str) {
        let message = printable(message);
        let module = our_module(target).unwrap_or(target);
        let line = format!("[{:.3}][{level}][{module}] - {message}\n", jiff::Timestamp::now());
        // A log that cannot be written is no reason to fail the work.
        for (_, file) in self.files.iter().filter(|(most, _)| level <= *most) {
            let _ = (&*file).write_all(line.as_bytes());
        }
        if level <= self.console && target != FATAL {
            let line = match level {
                _ if self.is_configured => line,
                Level::INFO => format!("{message}\n"),
                Level::WARN => format!("{} {message}\n", style("warning:").for_stderr().yellow()),
                _ => format!("{}: {message}\n", level.as_str().to_lowercase()),
            };
            self.bar.suspend(|| drop(std::io::stderr().write_all(line.as_bytes())));
        }
    }
}
