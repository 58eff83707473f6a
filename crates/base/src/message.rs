//! Text for people, in which settings and commands are data that each front end words for itself.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

/// Makes a [`Message`] of a template and a value for each `{}` in it.
#[macro_export]
macro_rules! message {
    ($template:literal $(, $value:expr)* $(,)?) => {{
        // The compiler checks here that the values match the template.
        let _ = || format!($template $(, $value)*);
        $crate::message::Message::from_template($template, &[$(&$value),*])
    }};
}

/// A sentence, or a part of one.
///
/// A literal or a template names a setting in backticks, as in `` `min_df` `` or `` `target=tags` ``,
/// and a command with the program's name, as in `` `scp crawl page=x` ``. Only our own literals are
/// read in this way. A `String` and a template's values may be the user's, and stay as they are.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Message(Vec<Part>);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Part {
    Text(String),
    Setting(Setting),
    Command { name: String, settings: Vec<Setting> },
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Setting {
    /// As the library's options call it, such as `min_df`.
    pub name: String,
    pub value: Option<String>,
}

/// How a front end calls settings and commands. `None` stands for one that it does not offer.
pub trait Wording {
    fn setting(&self, setting: &Setting) -> Option<String>;
    fn command(&self, name: &str, settings: &[Setting]) -> Option<String>;
}

/// The wording of the Rust library, which is that of the templates.
pub struct Backticks;

impl Wording for Backticks {
    fn setting(&self, setting: &Setting) -> Option<String> {
        Some(format!("`{setting}`"))
    }

    fn command(&self, name: &str, settings: &[Setting]) -> Option<String> {
        let settings: String = settings.iter().map(|setting| format!(" {setting}")).collect();
        Some(format!("`scp {name}{settings}`"))
    }
}

impl Message {
    /// Use [`message!`], which checks the number of values.
    pub fn from_template(template: &'static str, values: &[&dyn Display]) -> Self {
        let mut values = values.iter();
        let mut fill = |piece: &str| {
            let mut gaps = piece.split("{}");
            let mut text = gaps.next().unwrap_or_default().to_owned();
            for after in gaps {
                text += &values.next().map_or("{}".into(), ToString::to_string);
                text += after;
            }
            text
        };
        let mut parts = Vec::new();
        for (index, piece) in template.split('`').enumerate() {
            parts.push(if index % 2 == 0 {
                Part::Text(fill(piece))
            } else if let Some(command) = piece.strip_prefix("scp ") {
                let mut words = command.split(' ');
                let name = words.next().unwrap_or_default().to_owned();
                let settings = words.map(|word| Setting::parse(word, &mut fill)).collect();
                Part::Command { name, settings }
            } else if piece.contains(' ') {
                // This is some other program's command line.
                Part::Text(format!("`{}`", fill(piece)))
            } else {
                Part::Setting(Setting::parse(piece, &mut fill))
            });
        }
        Self(parts)
    }

    /// This message with `more` straight after it.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The settings that it names, apart from those of commands.
    pub fn settings(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|part| match part {
            Part::Setting(setting) => Some(&*setting.name),
            _ => None,
        })
    }

    /// What the front end does not offer is worded as in the template.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let word = |part: &Part| part.worded(wording).or_else(|| part.worded(&Backticks));
        self.0.iter().filter_map(word).collect()
    }

    fn worded_if_offered(&self, wording: &dyn Wording) -> Option<String> {
        self.0.iter().map(|part| part.worded(wording)).collect()
    }
}

impl Part {
    fn worded(&self, wording: &dyn Wording) -> Option<String> {
        match self {
            Self::Text(text) => Some(text.clone()),
            Self::Setting(setting) => wording.setting(setting),
            Self::Command { name, settings } => wording.command(name, settings),
        }
    }
}

impl Setting {
    fn parse(template: &str, fill: &mut impl FnMut(&str) -> String) -> Self {
        match template.split_once('=') {
            Some((name, value)) => Self { name: fill(name), value: Some(fill(value)) },
            None => Self { name: fill(template), value: None },
        }
    }
}

impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(value) => write!(f, "{}={value}", self.name),
            None => f.write_str(&self.name),
        }
    }
}

impl From<&'static str> for Message {
    fn from(template: &'static str) -> Self {
        Self::from_template(template, &[])
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Backticks))
    }
}

/// A fact, and the ways to deal with it. Errors, warnings and notes all have this form.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Notice {
    pub fact: Message,
    /// Alternatives, of which a front end shows those that its users can follow.
    pub hints: Vec<Message>,
}

impl Notice {
    pub fn new(fact: impl Into<Message>) -> Self {
        Self { fact: fact.into(), hints: Vec::new() }
    }

    /// Adds one more way to deal with it.
    #[must_use]
    pub fn or_hint(mut self, hint: impl Into<Message>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Puts the file, line or URL in front of the fact.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        Self { fact: Message::from(format!("{place}: ")).then(self.fact), ..self }
    }

    /// Whether one of its hints names `setting`.
    pub fn suggests(&self, setting: &str) -> bool {
        self.hints.iter().flat_map(Message::settings).any(|name| name == setting)
    }

    /// Those hints that name only what the front end offers.
    pub fn worded_hint(&self, wording: &dyn Wording) -> Option<String> {
        let hints = self.hints.iter().filter_map(|hint| hint.worded_if_offered(wording));
        hints.reduce(|all, hint| format!("{all}, or {hint}"))
    }

    /// The fact and its hints on one line.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let fact = self.fact.worded(wording);
        match self.worded_hint(wording) {
            Some(hint) => format!("{fact}; {hint}"),
            None => fact,
        }
    }
}

impl<T: Into<Message>> From<T> for Notice {
    fn from(fact: T) -> Self {
        Self::new(fact)
    }
}

impl Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Backticks))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A front end that has settings, in capitals, and no commands.
    struct Capitals;

    impl Wording for Capitals {
        fn setting(&self, setting: &Setting) -> Option<String> {
            Some(setting.to_string().to_uppercase())
        }

        fn command(&self, _: &str, _: &[Setting]) -> Option<String> {
            None
        }
    }

    #[test]
    fn only_the_template_is_read_for_settings() {
        let message = message!("{} is empty; try `table={}`", "my `top` {} notes", "a`b");
        assert_eq!(message.worded(&Capitals), "my `top` {} notes is empty; try TABLE=A`B");
        assert_eq!(message.settings().collect::<Vec<_>>(), ["table"]);
        assert_eq!(Message::from(String::from("`top`")).worded(&Capitals), "`top`");
    }

    #[test]
    fn a_hint_that_a_front_end_cannot_follow_is_left_out() {
        let notice = Notice::new("no data")
            .or_hint("check `data`")
            .or_hint(message!("run `scp crawl page={}`", "a b"));
        assert_eq!(notice.worded(&Capitals), "no data; check DATA");
        assert_eq!(notice.to_string(), "no data; check `data`, or run `scp crawl page=a b`");
    }
}
