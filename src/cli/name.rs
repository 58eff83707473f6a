//! The command's name. OpenSSH also has an `scp`, so ours can be installed under another name.

use std::ffi::OsString;
use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use regex::Regex;
use scp_base::error::Error;

const DEFAULT_NAME: &str = "scp";

/// The first argument. Under an interpreter, that of the process would name the interpreter.
pub static PROGRAM: OnceLock<OsString> = OnceLock::new();

/// The file name that the program was started with.
pub static NAME: LazyLock<String> = LazyLock::new(|| {
    let invoked = PROGRAM.get().cloned().unwrap_or_default();
    let stem = Path::new(&invoked).file_stem().and_then(|stem| stem.to_str());
    let is_plain =
        |stem: &&str| stem.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    stem.filter(is_plain).unwrap_or(DEFAULT_NAME).to_owned()
});

/// `text` with the program's name in its example lines and its quoted commands.
fn renamed(text: &str) -> String {
    text.replace("  scp ", &format!("  {} ", *NAME)).replace("`scp ", &format!("`{} ", *NAME))
}

/// `command` and its subcommands, with help that uses the program's name.
pub fn rename(mut command: clap::Command) -> clap::Command {
    if *NAME == DEFAULT_NAME {
        return command;
    }
    let renamed_text =
        |text: Option<&clap::builder::StyledStr>| text.map(|text| renamed(&text.to_string()));
    if let Some(examples) = renamed_text(command.get_after_help()) {
        command = command.after_help(examples);
    }
    if let Some(about) = renamed_text(command.get_long_about()) {
        command = command.long_about(about);
    }
    let rename_help = |argument: clap::Arg| match renamed_text(argument.get_help()) {
        Some(help) => argument.help(help),
        None => argument,
    };
    command.mut_args(rename_help).mut_subcommands(rename)
}

/// The error for arguments that we do not accept and that look like arguments for OpenSSH's `scp`.
pub fn meant_for_openssh(arguments: &[OsString], command: &clap::Command) -> Option<Error> {
    // `scp://…`, `host:path` or `user@host:path`, but not a drive letter or another URL.
    static REMOTE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^(scp://|([^/:\s]+@)?([\w.-]{2,}|\[.+\]):($|[^/]|/[^/]|/$))").unwrap()
    });
    // One of OpenSSH's short flags, possibly after `-q` or `-v`, which both programs have.
    static FLAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"^-[qv]*[346ABCDFJOPRSTXcdfiloprst]").unwrap());
    let words: Vec<_> =
        arguments.iter().skip(1).map(|argument| argument.to_string_lossy()).collect();
    let is_ours = words
        .iter()
        .any(|word| word.starts_with("--") || command.find_subcommand(&**word).is_some());
    let is_openssh = words.iter().any(|word| REMOTE.is_match(word) || FLAG.is_match(word));
    if is_ours || !is_openssh {
        return None;
    }
    Some(
        Error::usage("this is scp-corpus, the SCP wiki tool; these arguments seem to be for OpenSSH's scp, and nothing was copied")
            .with_hint("run OpenSSH's scp by its full path, usually /usr/bin/scp, or reinstall this one with `make install NAME=scpwiki`"),
    )
}
