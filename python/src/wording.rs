//! Words the engine's errors and warnings for Python, which has keyword arguments and no commands.

use scp_corpus::binding::{Backticks, Setting, Wording};

/// Only the command has these settings.
const FLAGS_ONLY: [&str; 3] = ["verbose", "data", "file"];

pub struct Keywords;

impl Wording for Keywords {
    fn setting(&self, setting: &Setting) -> Option<String> {
        if FLAGS_ONLY.contains(&&*setting.name) { None } else { Backticks.setting(setting) }
    }

    fn command(&self, _name: &str, _settings: &[Setting]) -> Option<String> {
        None
    }
}
