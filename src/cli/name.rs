//! The command's name, which it shares with OpenSSH's file copier and may be installed without.

use std::ffi::OsString;
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use crate::error::Error;

const USUAL: &str = "scp";

/// What the program's file is called.
pub static NAME: LazyLock<String> = LazyLock::new(|| {
    let invoked = std::env::args_os().next().unwrap_or_default();
    let stem = Path::new(&invoked).file_stem().and_then(|stem| stem.to_str());
    let is_plain =
        |stem: &&str| stem.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    stem.filter(is_plain).unwrap_or(USUAL).to_owned()
});

/// `text` with the program's name in its example lines and its quoted commands.
pub fn renamed(text: &str) -> String {
    text.replace("  scp ", &format!("  {} ", *NAME)).replace("`scp ", &format!("`{} ", *NAME))
}

/// `command` and its subcommands, with help that uses the program's name.
pub fn rename(mut command: clap::Command) -> clap::Command {
    if *NAME == USUAL {
        return command;
    }
    let in_text =
        |text: Option<&clap::builder::StyledStr>| text.map(|text| renamed(&text.to_string()));
    if let Some(examples) = in_text(command.get_after_help()) {
        command = command.after_help(examples);
    }
    if let Some(about) = in_text(command.get_long_about()) {
        command = command.long_about(about);
    }
    let rename_help = |argument: clap::Arg| match in_text(argument.get_help()) {
        Some(help) => argument.help(help),
        None => argument,
    };
    command.mut_args(rename_help).mut_subcommands(rename)
}

/// The answer to arguments that are not ours but would make sense to OpenSSH's `scp`.
pub fn meant_for_openssh(arguments: &[OsString], command: &clap::Command) -> Option<Error> {
    static REMOTE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^(scp://|([^/:\s]+@)?([\w.-]{2,}|\[.+\]):($|[^/]|/[^/]|/$))").unwrap()
    });
    static FLAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"^-[qv]*[346ABCDFJOPRSTXcdfiloprst]").unwrap());
    let words: Vec<_> =
        arguments.iter().skip(1).map(|argument| argument.to_string_lossy()).collect();
    let is_ours = words
        .iter()
        .any(|word| word.starts_with("--") || command.find_subcommand(&**word).is_some());
    let is_theirs = words.iter().any(|word| REMOTE.is_match(word) || FLAG.is_match(word));
    (is_theirs && !is_ours).then(|| {
        Error::usage("this is scp-corpus, the SCP wiki tool; those arguments look meant for OpenSSH's scp, and nothing was copied")
            .with_hint("call OpenSSH's by its full path, usually /usr/bin/scp, or reinstall this one with `make install NAME=scpwiki`")
    })
}
