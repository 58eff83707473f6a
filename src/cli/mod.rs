//! The command line: the only part that prints, exits and knows clap.

mod args;
mod commands;
mod help;
mod logging;
mod minus;
mod name;
mod terminal;
mod wording;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use commands::Command;
use scp_base::cancel::Cancel;
use scp_base::error::{Error, ErrorKind, Result};
use terminal::Bar;

const INTERRUPTED: u8 = 130;
const MAX_THREADS: i64 = 256;

/// Turns the SCP Foundation wiki, or any other pile of text, into data
#[derive(Parser)]
#[command(
    name = "scp",
    version,
    max_term_width = 80,
    after_help = "\
Example:
  scp crawl --upper 3000
  scp process
  scp keywords scp-682"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Log errors only, and show no progress
    #[arg(short, long, global = true, help_heading = "Global options", display_order = 900)]
    quiet: bool,

    /// Log more details; give it twice for all of them
    #[arg(short, long, global = true, action = clap::ArgAction::Count, conflicts_with = "quiet")]
    #[arg(help_heading = "Global options", display_order = 900)]
    verbose: u8,

    /// Threads to work on; the output is the same for any number [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    #[arg(help_heading = "Global options", display_order = 900)]
    threads: Option<u16>,

    /// Logging settings [default: logging.toml, if there is one]
    #[arg(
        long,
        global = true,
        value_name = "FILE",
        help_heading = "Global options",
        display_order = 900
    )]
    log_config: Option<PathBuf>,
}

/// Runs the `scp` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    run_with_arguments(std::env::args_os().collect())
}

/// The first of `arguments` is the program. Call it once in a process.
pub fn run_with_arguments(mut arguments: Vec<OsString>) -> ExitCode {
    name::PROGRAM.get_or_init(|| arguments.first().cloned().unwrap_or_default());
    let mut definition = definition();
    minus::guard_operators(&mut arguments, &definition);
    let cli = match definition
        .try_get_matches_from_mut(&arguments)
        .and_then(|matches| Cli::from_arg_matches(&matches))
    {
        Ok(cli) => cli,
        Err(refusal) => {
            return match name::meant_for_openssh(&arguments, &definition) {
                Some(error) if refusal.use_stderr() => fail(&error),
                _ => refusal.exit(),
            };
        }
    };
    let bar = Bar::new(!cli.quiet);
    hide_reader_panics();
    let result = run(cli, &bar);
    bar.clear();
    result.map_or_else(|error| fail(&error), |()| ExitCode::SUCCESS)
}

fn definition() -> clap::Command {
    help::group_commands(name::rename(Cli::command())).name(name::NAME.clone())
}

fn fail(error: &Error) -> ExitCode {
    let code = match error.kind() {
        ErrorKind::Io(io::ErrorKind::BrokenPipe) => return ExitCode::SUCCESS,
        ErrorKind::Usage => 2,
        ErrorKind::Interrupted => INTERRUPTED,
        _ => 1,
    };
    logging::report(error);
    ExitCode::from(code)
}

/// A crawl stops by itself and gives its summary. Other work can end anywhere, since no file is
/// ever half written.
fn exit_on_ctrl_c(cancel: Cancel, bar: Bar) {
    // Without a handler Ctrl-C still ends the process, only with another status.
    let _ = ctrlc::set_handler(move || {
        if !cancel.request() {
            bar.clear();
            std::process::exit(INTERRUPTED.into());
        }
    });
}

/// They are reported as the error of one file.
fn hide_reader_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() == Some(scp_read::formats::READER_THREAD) {
            tracing::debug!("{panic}");
        } else {
            usual(panic);
        }
    }));
}

fn run(cli: Cli, bar: &Bar) -> Result<()> {
    let context = logging::start(cli.log_config.as_deref(), cli.quiet, cli.verbose, bar.clone())?;
    exit_on_ctrl_c(context.cancel().clone(), bar.clone());
    let threads = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
    threads.build_global().map_err(|cause| {
        Error::data(format!("cannot start threads: {cause}")).with_hint("lower --threads")
    })?;
    cli.command.run(&context)
}
