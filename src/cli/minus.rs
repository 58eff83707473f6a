//! Lets a query have `-word`, which would otherwise be read as short flags.

use std::ffi::OsString;

/// Stands before such an argument. No argument of a process can hold it.
pub const OPERATOR_GUARD: char = '\0';

pub fn guard_operators(arguments: &mut [OsString], definition: &clap::Command) {
    let Some(search) = definition.find_subcommand("search") else { return };
    let flags = || definition.get_arguments().chain(search.get_arguments());
    let is_short = |letter| letter == 'h' || flags().any(|flag| flag.get_short() == Some(letter));
    let mut is_in_search = false;
    let mut is_value = false;
    for argument in arguments.iter_mut().skip(1) {
        let text = argument.to_string_lossy().into_owned();
        if std::mem::take(&mut is_value) {
            continue;
        }
        match (text.strip_prefix("--"), text.strip_prefix('-')) {
            // No flag has a space in its name, so `"--force push"` is a query.
            (Some(name), _)
                if is_in_search
                    && name.split('=').next().is_some_and(|name| name.contains(' ')) =>
            {
                *argument = format!("{OPERATOR_GUARD}{text}").into();
            }
            (Some(name), _) => {
                is_value = flags()
                    .any(|flag| flag.get_long() == Some(name) && flag.get_action().takes_values())
            }
            (_, Some(letters)) if is_in_search && !letters.chars().all(is_short) => {
                *argument = format!("{OPERATOR_GUARD}{text}").into();
            }
            (_, None) if !is_in_search && text != "search" => return,
            (_, None) => is_in_search = true,
            _ => {}
        }
    }
}
