//! Words the settings and commands in messages as flags and command lines.

use scp_base::message::{Setting, Wording};

use super::name::NAME;

/// The setting `min_df` is `--min-df`, and the command `crawl` with `page=x` is `scp crawl --page x`.
pub struct Flags;

impl Wording for Flags {
    fn setting(&self, setting: &Setting) -> Option<String> {
        Some(flag(setting))
    }

    fn command(&self, name: &str, settings: &[Setting]) -> Option<String> {
        let flags: String = settings.iter().map(|setting| format!(" {}", flag(setting))).collect();
        Some(format!("`{} {name}{flags}`", *NAME))
    }
}

fn flag(Setting { name, value }: &Setting) -> String {
    let name = name.replace('_', "-");
    match value {
        Some(value) => format!("--{name} {}", shell_word(value)),
        None => format!("--{name}"),
    }
}

fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "/._-:,".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    use scp_base::message;

    use super::*;

    #[test]
    fn settings_become_flags_and_the_users_text_stays() {
        let hint = message!("{}: lower `min_df`, or try `stop_words=none`", "my `top` notes");
        assert_eq!(hint.worded(&Flags), "my `top` notes: lower --min-df, or try --stop-words none");
        let command = message!("`scp train data={} test={}`", "Ann's test", "b");
        let expected = format!(r"`{} train --data 'Ann'\''s test' --test b`", *NAME);
        assert_eq!(command.worded(&Flags), expected);
    }
}
