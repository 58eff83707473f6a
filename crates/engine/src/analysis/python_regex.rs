//! Rewrites a Python regular expression so that Rust's engines give it Python's meaning.

use std::sync::LazyLock;

use regex::Regex;

/// The members of `\w`, `\d` and `\s`.
struct Classes([&'static str; 3]);

const UNICODE: Classes = Classes([r"\p{L}\p{N}_", r"\p{Nd}", r"\s\x1c-\x1f"]);
const ASCII: Classes = Classes(["a-zA-Z0-9_", "0-9", r"\x20\t-\r"]);

/// How `\b` is rewritten.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Boundaries {
    /// Left to the engine: quick, and right for text in which the two `\w` agree.
    Native,
    /// Spelt out with look-around.
    Exact,
}

pub fn translate(pattern: &str, boundaries: Boundaries) -> String {
    static FLAGS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"^\(\?([aimsux]+)\)").unwrap());
    static REPEAT: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"^\{(?:[0-9]+|([0-9]*),[0-9]*)\}").unwrap());
    let mut rest = pattern;
    let mut flags = String::new();
    while let Some(found) = FLAGS.captures(rest) {
        flags.push_str(&found[1]);
        rest = &rest[found[0].len()..];
    }
    let is_ascii = flags.contains('a');
    let classes = if is_ascii { ASCII } else { UNICODE };
    let boundaries = if is_ascii { Boundaries::Exact } else { boundaries };
    flags.retain(|flag| !"au".contains(flag));
    let mut out = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
    while let Some(c) = take(&mut rest) {
        match c {
            '\\' => match (take(&mut rest), boundaries) {
                (Some(kind @ ('b' | 'B')), Boundaries::Exact) => {
                    let word = classes.0[0];
                    let (after_word, after_other) =
                        if kind == 'b' { ('!', '=') } else { ('=', '!') };
                    out += &format!(
                        "(?:(?<=[{word}])(?{after_word}[{word}])|(?<![{word}])(?{after_other}[{word}]))"
                    );
                }
                (Some('Z'), _) => out += r"\z",
                (escaped, _) => out += &classes.escape(escaped, &mut rest),
            },
            '[' => out += &classes.set(&mut rest),
            '#' if flags.contains('x') => {
                rest = rest.split_once('\n').map_or("", |(_, after)| after)
            }
            '$' if !flags.contains('m') => out += r"(?=\n?\z)",
            // Python reads `{,3}` as a repeat, and any brace that is none as itself.
            '{' => match REPEAT.captures(&pattern[pattern.len() - rest.len() - 1..]) {
                Some(repeat) if repeat.get(1).is_some_and(|least| least.is_empty()) => out += "{0",
                Some(_) => out.push('{'),
                None => out += r"\{",
            },
            _ => out.push(c),
        }
    }
    out
}

impl Classes {
    /// What follows a backslash, in a form that holds inside a set and outside.
    fn escape(&self, escaped: Option<char>, rest: &mut &str) -> String {
        let Some(c) = escaped else { return "\\".into() };
        match "wds".find(c.to_ascii_lowercase()) {
            Some(class) => {
                format!("[{}{}]", if c.is_uppercase() { "^" } else { "" }, self.0[class])
            }
            // Python has no `\p{…}`, but it is welcome, and its braces are no repeat.
            None if matches!(c, 'p' | 'P' | 'x') && rest.starts_with('{') => {
                let (name, after) = rest.split_at(rest.find('}').map_or(rest.len(), |end| end + 1));
                *rest = after;
                format!("\\{c}{name}")
            }
            None if c.is_ascii_alphanumeric() => format!("\\{c}"),
            None => literal(c),
        }
    }

    /// A set, from after its `[`. In Python, nothing nests there and `&&` is two ampersands.
    fn set(&self, rest: &mut &str) -> String {
        let mut out = String::from("[");
        if let Some(after) = rest.strip_prefix('^') {
            out.push('^');
            *rest = after;
        }
        let start = out.len();
        let mut may_start_range = false;
        while let Some(c) = take(rest) {
            let is_range = c == '-' && may_start_range && !rest.starts_with(']');
            let member = match c {
                ']' if out.len() > start => return out + "]",
                '-' if is_range => "-".into(),
                '\\' => match take(rest) {
                    Some('b') => literal('\x08'),
                    escaped => self.escape(escaped, rest),
                },
                _ => literal(c),
            };
            may_start_range = !is_range && !out.ends_with('-') && !member.starts_with('[');
            out += &member;
        }
        out
    }
}

fn literal(c: char) -> String {
    if c.is_alphanumeric() { c.into() } else { format!("\\x{{{:x}}}", u32::from(c)) }
}

fn take(rest: &mut &str) -> Option<char> {
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c)
}
