//! A user's token pattern, matched as Python's `findall` would.

use std::sync::LazyLock;

use fancy_regex::{Regex, RegexBuilder};
use scp_base::error::{Error, Result};
use scp_base::message;

use super::python_regex::{Boundaries, translate};
use super::terms::Span;

#[derive(Clone)]
pub struct Pattern {
    native: Regex,
    /// Only where the pattern has a word boundary.
    exact: Option<Regex>,
}

impl Pattern {
    pub fn new(pattern: &str) -> Result<Self> {
        let compile = |translated: &str| {
            RegexBuilder::new(translated).backtrack_limit(50_000_000).build().map_err(|cause| {
                Error::usage(message!(
                    "`token_pattern` {} is not a valid regular expression: {}",
                    pattern,
                    cause
                ))
                .with_source(cause)
            })
        };
        let [native, exact] = [Boundaries::Native, Boundaries::Exact]
            .map(|boundaries| translate(pattern, boundaries));
        let compiled = Self {
            native: compile(&native)?,
            exact: (exact != native).then(|| compile(&exact)).transpose()?,
        };
        if compiled.native.captures_len() > 2 {
            return Err(Error::usage(message!(
                "`token_pattern` {} has more than one capture group",
                pattern
            ))
            .with_hint("write the others as (?:...)"));
        }
        Ok(compiled)
    }

    /// Replaces the contents of `spans` with each match, or with its group where there is one.
    pub fn find(&self, text: &str, spans: &mut Vec<Span>) -> Result<()> {
        /// A word character to one of Python and Rust, but not to the other.
        static DISPUTED: LazyLock<regex::Regex> =
            LazyLock::new(|| regex::Regex::new(r"[\w~~[\p{L}\p{N}_]]").unwrap());
        let regex = match &self.exact {
            Some(exact) if !text.is_ascii() && DISPUTED.is_match(text) => exact,
            _ => &self.native,
        };
        let give_up = |cause| {
            Error::data(message!("`token_pattern` cannot be matched: {}", cause))
                .with_hint("simplify the pattern")
        };
        spans.clear();
        let mut at = 0;
        while at <= text.len() {
            let found = if regex.captures_len() == 1 {
                regex
                    .find_from_pos(text, at)
                    .map_err(give_up)?
                    .map(|whole| (whole.range(), whole.range()))
            } else {
                let captures = regex.captures_from_pos(text, at).map_err(give_up)?;
                captures.and_then(|groups| {
                    Some((
                        groups.get(0)?.range(),
                        groups.get(1).map_or(0..0, |group| group.range()),
                    ))
                })
            };
            let Some((whole, token)) = found else { break };
            spans.push(Span::new(token.start, token.end));
            at = whole.end
                + if whole.is_empty() {
                    text[whole.end..].chars().next().map_or(1, char::len_utf8)
                } else {
                    0
                };
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find_all(pattern: &str, text: &str) -> Vec<String> {
        let mut spans = Vec::new();
        Pattern::new(pattern).unwrap().find(text, &mut spans).unwrap();
        spans.iter().map(|span| span.slice(text).to_owned()).collect()
    }

    #[test]
    fn words_and_boundaries_are_pythons() {
        assert_eq!(find_all(r"\b\w+\b", "m² cafe\u{301}s a‿b"), ["m²", "cafe", "s", "a", "b"]);
        assert_eq!(find_all(r"\b[a-z]+\b", "m² x"), ["x"]);
        assert_eq!(find_all(r"(?a)\b\w+\b", "naïve"), ["na", "ve"]);
    }

    #[test]
    fn groups_look_around_and_syntax_are_pythons() {
        assert_eq!(find_all(r"#(\w+)", "#a b #c"), ["a", "c"]);
        assert_eq!(find_all(r"(?<=no-)\d+(?!-j)\b", "no-173-j no-682"), ["682"]);
        assert_eq!(find_all(r"[][&&\w-]+", "a-[b] &c"), ["a-[b]", "&c"]);
        assert_eq!(find_all(r"\<a{,2}{x}", "<aa{x}"), ["<aa{x}"]);
        assert_eq!(find_all(r"\w+$", "one two\n"), ["two"]);
        assert_eq!(find_all(r"a*", "baa"), ["", "aa", ""]);
    }

    #[test]
    fn a_bad_pattern_names_its_setting() {
        for pattern in ["(", "(a)(b)", "[a", "\\"] {
            assert!(
                Pattern::new(pattern).err().unwrap().to_string().starts_with("`token_pattern`")
            );
        }
    }
}
