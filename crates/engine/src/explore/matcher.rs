//! Finds each occurrence of a word, a phrase or a regular expression in a text as it is written.

use std::borrow::Cow;
use std::ops::Range;

use regex::{Regex, RegexBuilder};
use scp_base::error::{Error, Result};
use unicode_normalization::UnicodeNormalization;

use crate::analysis::{has_no_spaces, is_word_part};

/// A clone has caches of its own, so each thread should have one.
#[derive(Clone)]
pub struct Matcher {
    regex: Regex,
    /// For words in ASCII, a much quicker one for a text in lower case that has no `İ`.
    lower_case: Option<Regex>,
    is_of_whole_words: bool,
}

impl Matcher {
    /// Whole words in any letter case, with any white space between them. `*` stands for the rest
    /// of a word, and quotation marks around the whole are left out.
    pub fn words(query: &str) -> Result<Self> {
        let query = query.trim();
        let query =
            query.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(query);
        if query.chars().all(|c| c == '*' || c.is_whitespace()) {
            return Err(Error::usage("the query is empty").with_hint("give a word or a phrase"));
        }
        // An accent may be part of its letter or follow it.
        let mut spellings: Vec<String> =
            vec![query.into(), query.nfc().collect(), query.nfd().collect()];
        spellings.sort_unstable();
        spellings.dedup();
        let patterns: Vec<_> = spellings.iter().map(|query| phrase_pattern(query, true)).collect();
        let regex = compile(&format!("(?i){}", patterns.join("|")))?;
        let lower_case =
            query.is_ascii().then(|| compile(&phrase_pattern(&query.to_ascii_lowercase(), false)));
        Ok(Self { regex, lower_case: lower_case.transpose()?, is_of_whole_words: true })
    }

    /// `^` and `$` stand for the ends of a line.
    pub fn regex(pattern: &str) -> Result<Self> {
        Ok(Self { regex: compile(pattern)?, lower_case: None, is_of_whole_words: false })
    }

    /// In order. They do not overlap, and none is empty.
    pub fn find_all<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let (regex, searched) = match &self.lower_case {
            Some(regex) if memchr::memmem::find(text.as_bytes(), "İ".as_bytes()).is_none() => {
                (regex, Cow::from(text.to_ascii_lowercase()))
            }
            _ => (&self.regex, text.into()),
        };
        let mut from = 0;
        std::iter::from_fn(move || {
            loop {
                let found = regex.find_at(&searched, from)?.range();
                let is_cut = self.is_of_whole_words
                    && (is_in_word(text, found.start) || is_in_word(text, found.end));
                if !found.is_empty() && !is_cut {
                    from = found.end;
                    return Some(found);
                }
                from = found.start + text[found.start..].chars().next()?.len_utf8();
            }
        })
    }
}

fn compile(pattern: &str) -> Result<Regex> {
    RegexBuilder::new(pattern).multi_line(true).crlf(true).build().map_err(|cause| {
        // The last line names the fault, and those above it draw the pattern.
        let cause = cause.to_string();
        let fault = cause.lines().last().unwrap_or_default().trim_start_matches("error: ");
        Error::usage(format!("the query cannot be used as a regular expression: {fault}"))
    })
}

fn phrase_pattern(query: &str, has_turkish: bool) -> String {
    let piece = |c: char| match c {
        '*' => r"\w*".into(),
        '\'' | '’' => "['’]".into(),
        // The capitals of these are Turkish, and the regex crate does not know them.
        'i' | 'İ' if has_turkish => "[iİ]".into(),
        'ı' => "(?-i:[ıI])".into(),
        _ => regex::escape(c.encode_utf8(&mut [0; 4])),
    };
    let words: Vec<String> =
        query.split_whitespace().map(|word| word.chars().map(piece).collect()).collect();
    words.join(r"\s+")
}

/// In a script without spaces, a word may end anywhere.
fn is_in_word(text: &str, at: usize) -> bool {
    let joins = |c: char| is_word_part(c) && (c.is_ascii() || !has_no_spaces(c));
    text[..at].ends_with(joins) && text[at..].starts_with(joins)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn found<'a>(query: &str, text: &'a str) -> Vec<&'a str> {
        Matcher::words(query).unwrap().find_all(text).map(|range| &text[range]).collect()
    }

    #[test]
    fn words_are_whole_in_any_case_and_script() {
        assert_eq!(found("acid", "Acid, ACID-free, placid, acidic"), ["Acid", "ACID"]);
        assert_eq!(found("\"red door\"", "red\n  door, red, door"), ["red\n  door"]);
        assert_eq!(found("c++", "C++ and c, abc++"), ["C++"]);
        assert_eq!(found("*ing", "sing along, singer"), ["sing"]);
        assert_eq!(found("café", "CAFÉ cafe\u{301} cafe"), ["CAFÉ", "cafe\u{301}"]);
        assert_eq!(found("don't", "Don’t"), ["Don’t"]);
        assert_eq!(found("収容", "特別収容プロトコル"), ["収容"]);
        assert_eq!(found("izmir", "İzmir"), ["İzmir"]);
        assert!(Matcher::words(" * ").is_err());
    }

    #[test]
    fn a_regex_skips_empty_matches_and_names_its_fault() {
        assert_eq!(
            Matcher::regex("b*").unwrap().find_all("ébbab").collect::<Vec<_>>(),
            [2..4, 5..6]
        );
        assert!(Matcher::regex("(a").err().unwrap().to_string().ends_with("unclosed group"));
    }

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn counts_agree_with_a_plain_scan(
            words in prop::collection::vec(("[aAéÉ]{1,3}", "( |\n|  |, |-)"), 0..60),
            query in prop::collection::vec("[aé]{1,2}", 1..3),
            is_prefix: bool,
        ) {
            let mut expected = 0;
            let mut at = 0;
            while let Some(run) = words.get(at..at + query.len()) {
                let is_match = run.iter().zip(&query).enumerate().all(|(place, ((word, gap), wanted))| {
                    let word = word.to_lowercase();
                    if place + 1 < query.len() {
                        word == *wanted && gap.trim().is_empty()
                    } else {
                        word == *wanted || is_prefix && word.starts_with(wanted)
                    }
                });
                expected += usize::from(is_match);
                at += if is_match { query.len() } else { 1 };
            }
            let text: String = words.iter().flat_map(|(word, gap)| [&**word, gap]).collect();
            let typed = query.join(" ") + if is_prefix { "*" } else { "" };
            prop_assert_eq!(found(&typed, &text).len(), expected);
        }
    }
}
